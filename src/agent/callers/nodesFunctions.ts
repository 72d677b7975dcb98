// Node wraps its own functions with a `deprecate` that is out of reach, so they are found where they are exported.
import type { WarningText } from '../../protocol/records';
import type { AnyFunction } from '../observe/callSites';
import { whenBuiltinLoads } from '../observe/loads';
import { builtin, exportsOf } from '../preload/builtins';

const ROLES = ['value', 'get', 'set'] as const;

/** Functions that share a code, and whose messages differ in their name alone. */
const SIBLINGS = new Map<
  string | undefined,
  { readonly owner: () => object; readonly names: readonly string[] }
>([
  [
    'DEP0066',
    { owner: () => exportsOf('http', 'OutgoingMessage', 'prototype'), names: ['_headers', '_headerNames'] },
  ],
  ['DEP0176', { owner: () => exportsOf('fs'), names: ['F_OK', 'R_OK', 'W_OK', 'X_OK'] }],
]);

/** The functions that Node will keep quiet about, now that it has given this warning. */
export function siblingsOf(first: WarningText): { fn: AnyFunction; text: WarningText }[] {
  const row = SIBLINGS.get(first.code);
  const named = row?.names.find((name) => first.message.includes(name));
  if (!row || !named) return [];
  return row.names.flatMap((name) => {
    const text = { ...first, message: first.message.replaceAll(named, name) };
    return wrappersAt(row.owner(), name).map(({ fn }) => ({ fn, text }));
  });
}

/** For Node 18: replaces each deprecated function of a built-in module or of its classes, as the module loads. */
export function tapNodesOwn(tapped: (fn: AnyFunction) => AnyFunction): void {
  const tapIn = (owner: object) => {
    const replaceable = Object.getOwnPropertyNames(owner).filter(
      (key) => Reflect.getOwnPropertyDescriptor(owner, key)?.configurable,
    );
    for (const key of replaceable)
      for (const { role, fn } of wrappersAt(owner, key))
        Reflect.defineProperty(owner, key, { [role]: tapped(fn) });
  };
  tapIn(process);
  for (const name of builtin('module').builtinModules) {
    whenBuiltinLoads(name, () => {
      const exported = exportsOf(name);
      const values = Object.values(Object.getOwnPropertyDescriptors(exported)).map(
        ({ value }) => value as unknown,
      );
      const prototypes = values.flatMap(
        (value) => (typeof value === 'function' && (value.prototype as object | undefined)) || [],
      );
      [exported, ...prototypes].forEach(tapIn);
    });
  }
}

function wrappersAt(owner: object, key: string): { role: (typeof ROLES)[number]; fn: AnyFunction }[] {
  const property: Partial<Record<string, unknown>> = { ...Reflect.getOwnPropertyDescriptor(owner, key) };
  return ROLES.flatMap((role) => {
    const fn = property[role];
    return typeof fn === 'function' && fn.name === 'deprecated' && !builtin('util').types.isProxy(fn)
      ? { role, fn: fn as AnyFunction }
      : [];
  });
}
