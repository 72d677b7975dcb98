// What the calls in a file are given.
import type { Node } from '@babel/types';
import type { Position } from '../protocol/frames';
import { callAt, declarationOf } from './calls';
import { Code } from './code';
import { descendants, isCall, isMember, lastNameOf, nameOf, type Call } from './nodes';
import { syntaxOf } from './parse';
import { perFile, type TextFile } from './textFile';
import { numberOf, parameterOf, stringOf } from './values';

/** How many variables and spreads an option is followed through. */
const DEEPEST = 3;
const EMITS = /^(?:emit|dispatch|trigger)/;
const LISTENS = /^(?:on|once|off|(?:add|remove|prepend)\w*Listeners?|listenerCount|listeners)$/;

/** Whether the call at a position turns an option on, as `run(file, { shell: true })` does. */
export function givesOptionAt(file: TextFile, position: Position, option: string): boolean {
  const { call, around } = callAt(file, position);

  function hasOption(node: Node | null | undefined, depth: number): boolean {
    if (!node || depth > DEEPEST) return false;
    if (node.type === 'Identifier') return hasOption(declarationOf(node.name, around)?.init, depth + 1);
    if (node.type !== 'ObjectExpression') return false;
    return node.properties.some((part) => {
      if (part.type === 'SpreadElement') return hasOption(part.argument, depth + 1);
      return part.type === 'ObjectProperty' && nameOf(part.key) === option && isChosenHere(part.value);
    });
  }
  /** Not `false`, and not someone else's choice, as in `{ shell: options.shell }` or `{ shell }`. */
  function isChosenHere(value: Node): boolean {
    if (value.type === 'BooleanLiteral') return value.value;
    return lastNameOf(value) !== option;
  }

  return call?.arguments.some((each) => hasOption(each, 0)) === true;
}

/** The texts that the call at a position is given, unless it emits an event. */
export function stringsGivenAt(file: TextFile, position: Position): string[] {
  const { call, around } = callAt(file, position);
  if (!call || EMITS.test(lastNameOf(call.callee) ?? '')) return [];
  return call.arguments.flatMap((each) => stringOf(each, around) ?? []);
}

/** Whether the first argument of the call at a position is a parameter of a function around it. */
export function forwardsParameterAt(file: TextFile, position: Position): boolean {
  const { call, around } = callAt(file, position);
  const [first] = call?.arguments ?? [];
  return first?.type === 'Identifier' && parameterOf(first.name, around) !== undefined;
}

/** The arguments as the called function gets them. Undefined where `apply` or a spread hides their order. */
export function receivedArguments({ callee, arguments: args }: Call): readonly Node[] | undefined {
  const method = isMember(callee) ? lastNameOf(callee) : undefined;
  if (method === 'apply' || args.some(({ type }) => type === 'SpreadElement')) return undefined;
  return method === 'call' ? args.slice(1) : args;
}

/** All that a file hands to the functions that it calls. */
export interface Handed {
  /** Without the events that it emits or listens to itself. */
  readonly strings: ReadonlySet<string>;
  /** Imported functions and globals, such as `util._extend` and `setTimeout`. */
  readonly apis: readonly string[];
  /** Arguments and options that are constant. */
  readonly numbers: readonly { readonly value: number; readonly line: number }[];
  /** The keys of its object literals. */
  readonly keys: ReadonlySet<string>;
}

export const handedIn = perFile((file): Handed => {
  const root = syntaxOf(file);
  const nodes = root ? descendants(root) : [];
  const code = new Code(file.text, file.path, nodes);
  const around = (node: Node) => code.outwardFrom(node);
  const calls = nodes.filter(isCall);
  const args = calls.flatMap((call): Node[] => call.arguments);
  const options = nodes.filter((node) => node.type === 'ObjectProperty');
  const notOfEvents = calls.filter(
    ({ callee }) => ![EMITS, LISTENS].some((verb) => verb.test(lastNameOf(callee) ?? '')),
  );

  return {
    strings: new Set(
      notOfEvents.flatMap((call) => call.arguments.flatMap((each) => stringOf(each, around(each)) ?? [])),
    ),
    apis: args.flatMap((each) => code.apiOf(each) ?? []),
    numbers: [...args, ...options.map(({ value }) => value)].flatMap((node) => {
      const value = numberOf(node, around(node));
      return value === undefined ? [] : { value, line: node.loc?.start.line ?? 0 };
    }),
    keys: new Set(options.flatMap(({ key, computed }) => nameOf(key, computed) ?? [])),
  };
});
