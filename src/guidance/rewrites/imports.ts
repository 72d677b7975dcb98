// Removes the imports and aliases that rewrites leave with no use, and adds those that they need.
import type { Node } from '@babel/types';
import type { Code } from '../../syntax/code';
import { descendants } from '../../syntax/nodes';
import type { Variable } from '../../syntax/scopes';
import {
  commentsIn,
  endOf,
  insertion,
  offsetOfNext,
  quoted,
  startOf,
  statementsAround,
  wouldJoinLineBefore,
} from './edits';
import type { NewImport, Rewrite, TextEdit } from './types';

const OF_MODULES = /^(?:Import|Export\w+|TSImportEquals)Declaration$|^TSExportAssignment$/;

export function importEdits(rewrites: readonly Rewrite[], code: Code): TextEdit[] {
  const added = oneOfEach(
    rewrites.flatMap(({ newImport }) => newImport ?? []),
    code,
  );
  const neighbours = new Set(added.flatMap(({ beside }) => beside ?? []));
  const { unused, removed } = unusedParts(rewrites, neighbours, code);

  const inLists = [...neighbours].map((item): TextEdit => {
    const separator = item.type === 'ImportSpecifier' ? ' as ' : ': ';
    const names = added.filter(({ beside }) => beside === item).map((each) => entry(each, separator));
    return unused.has(item)
      ? { start: startOf(item), end: endOf(item), text: names.join(', ') }
      : insertion(endOf(item), `, ${names.join(', ')}`);
  });
  const statements = added.filter(({ beside }) => !beside);
  return [...inLists, ...removals(removed, code), ...newStatements(statements, removed, code)];
}

/** A name that is wanted in several lists gets a statement of its own, which all of them can see. */
function oneOfEach(wanted: readonly NewImport[], code: Code): NewImport[] {
  const listOf = ({ beside }: NewImport) => beside && code.parentOf(beside);
  const byName = new Map<string, NewImport>();
  for (const each of wanted) {
    const first = byName.get(each.local) ?? each;
    byName.set(each.local, listOf(first) === listOf(each) ? first : { ...first, beside: undefined });
  }
  return [...byName.values()];
}

const entry = ({ name, local }: NewImport, separator: string) =>
  name === local ? name : name + separator + local;

/** The items of an import, a pattern or a declaration. */
function itemsOf(list: Node): readonly Node[] {
  if (list.type === 'ImportDeclaration') return list.specifiers;
  if (list.type === 'VariableDeclaration') return list.declarations;
  return list.type === 'ObjectPattern' ? list.properties : [];
}

/** `removed` has the unused items that no new name replaces, and each list or statement that they leave empty. */
function unusedParts(rewrites: readonly Rewrite[], neighbours: ReadonlySet<Node>, code: Code) {
  const needed = new Set(rewrites.map(({ through }) => through));
  const [gone, unused, removed] = [new Set<Node>(), new Set<Node>(), new Set<Node>()];

  function drop(expression: Node): void {
    const nodes = descendants(expression);
    for (const node of nodes) gone.add(node);
    for (const variable of nodes.flatMap((node) => code.scopes.variableOf(node) ?? [])) {
      const item = variable.references.every((node) => gone.has(node)) && removableItem(variable, code);
      if (!item || needed.has(variable) || unused.has(item)) continue;
      unused.add(item);
      if (!neighbours.has(item)) remove(item);
    }
  }
  function remove(node: Node): void {
    removed.add(node);
    if (node.type === 'VariableDeclarator' && node.init) drop(node.init);
    const parent = code.parentOf(node);
    if (!parent) return;
    const items = itemsOf(parent);
    if (node.type === 'ObjectPattern' || (items.length > 0 && items.every((item) => removed.has(item))))
      remove(parent);
  }
  for (const { dropped = [] } of rewrites) dropped.forEach(drop);
  return { unused, removed };
}

/** At the top of a file or a function, a `'use strict'` that had no effect would get one. */
function isFollowedByString(statement: Node, code: Code): boolean {
  const later = statementsAround(statement, code)?.filter((each) => startOf(each) > startOf(statement));
  const next = later?.find(({ type }) => !type.endsWith('Declaration'));
  return next?.type === 'ExpressionStatement' && next.expression.type === 'StringLiteral';
}

/** What declares a variable that only stands for one of Node's APIs, unless an export, an `eval` or a `...rest` may depend on it. */
function removableItem({ declaration }: Variable, code: Code): Node | undefined {
  if (!declaration || code.apiOf(declaration) === undefined) return undefined;
  const around = code.outwardFrom(declaration);
  const statement = around.find(({ type }) => type.endsWith('Declaration'));
  if (!statement || !statementsAround(statement, code) || ('isExport' in statement && statement.isExport))
    return undefined;
  if (code.scopes.isTaken('eval') || isFollowedByString(statement, code)) return undefined;
  const isPlain = (node: Node) =>
    node.type === 'VariableDeclarator'
      ? Boolean(node.init)
      : node.type !== 'ObjectPattern' || node.properties.every(({ type }) => type !== 'RestElement');
  return around.slice(0, around.indexOf(statement)).every(isPlain) ? around[1] : undefined;
}

function removals(removed: ReadonlySet<Node>, code: Code): TextEdit[] {
  const outermost = [...removed].filter(
    (node) =>
      !code
        .outwardFrom(node)
        .slice(1)
        .some((each) => removed.has(each)),
  );
  const statements = outermost.filter(({ type }) => type.endsWith('Declaration'));
  const lists = new Set(
    outermost.flatMap((node) => (statements.includes(node) ? [] : (code.parentOf(node) ?? []))),
  );
  return [
    ...statements.map((statement) => withoutStatement(statement, removed, code)),
    ...[...lists].flatMap((list) => withoutItems(list, removed, code)),
  ];
}

function deletion(start: number, end: number, code: Code): TextEdit {
  const comments = commentsIn(code.text.slice(start, end));
  return { start, end, text: comments.map((comment) => `${comment} `).join('') };
}

function withoutItems(list: Node, removed: ReadonlySet<Node>, code: Code): TextEdit[] {
  const items = itemsOf(list);
  const named = items.filter(({ type }) => type === 'ImportSpecifier');
  const [first] = items;
  if (!first || named.length === 0 || named.includes(first)) return withoutSome(items, removed, code);

  // In `import util, { isDate }`, the braces are a list of their own.
  const [open, close] = [offsetOfNext('{', code, endOf(first)), offsetOfNext('}', code, endOf(first))];
  if (named.every((item) => removed.has(item))) return [deletion(endOf(first), close + 1, code)];
  return [
    ...(removed.has(first) ? [deletion(startOf(first), open, code)] : []),
    ...withoutSome(named, removed, code),
  ];
}

/** An item goes with the comma after it or, at the end of the list, with the one before it. */
function withoutSome(items: readonly Node[], removed: ReadonlySet<Node>, code: Code): TextEdit[] {
  const lastKept = items.map((item) => removed.has(item)).lastIndexOf(false);
  return items.flatMap((item, index) => {
    if (!removed.has(item)) return [];
    const [before = item, after = item] = [items[index - 1], items[index + 1]];
    return index < lastKept
      ? deletion(startOf(item), startOf(after), code)
      : deletion(endOf(before), endOf(item), code);
  });
}

function withoutStatement(statement: Node, removed: ReadonlySet<Node>, code: Code): TextEdit {
  const [start, end] = [startOf(statement), endOf(statement)];
  const next = statementsAround(statement, code)?.find((each) => startOf(each) >= end && !removed.has(each));
  const edit = deletion(start, end, code);
  if (next && wouldJoinLineBefore(statement, code.textOf(next), code))
    return { ...edit, text: `${edit.text};` };
  if (edit.text !== '') return edit;

  const lineStart = startOfLine(start, code);
  const [rest = '', lineBreak] = /^[ \t]*(\r?\n)?/.exec(code.text.slice(end)) ?? [];
  if (lineStart !== undefined)
    return { start: lineBreak ? lineStart : start, end: end + rest.length, text: '' };
  return lineBreak ? edit : { ...edit, end: end + rest.length };
}

/** Undefined unless only blanks stand before the offset on its line. */
function startOfLine(offset: number, { text }: Code): number | undefined {
  const start = offset === 0 ? 0 : text.lastIndexOf('\n', offset - 1) + 1;
  return /^[ \t]*$/.test(text.slice(start, offset)) ? start : undefined;
}

function newStatements(added: readonly NewImport[], removed: ReadonlySet<Node>, code: Code): TextEdit[] {
  const [program] = code.nodes;
  const body = program?.type === 'Program' ? program.body : [];
  const ofModule = body.filter(({ type }) => OF_MODULES.test(type));
  const isModuleByName = /\.m[jt]s$/.test(code.fileName);
  const usesImport = isModuleByName || ofModule.some(({ type }) => !type.startsWith('TS'));
  const prefix = /['"]node:/.test(code.text) ? 'node:' : '';

  const lines = added.map((each) => {
    const source = quoted(prefix + each.module, code);
    return usesImport
      ? `import { ${entry(each, ' as ')} } from ${source};`
      : `const { ${entry(each, ': ')} } = require(${source});`;
  });
  // With no import or export, TypeScript and Node would take the file for a script.
  const becomesScript = !isModuleByName && ofModule.length > 0 && ofModule.every((each) => removed.has(each));
  if (becomesScript && !(usesImport && lines.length > 0)) lines.push('export {};');

  const [first] = body;
  if (!first || lines.length === 0) return [];
  const lineBreak = code.text.includes('\r\n') ? '\r\n' : '\n';
  return [insertion(startOfLine(startOf(first), code) ?? startOf(first), lines.join(lineBreak) + lineBreak)];
}
