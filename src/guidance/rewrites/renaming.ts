// Rewrites that put another function or value in the place of the old one, and leave the arguments alone.
import type { Node } from '@babel/types';
import type { Code } from '../../syntax/code';
import { isMember } from '../../syntax/nodes';
import type { Variable } from '../../syntax/scopes';
import { endOf, offsetOfNext, replaceHead, startOf } from './edits';
import type { Refusal, Rewrite, Use } from './types';

/** The other owners in a replacement are modules. */
const GLOBALS = /^(?:Array|Buffer|Object|console)$/;

/** Why the file cannot use these globals in the place of a use, if it cannot. */
export function shadowing({ code, node }: Use, names: readonly string[]): Refusal | undefined {
  const shadowed = names.find((name) => {
    const variable = code.scopes.lookUp(name, node);
    if (!variable?.declaration) return false;
    return ![name, `buffer.${name}`].includes(code.apiOf(variable.declaration) ?? '');
  });
  return shadowed === undefined
    ? undefined
    : {
        refusal: `the replacement needs the global \`${shadowed}\`, and this file has its own \`${shadowed}\``,
      };
}

/** Where the arguments of a call start: at its opening parenthesis. */
export function endOfHead({ code, node, call }: Use): number {
  if (!call) return endOf(node);
  const { typeParameters } = call as { typeParameters?: Node };
  return offsetOfNext('(', code, endOf(typeParameters ?? call.callee));
}

/** Puts an API such as `Array.isArray` or `util.types.isDate` in the place of the use, without any `new`. */
export function renamedTo(api: string, use: Use): Rewrite | Refusal {
  const { code, node, call } = use;
  const replacement = call ? `${api}()` : api;
  const [owner = ''] = api.split('.');
  const inPlace = (text: string) => ({
    replacement,
    edits: [replaceHead(code, call ?? node, endOfHead(use), text)],
    dropped: [call?.callee ?? node],
  });
  if (GLOBALS.test(owner))
    return shadowing(use, [owner]) ?? { ...inPlace(api), through: code.scopes.lookUp(owner, node) };

  const oldOwner = use.api?.slice(0, use.api.lastIndexOf('.')) ?? '';
  const sibling = api.startsWith(`${oldOwner}.`) ? api.slice(oldOwner.length + 1) : undefined;
  if (sibling && isMember(node) && !node.computed) {
    const edits = [{ start: startOf(node.property), end: endOf(node.property), text: sibling }];
    if (call?.type !== 'NewExpression') return { replacement, edits };
    const keyword = {
      start: startOf(call),
      end: startOf(call) + (/^new\s*/.exec(code.textOf(call))?.[0].length ?? 0),
    };
    return { replacement, edits: [{ ...keyword, text: '' }, ...edits] };
  }

  const known = wayTo(api, use);
  if (known) return { ...inPlace(known.text), through: known.variable };

  const imported = code.scopes.variableOf(node);
  const beside = sibling === undefined ? undefined : imported && itemOf(imported, code);
  const module = beside ? oldOwner : owner;
  const [name = '', ...members] = api.slice(module.length + 1).split('.');
  const local = freeName(hasNamesake(use) ? code.textOf(node) : name, code);
  const newImport = { module: module.replace('.', '/'), name, local, beside };
  return { ...inPlace([local, ...members].join('.')), newImport };
}

/** The `isDate` of `import { isDate }` or `const { isDate }`, if another name can go beside it. */
function itemOf({ declaration }: Variable, code: Code): Node | undefined {
  const around = declaration ? code.outwardFrom(declaration) : [];
  const [, item, list] = around;
  if (item?.type === 'ImportSpecifier') return item;
  const statement = around.find(({ type }) => type === 'VariableDeclaration');
  const isExported = statement && code.parentOf(statement)?.type === 'ExportNamedDeclaration';
  const isOpen =
    list?.type === 'ObjectPattern' && list.properties.every(({ type }) => type !== 'RestElement');
  return isOpen && !isExported ? item : undefined;
}

/** A file may import `rmdir` from both `fs` and `fs/promises`, and the two replacements cannot both be `rm`. */
function hasNamesake({ code, node, api = '' }: Use): boolean {
  const ending = api.slice(api.lastIndexOf('.'));
  const held = code.scopes.declared.flatMap(
    ({ declaration }) => (declaration && code.apiOf(declaration)) ?? [],
  );
  return node.type === 'Identifier' && held.some((other) => other !== api && other.endsWith(ending));
}

/** The shortest way to an API through a variable that is in scope, and filled, where the use stands. */
function wayTo(api: string, { code, node }: Use): { variable: Variable; text: string } | undefined {
  const ways = code.scopes.declared.flatMap((variable) => {
    const { name, declaration } = variable;
    const held = declaration && code.apiOf(declaration);
    if (!held || !`${api}.`.startsWith(`${held}.`) || code.scopes.lookUp(name, node) !== variable) return [];
    return isFilledBefore(declaration, node, code) ? { variable, text: name + api.slice(held.length) } : [];
  });
  return ways.sort((a, b) => a.text.length - b.text.length)[0];
}

function isFilledBefore(declaration: Node, use: Node, code: Code): boolean {
  const around = code.outwardFrom(declaration);
  if (around.some((node) => 'importKind' in node && node.importKind === 'type')) return false;
  const statement = around.find(({ type }) => type.endsWith('Declaration'));
  const block = statement && code.parentOf(statement);
  const isEmpty = around.some((node) => node.type === 'VariableDeclarator' && !node.init);
  return (
    !isEmpty && endOf(declaration) < startOf(use) && code.outwardFrom(use).some((node) => node === block)
  );
}

function freeName(name: string, { scopes }: Code): string {
  let free = name;
  for (let number = 2; scopes.isTaken(free); number++) free = `${name}${number}`;
  return free;
}
