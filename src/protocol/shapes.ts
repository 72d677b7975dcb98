// Checks of what JSON from another process, or from a file, looks like.
import { LIMITS } from './limits';

export type Check = (value: unknown) => boolean;
export type Shape = Readonly<Record<string, Check>>;

export const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);
export const badField = (shape: Shape, value: Record<string, unknown>) =>
  Object.keys(shape).find((key) => !shape[key]?.(value[key]));

export const text: Check = (value) => typeof value === 'string' && value.length <= 2 * LIMITS.messageLength;
export const anyText: Check = (value) => typeof value === 'string';
export const integer: Check = (value) => Number.isSafeInteger(value);
export const positive: Check = (value) => integer(value) && Number(value) > 0;
export const flag: Check = (value) => value === undefined || typeof value === 'boolean';
export const optional = (check: Check) => (value: unknown) => value === undefined || check(value);
export const nullable = (check: Check) => (value: unknown) => value === null || optional(check)(value);
export const oneOf = (values: readonly unknown[]) => (value: unknown) => values.includes(value);
export const list = (check: Check) => (value: unknown) => Array.isArray(value) && value.every(check);
export const object = (shape: Shape) => (value: unknown) => isObject(value) && !badField(shape, value);
