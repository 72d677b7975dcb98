// Whether a `try` lets a program go on without what failed.
import type { Node } from '@babel/types';
import type { Code } from './code';
import { descendants, isCall, isFunction, isMember, lastNameOf, nameOf, textValueOf } from './nodes';

const LOGGING = /^(?:debug|log|info|warn|error|trace)$/;
const SETS_STATUS = /status|^(?:code|writeHead|throw|send|json|text)$/i;
const REPORTS_FAILURE = /^(?:reject|fail|setFailed|INTERNAL_SERVER_ERROR|[A-Z]\w*(?:Error|Exception)|Error)$/;

/** Whether a `try` around the node, in the same function, goes on without what failed. */
export function hasFallbackAround(node: Node, code: Code): boolean {
  const around = code.outwardFrom(node);
  const end = around.findIndex(isFunction);
  return around.slice(0, end < 0 ? undefined : end).some((each) => {
    const parent = code.parentOf(each);
    return (
      parent?.type === 'TryStatement' && parent.block === each && parent.handler && goesOn(parent.handler)
    );
  });
}

/** A handler that throws, exits, answers with an error, hands it to someone or only prints it has no fallback. */
function goesOn({ param, body: { body } }: Node & { type: 'CatchClause' }): boolean {
  const error = param && nameOf(param);
  const namesError = (node: Node) =>
    descendants(node).some((part) => part.type === 'Identifier' && part.name === error);
  const isLogging = (node: Node) =>
    node.type === 'ExpressionStatement' &&
    isCall(node.expression) &&
    LOGGING.test(lastNameOf(node.expression.callee) ?? '');
  const exits = (node: Node) =>
    descendants(node).some(
      (part) =>
        isMember(part) && /^exit(?:Code)?$/.test(textValueOf(part.property) ?? nameOf(part.property) ?? ''),
    );
  const givesUp = (node: Node) =>
    node.type === 'ThrowStatement' ||
    exits(node) ||
    answersWithError(node) ||
    (namesError(node) && !isLogging(node) && !isConditionalThrow(node));
  const onlyPrints = body.every((node) => isLogging(node) || returnsNothing(node)) && body.some(namesError);
  return !body.some(givesUp) && !onlyPrints;
}

/** `response.status(500)`, `ctx.status = 500`, `{ statusCode: 500 }` or `reject(new Error('failed'))`. */
function answersWithError(statement: Node): boolean {
  if (statement.type === 'IfStatement') return false;
  const parts = descendants(statement);
  const hasName = (pattern: RegExp) =>
    parts.some((part) => part.type === 'Identifier' && pattern.test(part.name));
  const hasErrorStatus = parts.some(
    (part) => part.type === 'NumericLiteral' && part.value >= 400 && part.value < 600,
  );
  return (hasErrorStatus && hasName(SETS_STATUS)) || hasName(REPORTS_FAILURE);
}

const returnsNothing = (node: Node) =>
  node.type === 'ReturnStatement' && (!node.argument || /^(?:Null|Boolean)Literal$/.test(node.argument.type));

/** `if (error.code !== 'MODULE_NOT_FOUND') throw error;` */
const isConditionalThrow = (node: Node) =>
  node.type === 'IfStatement' && descendants(node).some(({ type }) => type === 'ThrowStatement');
