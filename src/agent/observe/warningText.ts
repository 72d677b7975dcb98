import type { WarningText } from '../../protocol/records';
import { afterMessage } from '../../protocol/stackText';
import type { AnyFunction } from './callSites';

const MOST_STACK_TEXT = 20_000;

export type Fault = (cause: string) => void;

/** Reads a field that the program controls, where a getter may throw and a value have any type. */
export function textField(owner: object, key: string, fault: Fault): string | undefined {
  let value: unknown;
  try {
    value = (owner as Record<string, unknown>)[key];
  } catch {
    fault(`reading the "${key}" of a warning threw an error`);
  }
  if (typeof value === 'string') return value;
  if (value === undefined || value === null) return undefined;
  fault(`the "${key}" of a warning is of type ${typeof value}, not a string`);
  return typeof value === 'number' ? String(value) : undefined;
}

export function textOfError(error: object, fault: Fault): WarningText & { readonly errorStack: string } {
  const message = textField(error, 'message', fault) ?? '';
  return {
    type: textField(error, 'name', fault) || 'Warning',
    code: textField(error, 'code', fault) || undefined,
    message,
    detail: textField(error, 'detail', fault),
    errorStack: afterMessage(textField(error, 'stack', fault) ?? '', message).slice(0, MOST_STACK_TEXT),
  };
}

/** Reads the arguments of `emitWarning(text, …)`, which Node has accepted by now. */
export function textOfArguments(
  [message, type, code, ctor]: readonly unknown[],
  fault: Fault,
): WarningText & { readonly ctor?: AnyFunction } {
  let detail: string | undefined;
  if (typeof type === 'object' && type !== null) {
    detail = textField(type, 'detail', fault);
    ({ ctor, code, type } = type as Record<string, unknown>);
  } else if (typeof type === 'function') {
    [ctor, code] = [type, undefined];
  }
  if (typeof code === 'function') ctor = code;
  return {
    type: (typeof type === 'string' && type) || 'Warning',
    code: (typeof code === 'string' && code) || undefined,
    message: String(message),
    detail,
    ctor: typeof ctor === 'function' ? (ctor as AnyFunction) : undefined,
  };
}
