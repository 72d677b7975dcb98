// The quick fixes of one file. The lightbulb, `--fix` and the patches of packages all use these.
import type { Node } from '@babel/types';
import { Code, isCallee, loadedBy } from '../syntax/code';
import { isTested } from '../syntax/guards';
import { descendants, isCall, isMember, withoutCasts, type Call } from '../syntax/nodes';
import { endOf, inOrder, startOf } from './rewrites/edits';
import { importEdits } from './rewrites/imports';
import { RULES } from './rewrites/rules';
import { isRewrite, type Refusal, type Rewrite, type Rule, type TextEdit, type Use } from './rewrites/types';

export { withEdits } from './rewrites/edits';
export type { Refusal, TextEdit };

/** What ends one warning: the rewrite of one use or, for a named import, of all its uses. */
export interface Fix extends Pick<Rewrite, 'replacement' | 'caveat'> {
  readonly rewrites: readonly Rewrite[];
  /** The other of two fixes, of which only a person can tell the right one. */
  readonly rival?: Fix;
}

export const fixableCodes = (): string[] => [...RULES.keys()].filter((code) => code !== undefined);

export const titleOf = ({ replacement, caveat }: Fix): string =>
  `Replace with ${replacement}${caveat ? ` (can differ: ${caveat})` : ''}`;

const HOLDS_NO_VALUE = /^(?:ExportSpecifier|UpdateExpression|TS|JSX(?!ExpressionContainer))/;
/** The one deprecated property that programs are meant to assign. */
const SETTING = 'crypto.fips';

const fixOf = (rewrite: Rewrite): Fix => ({
  ...rewrite,
  rewrites: [rewrite],
  rival: rewrite.rival && fixOf(rewrite.rival),
});
const holds = (node: Node, offset: number) => startOf(node) <= offset && offset < endOf(node);

/** The text is parsed once, if at all. */
export class Fixer {
  private parsed: { readonly code: Code | undefined } | undefined;

  constructor(
    private readonly text: string,
    private readonly fileName: string,
  ) {}

  private get code(): Code | undefined {
    return (this.parsed ??= { code: Code.parse(this.text, this.fileName) }).code;
  }

  /** For a warning's code and the start of its site. Undefined if the deprecation has no rewrite at all. */
  fixAt(warningCode: string | undefined, offset: number): Fix | Refusal | undefined {
    const rule = RULES.get(warningCode);
    if (!rule) return undefined;
    const { code } = this;
    if (!code) return { refusal: 'the file cannot be parsed' };
    const around = code.nodes.filter((node) => holds(node, offset)).reverse();
    const ofImport = importFix(namesImportedAt(around, code), rule, code);
    if (ofImport) return ofImport;

    for (const node of suspectsAt(around, offset)) {
      const answer = answerFor(node, rule, code);
      if (answer) return isRewrite(answer) ? (exactFixOfImport(node, rule, code) ?? fixOf(answer)) : answer;
    }
    return { refusal: "the line does not show for certain that it is a plain use of Node's own API" };
  }

  /** The fixes for all uses in the file of what these codes deprecate, whether they ran or not. */
  allFixes(warningCodes: readonly string[]): Fix[] {
    const rules = warningCodes.flatMap((each) => RULES.get(each) ?? []);
    const code = rules.length > 0 ? this.code : undefined;
    if (!code) return [];
    const found = new Map<Node, Rewrite>();
    for (const use of code.nodes.flatMap((node) => useOf(node, code) ?? [])) {
      const rewrite = rules.map((rule) => unlessReplaced(use, rule(use))).find(isRewrite);
      if (rewrite && !rewrite.needsWarning) found.set(use.node, rewrite);
    }
    // After `const isArray = Array.isArray`, the calls of `isArray` need no change.
    const isRewrittenAlias = (node: Node) =>
      code.valuesOf(node).some((value) => isMember(value) && found.has(value));
    return [...found].filter(([node]) => !isRewrittenAlias(node)).map(([, rewrite]) => fixOf(rewrite));
  }

  /** The edits that make these fixes and set the imports right, in the order of the text. */
  editsFor(fixes: readonly Fix[]): TextEdit[] {
    const { code } = this;
    if (!code || fixes.length === 0) return [];
    const all = fixes.flatMap(({ rewrites }) => rewrites);
    const keyOf = ({ edits, dropped }: Rewrite) => JSON.stringify([edits, dropped?.map(startOf)]);
    const rewrites = [...new Map(all.map((each) => [keyOf(each), each])).values()];
    const ofImports = importEdits(rewrites, code);
    // An alias that goes takes the rewrite of its value with it.
    const stays = (edit: TextEdit) =>
      !ofImports.some(({ start, end }) => start <= edit.start && edit.start < end);
    return inOrder([...ofImports, ...rewrites.flatMap(({ edits }) => edits).filter(stays)]);
  }
}

/** What a site can mean: the expression that starts there, or a function that is handed to its call. */
function suspectsAt(around: readonly Node[], offset: number): Node[] {
  // A call is meant by its head. An offset among its arguments belongs to something else.
  const isMeant = (node: Node) => !isCall(node) || offset < endOf(node.callee);
  const end = around.findIndex((node) => !isMeant(node) || /Statement$|Function|^Program$/.test(node.type));
  const expressions = around.slice(0, end);
  const calls = expressions.filter(isCall);
  const isHandedOn = (node: Node) => node.type === 'Identifier' || isMember(node);
  return [
    ...expressions.flatMap((node) => (isCall(node) ? [node, calleeOf(node)] : node)),
    ...calls.flatMap((call) => call.arguments.map(withoutCasts).filter(isHandedOn)),
  ];
}

/** `util.isDate` in `(util.isDate as any)(x)` and in `(0, util.isDate)(x)`. */
function calleeOf({ callee }: Call): Node {
  const node = withoutCasts(callee);
  return node.type === 'SequenceExpression' ? (node.expressions.at(-1) ?? node) : node;
}

function answerFor(node: Node, rule: Rule, code: Code): Rewrite | Refusal | undefined {
  const use = useOf(node, code);
  return use && unlessReplaced(use, rule(use));
}

/** Undefined for a node that is no call, load or read: a declaration, a type, an export, or a test for the API. */
function useOf(node: Node, code: Code): Use | undefined {
  const variable = code.scopes.variableOf(node);
  const isLoad = loadedBy(node) !== undefined;
  const isReference = variable !== undefined && variable.declaration !== node;
  if (!isLoad && !isReference && !isMember(node)) return undefined;

  const isItsCall = (each: Node): each is Call => isCall(each) && calleeOf(each) === node;
  const call = code.outwardFrom(code.withCasts(node)).slice(1, 3).find(isItsCall);
  const use = { code, node, api: code.apiOf(call?.callee ?? node), call };
  return call || isLoad || isPlainRead(use) ? use : undefined;
}

/** Whether another expression can take the place of one that is not called. */
function isPlainRead({ code, node, api = '' }: Use): boolean {
  const whole = code.withCasts(node);
  const parent = code.parentOf(whole);
  if (!parent || HOLDS_NO_VALUE.test(parent.type) || isCallee(node, code)) return false;
  if (parent.type === 'ObjectProperty' && parent.shorthand) return false;
  if (parent.type === 'AssignmentExpression' && parent.left === whole) return api === SETTING;
  // A setting or a mode is tested for its value, and not for being there.
  return api === SETTING || api.endsWith('_OK') || !isTested(node, code);
}

/** A file that assigns `util.isDate` may be calling its own function. */
function unlessReplaced({ code, api }: Use, answer: Rewrite | Refusal | undefined) {
  if (!isRewrite(answer) || api === undefined || api === SETTING) return answer;
  return assignedIn(code).has(api) ? { refusal: `this file assigns \`${api}\` itself` } : answer;
}

/** Kept, as a file may have hundreds of uses. */
const assignedApis = new WeakMap<Code, ReadonlySet<string | undefined>>();

function assignedIn(code: Code): ReadonlySet<string | undefined> {
  const targets = () => code.nodes.flatMap((node) => (node.type === 'AssignmentExpression' ? node.left : []));
  const apis =
    assignedApis.get(code) ??
    new Set(
      targets()
        .filter(isMember)
        .map((node) => code.apiOf(node)),
    );
  assignedApis.set(code, apis);
  return apis;
}

/** The variables that an import or a pattern declares, if the site is one of those. */
function namesImportedAt(around: readonly Node[], code: Code): Node[] {
  const list = around.find(({ type }) => type === 'ImportDeclaration' || type === 'ObjectPattern');
  return list ? descendants(list).filter((node) => code.scopes.variableOf(node)?.declaration === node) : [];
}

/** Node refuses a file that imports a name which it has removed, so every use has to go, and then the name. */
function importFix(names: readonly Node[], rule: Rule, code: Code): Fix | Refusal | undefined {
  const rewrites: Rewrite[] = [];
  for (const name of names) {
    const references = code.scopes.variableOf(name)?.references ?? [];
    const answers =
      references.length > 0
        ? references.map((node) => answerFor(node, rule, code))
        : [removalOf({ code, node: name, api: code.apiOf(name), call: undefined }, rule)];
    if (answers.every((answer) => answer === undefined)) continue;
    for (const answer of answers) {
      if (isRewrite(answer) && answer.rival) return undefined;
      if (!isRewrite(answer))
        return answer ?? { refusal: `not every use of \`${code.textOf(name)}\` is a plain one` };
      rewrites.push(answer);
    }
  }
  const replacement = [...new Set(rewrites.map((each) => each.replacement))].join(', ');
  const caveat = rewrites.find((each) => each.caveat)?.caveat;
  return rewrites.length > 0 ? { replacement, caveat, rewrites } : undefined;
}

/** A use that did not run would keep the import, and with it the whole file, from loading on a later Node. */
function exactFixOfImport(node: Node, rule: Rule, code: Code): Fix | undefined {
  const name = code.scopes.variableOf(node)?.declaration;
  const fix =
    name && code.parentOf(name)?.type === 'ImportSpecifier' ? importFix([name], rule, code) : undefined;
  return fix && 'rewrites' in fix && !fix.caveat ? fix : undefined;
}

/** For a name that is imported and never used. */
function removalOf(use: Use, rule: Rule): Rewrite | undefined {
  const replacement = `no import of ${use.code.textOf(use.node)}`;
  return rule(use) && { replacement, edits: [], dropped: [use.node] };
}
