// `fs.F_OK` is 0, and is also what `access` takes when its mode is undefined. So it can go without harm there.
import type { Node } from '@babel/types';
import type { Code } from '../../syntax/code';
import { isCall, lastNameOf } from '../../syntax/nodes';

const MOST_STEPS = 5;

/** Whether a value ends up nowhere but as the mode of `access`, or in a mask, where undefined counts as 0. */
export function isOnlyModeOfAccess(value: Node, code: Code, steps = MOST_STEPS): boolean {
  const node = code.withCasts(value);
  const parent = code.parentOf(node);
  if (!parent || steps === 0) return false;
  if (isCall(parent)) return parent.arguments[1] === node && /access/i.test(lastNameOf(parent.callee) ?? '');
  if (parent.type === 'BinaryExpression') return parent.operator === '|';
  if (parent.type === 'LogicalExpression' || parent.type === 'ConditionalExpression')
    return isOnlyModeOfAccess(parent, code, steps - 1);

  const isInLiteral = code.parentOf(parent)?.type === 'ObjectExpression';
  const name = isInLiteral ? undefined : nameGivenBy(parent);
  const variable = name && code.scopes.variableOf(name);
  const uses = variable?.references.filter((reference) => reference.start !== name?.start);
  return uses?.every((use) => isOnlyModeOfAccess(use, code, steps - 1)) ?? false;
}

/** As in `const mode = F_OK`, `mode = F_OK` among parameters, and `const { F_OK: mode } = fs`. */
function nameGivenBy(parent: Node): Node | undefined {
  if (parent.type === 'VariableDeclarator') return parent.id;
  if (parent.type === 'AssignmentPattern') return parent.left;
  return parent.type === 'ObjectProperty' && parent.value.type === 'Identifier' ? parent.value : undefined;
}
