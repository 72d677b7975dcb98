// JavaScript cannot look at a call's arguments and then get out of the stack. WebAssembly can, from Node 20.

/** Both the `apply` and the `construct` trap of a proxy take three values. */
export type Trap = (first: never, second: never, third: never) => unknown;

interface Wasm {
  validate(bytes: Uint8Array): boolean;
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { readonly exports: { readonly t: Trap } };
}

const ANY = 0x6f;
const THREE_VALUES = [0x60, 3, ANY, ANY, ANY];
const PASS_ALL_THREE = [0x20, 0, 0x20, 1, 0x20, 2];
const [CALL, TAIL_CALL, END] = [0x10, 0x12, 0x0b];

const sized = (...bytes: number[]) => [bytes.length, ...bytes];
const named = (letter: string) => sized(letter.charCodeAt(0));

/** `t(a, b, c)` calls the import `m.s(a, b, c)`, and then becomes `m.g(a, b, c)`. */
const PROGRAM = new Uint8Array([
  ...[0, 0x61, 0x73, 0x6d, 1, 0, 0, 0],
  // Two types: one with no result, and one with any.
  ...[1, ...sized(2, ...THREE_VALUES, 0, ...THREE_VALUES, 1, ANY)],
  // The two imports, one of each type.
  ...[2, ...sized(2, ...named('m'), ...named('s'), 0, 0, ...named('m'), ...named('g'), 0, 1)],
  // One function of the second type, its export, and its code.
  ...[3, ...sized(1, 1)],
  ...[7, ...sized(1, ...named('t'), 0, 2)],
  ...[10, ...sized(1, ...sized(0, ...PASS_ALL_THREE, CALL, 0, ...PASS_ALL_THREE, TAIL_CALL, 1, END))],
]);

/** It is missing under `--jitless`. */
const wasm = Reflect.get(globalThis, 'WebAssembly') as Wasm | undefined;
let compiled: object | false | undefined;

const compile = () => (compiled ??= wasm?.validate(PROGRAM) === true && new wasm.Module(PROGRAM));

export const hasTailCalls = (): boolean => compile() !== false;

/** A trap that calls `see`, and then leaves its place in the stack to `goOn`. Undefined where V8 cannot do that. */
export function tailCalling(see: Trap, goOn: Trap): Trap | undefined {
  const module = compile();
  return wasm && module ? new wasm.Instance(module, { m: { s: see, g: goOn } }).exports.t : undefined;
}
