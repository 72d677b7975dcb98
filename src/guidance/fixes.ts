import type { Node } from '@babel/types';
import { Names } from '../syntax/names';
import { isCall, nameOf, type Call } from '../syntax/nodes';
import { nodesOf } from '../syntax/parse';

/** One replacement, by offsets into the text. */
export interface Fix {
  readonly title: string;
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

type Rewrite = (node: Node, names: Names) => Fix | undefined;

const isText = (node: Node | undefined) => node?.type === 'StringLiteral' || node?.type === 'TemplateLiteral';
const isSize = ({ arguments: args }: Call) => args.length === 1 && args[0]?.type === 'NumericLiteral';

function replace(from: Node, to: Node, text: string, shown = `${text}()`): Fix {
  return { title: `Replace with ${shown}`, start: from.start ?? 0, end: to.end ?? 0, text };
}

/** Replaces the callee, and any `new`, by a method of a global. */
function toGlobal(apis: readonly string[], pick: (call: Call) => string | false): Rewrite {
  return (node, names) => {
    if (!isCall(node) || !apis.includes(names.of(node.callee) ?? '') || node.callee.extra?.parenthesized)
      return undefined;
    const text = node.arguments.every(({ type }) => type !== 'SpreadElement') && pick(node);
    const owner = text ? text.slice(0, text.indexOf('.')) : '';
    const isRight = names.isGlobal(owner) || (owner === 'Buffer' && names.ofName(owner) === 'buffer.Buffer');
    return text && isRight ? replace(node, node.callee, text) : undefined;
  };
}

/** Replaces the last name of a member of a module. */
function toSibling(
  api: RegExp,
  rename: (name: string) => string,
  accepts: (call: Call) => boolean = () => true,
): Rewrite {
  return (node, names) => {
    const member = node.type === 'CallExpression' && accepts(node) ? node.callee : undefined;
    const name = member?.type === 'MemberExpression' && !member.computed && names.of(member);
    if (!name || !api.test(name)) return undefined;
    const at = name.lastIndexOf('.') + 1;
    const text = rename(name.slice(at));
    return replace(member.property, member.property, text, `${name.slice(0, at)}${text}()`);
  };
}

/** `_extend` takes one source, and ignores a string, whose characters `assign` would copy. */
const hasOneSource = ({ arguments: args }: Call) => args.length === 2 && !isText(args[1]);

function bufferFactory(call: Call): string | false {
  const [first] = call.arguments;
  if (isSize(call)) return 'Buffer.alloc';
  return (isText(first) || first?.type === 'ArrayExpression') && 'Buffer.from';
}

/** Only with options that mean the same to `rm`. `force` is not added, as `rmdir` fails on a missing path too. */
function isRecursive({ arguments: [, options] }: Call): boolean {
  if (options?.type !== 'ObjectExpression') return false;
  const keys = options.properties.map((part) => {
    if (part.type !== 'ObjectProperty') return undefined;
    const key = nameOf(part.key, part.computed);
    return key !== 'recursive' || (part.value.type === 'BooleanLiteral' && part.value.value)
      ? key
      : undefined;
  });
  return (
    keys.includes('recursive') && keys.every((key) => /^(?:recursive|maxRetries|retryDelay)$/.test(key ?? ''))
  );
}

const accessMode: Rewrite = (node, names) => {
  const mode =
    node.type === 'MemberExpression' && !node.computed && /^fs\.([FRWX]_OK)$/.exec(names.of(node) ?? '')?.[1];
  return mode
    ? replace(node.property, node.property, `constants.${mode}`, `fs.constants.${mode}`)
    : undefined;
};

const sysModule: Rewrite = (node, names) => {
  const source =
    node.type === 'ImportDeclaration' ? node.source : isCall(node) && names.of(node) && node.arguments[0];
  if (!source || source.type !== 'StringLiteral' || !/^(?:node:)?sys$/.test(source.value)) return undefined;
  const end = (source.end ?? 0) - 1;
  return { title: 'Replace with the util module', start: end - 'sys'.length, end, text: 'util' };
};

const REWRITES = new Map<string | undefined, Rewrite>(
  Object.entries({
    DEP0005: toGlobal(['global.Buffer', 'buffer.Buffer'], bufferFactory),
    DEP0025: sysModule,
    DEP0030: toGlobal(['buffer.SlowBuffer'], (call) => isSize(call) && 'Buffer.allocUnsafeSlow'),
    DEP0044: toGlobal(['util.isArray'], () => 'Array.isArray'),
    DEP0046: toGlobal(['util.isBuffer'], () => 'Buffer.isBuffer'),
    DEP0047: toSibling(/^util\.isDate$/, () => 'types.isDate'),
    DEP0055: toSibling(/^util\.isRegExp$/, () => 'types.isRegExp'),
    DEP0060: toGlobal(['util._extend'], (call) => hasOneSource(call) && 'Object.assign'),
    DEP0115: toSibling(/^crypto\.(?:prng|rng|pseudoRandomBytes)$/, () => 'randomBytes'),
    DEP0147: toSibling(/^fs\.(?:promises\.)?rmdir(?:Sync)?$/, (name) => name.replace('dir', ''), isRecursive),
    DEP0176: accessMode,
    DEP0179: toSibling(/^crypto\.Hash$/, () => 'createHash'),
    DEP0181: toSibling(/^crypto\.Hmac$/, () => 'createHmac'),
  }),
);

export const fixableCodes = (): string[] => [...REWRITES.keys()].filter((code) => code !== undefined);

function analyse(text: string, fileName: string) {
  const nodes = nodesOf(text, fileName);
  return nodes && { nodes, names: new Names(nodes) };
}

/** Returns a function from a warning's code and offset to its fix. The text is parsed once, if at all. */
export function fixerFor(
  text: string,
  fileName: string,
): (code: string | undefined, offset: number) => Fix | undefined {
  let parsed: { readonly file: ReturnType<typeof analyse> } | undefined;
  return (code, offset) => {
    const rewrite = REWRITES.get(code);
    const file = rewrite && (parsed ??= { file: analyse(text, fileName) }).file;
    if (!file) return undefined;
    // A call is meant by its head. An offset among its arguments belongs to something else.
    const holds = (node: Node) =>
      (node.start ?? 0) <= offset && offset < ((isCall(node) ? node.callee : node).end ?? 0);
    return file.nodes
      .filter(holds)
      .reduceRight<Fix | undefined>((fix, node) => fix ?? rewrite(node, file.names), undefined);
  };
}

/** The fixes for all uses in a file of what these codes deprecate, in the order of the text. */
export function allFixes(text: string, fileName: string, codes: readonly string[]): Fix[] {
  const rewrites = codes.flatMap((code) => REWRITES.get(code) ?? []);
  const file = rewrites.length > 0 ? analyse(text, fileName) : undefined;
  const fixes = file?.nodes.flatMap((node) => rewrites.flatMap((rewrite) => rewrite(node, file.names) ?? []));
  return fixes?.sort((a, b) => a.start - b.start) ?? [];
}

/** The fixes are in the order of the text. */
export const withFixes = (text: string, fixes: readonly Fix[]): string =>
  fixes.reduceRight((result, fix) => result.slice(0, fix.start) + fix.text + result.slice(fix.end), text);
