// Rewrites that put an expression such as `typeof x === 'string'` in the place of a call.
import type { Node } from '@babel/types';
import type { Code } from '../../syntax/code';
import { isCall, type Call } from '../../syntax/nodes';
import { endOf, quoted, replaceHead, startOf } from './edits';
import { endOfHead, shadowing } from './renaming';
import type { Refusal, Rewrite, TextEdit, Use } from './types';

/** In its expressions, `x` stands for the argument. */
export interface TypeTest {
  readonly test: string;
  /** The same with a single `x`, for an argument that may not be evaluated twice. */
  readonly once?: string;
  readonly globals?: readonly string[];
}

const ARGUMENT = /\bx\b/;
const LOOSE_PLACES =
  /Statement$|^(?:ExportDefaultDeclaration|VariableDeclarator|ArrayExpression|ObjectProperty|TemplateLiteral|JSXExpressionContainer|AssignmentPattern|(?:Conditional|Assignment|ArrowFunction|Sequence)Expression)$/;

export function asTypeTest({ test, once, globals = [] }: TypeTest, use: Use): Rewrite | Refusal {
  const { code, node, call } = use;
  const inStyle = (text: string) => text.replace(/'(.*?)'/g, (_, words: string) => quoted(words, code));
  const filled = (name: string, text = test) => inStyle(text).split(ARGUMENT).join(name);
  const asFunction = `(value) => ${filled('value')}`;
  const rewrite = (...edits: TextEdit[]) =>
    shadowing(use, globals) ?? { replacement: test, edits, dropped: [call?.callee ?? node] };

  if (!call) {
    const parent = code.parentOf(node);
    const isArgument = parent !== undefined && isCall(parent);
    // Nothing else would give the parameter a type.
    if (!isArgument && /\.[cm]?tsx?$/.test(code.fileName))
      return rewrite(replaceHead(code, node, endOf(node), `((value: unknown) => ${filled('value')})`));
    const isBare =
      isArgument || /^(?:VariableDeclarator|ObjectProperty|AssignmentExpression)$/.test(parent?.type ?? '');
    return rewrite(replaceHead(code, node, endOf(node), isBare ? asFunction : `(${asFunction})`));
  }

  const [argument, another] = call.arguments;
  if (!argument || another || argument.type === 'SpreadElement')
    return { refusal: 'the call does not have exactly one argument' };
  const name = code.scopes.variableOf(argument)?.declaration ? code.textOf(argument) : undefined;
  const expression = name === undefined ? (once ?? test) : test;
  const isRepeated = expression.split(ARGUMENT).length > 2;
  if (isRepeated && name === undefined)
    return rewrite(replaceHead(code, call, endOfHead(use), `(${asFunction})`));

  // `!isString(x)` reads better as `typeof x !== 'string'`.
  const not = isRepeated ? undefined : negationOf(call, code);
  const opposite = expression.replace(/ ([!=])=/, (_, sign) => (sign === '=' ? ' !=' : ' =='));
  const [whole, chosen] = not && opposite !== expression ? [not, opposite] : [call, expression];
  const [open, close] = needsParentheses(whole, chosen, code) ? ['(', ')'] : ['', ''];
  const at = chosen.search(ARGUMENT);
  const [before, after] = [open + chosen.slice(0, at), filled(name ?? '', chosen.slice(at + 1)) + close];

  const start = endOfHead(use);
  const gaps = code.text.slice(start, startOf(argument)) + code.text.slice(endOf(argument), endOf(call));
  if (/^\(\s*,?\s*\)$/.test(gaps) && bindsTightly(argument, code))
    return rewrite(replaceHead(code, whole, startOf(argument), before), {
      start: endOf(argument),
      end: endOf(call),
      text: after,
    });
  // The call's own parentheses stay, with the comments in them.
  const comma = call.extra?.trailingComma;
  return rewrite(
    replaceHead(code, whole, start + 1, `${before}(`),
    ...(typeof comma === 'number' ? [{ start: comma, end: comma + 1, text: '' }] : []),
    { start: endOf(call) - 1, end: endOf(call), text: `)${after}` },
  );
}

const isNot = (node: Node | undefined) => node?.type === 'UnaryExpression' && node.operator === '!';

function negationOf(call: Call, code: Code): Node | undefined {
  const [, parent, outer] = code.outwardFrom(call);
  return isNot(parent) && !isNot(outer) && !call.extra?.parenthesized ? parent : undefined;
}

function needsParentheses(node: Node, expression: string, code: Code): boolean {
  const parent = code.parentOf(node);
  if (!parent || node.extra?.parenthesized) return false;
  if (isCall(parent)) return parent.callee === node;
  if (parent.type !== 'LogicalExpression') return !LOOSE_PLACES.test(parent.type);
  const operator = /&&|\|\|/.exec(expression)?.[0];
  return operator !== undefined && operator !== parent.operator;
}

/** Whether it can stand beside an operator, or at the start of a statement. A call of Node's may become a test itself. */
function bindsTightly(node: Node, code: Code): boolean {
  const isOperand =
    /^(?:Identifier|\w+Literal|(?:This|Array|New|TSNonNull|(?:Optional)?(?:Member|Call))Expression)$/;
  const mayChange = /^util\./.test(code.apiOf(isCall(node) ? node.callee : node) ?? '');
  return isOperand.test(node.type) && !mayChange && /^(?!function\b|class\b)[\w$'"]/.test(code.textOf(node));
}
