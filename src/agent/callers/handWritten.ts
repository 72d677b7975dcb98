// Node's deprecations that keep a flag of their own. docs/whose-line.md has the same table.
import type { CallSite } from '../observe/callSites';
import { onRequire } from '../observe/loads';
import {
  hasPendingDeprecations,
  isQuietAboutBuffer,
  isQuietAboutUrlParse,
  NODE_MAJOR,
  type IsQuiet,
} from '../observe/quietCallers';
import { peek, type Undo } from '../observe/properties';
import { apply, builtin, exportsOf } from '../preload/builtins';
import { withCallsTapped, type OnUse } from '../preload/taps';

export const BUFFER = 'DEP0005';

/** Node's function looks something up each time that it runs, so a hook can be put there after its first warning. */
export interface InnerHook {
  /** The function of Node's that makes the look-up. */
  readonly reader: { readonly file: string; readonly name: string };
  readonly isQuiet: IsQuiet;
  /** `Buffer()` has none, as its hook replaces functions, which only the command may do. */
  install?(onUse: OnUse): Undo | undefined;
}

export const INNER_HOOKS = new Map<string | undefined, InnerHook>([
  [BUFFER, { reader: { file: 'node:buffer', name: 'Buffer' }, isQuiet: isQuietAboutBuffer }],
  [
    'DEP0169',
    { reader: { file: 'node:url', name: 'urlParse' }, isQuiet: isQuietAboutUrlParse, install: tapUrlTest },
  ],
]);

export const isReader = ({ reader }: InnerHook, site: CallSite | undefined): boolean =>
  site?.getFileName() === reader.file && site.getFunctionName() === reader.name;

/** `url.parse(text)` asks whether its argument is an `instanceof Url`. Others ask that of objects. */
function tapUrlTest(onUse: OnUse): Undo | undefined {
  const Url = exportsOf('url', 'Url');
  const isInstance = Function.prototype[Symbol.hasInstance];
  function test(this: unknown, value: unknown): boolean {
    if (typeof value === 'string') onUse(test);
    return apply(isInstance, this, [value]);
  }
  const isTapped = Reflect.defineProperty(Url, Symbol.hasInstance, { value: test, configurable: true });
  return isTapped ? () => void Reflect.deleteProperty(Url, Symbol.hasInstance) : undefined;
}

/** Only the arguments tell, and a caller may keep the function. So the command puts a proxy there as its module loads. */
export interface Wrapped {
  readonly code: string;
  /** The first and the last major version that warn. */
  readonly nodes: readonly [number, number];
  /** The functions, by module. */
  readonly functions: Readonly<Record<string, readonly string[]>>;
  warns(args: readonly unknown[]): boolean;
}

const isPath = (value: unknown) =>
  typeof value === 'string' ||
  ArrayBuffer.isView(value) ||
  (Object(value) === value && 'href' in Object(value));

const isAddress = (name: unknown) => (exportsOf('net') as { isIP(text: unknown): number }).isIP(name) !== 0;

const ALL_WRAPPED: readonly Wrapped[] = [
  {
    code: 'DEP0081',
    nodes: [18, 23],
    functions: { fs: ['truncate', 'truncateSync'] },
    warns: ([file]) => typeof file === 'number',
  },
  {
    code: 'DEP0118',
    nodes: [18, 24],
    functions: { dns: ['lookup'], 'internal/dns/promises': ['lookup'] },
    warns: ([hostname]) => !hostname,
  },
  {
    code: 'DEP0121',
    nodes: [18, 23],
    functions: { net: ['_setSimultaneousAccepts'] },
    warns: () => true,
  },
  {
    code: 'DEP0123',
    nodes: [18, 24],
    functions: { tls: ['connect'] },
    warns: (args) => args.some((options) => isAddress(peek(options, 'servername'))),
  },
  {
    code: 'DEP0147',
    nodes: [18, 24],
    functions: { fs: ['rmdir', 'rmdirSync'], 'internal/fs/promises': ['rmdir'] },
    warns: ([, options]) => Boolean(peek(options, 'recursive')),
  },
  {
    code: 'DEP0187',
    nodes: [24, Infinity],
    functions: { fs: ['existsSync'] },
    warns: ([file]) => !isPath(file),
  },
  {
    code: 'DEP0190',
    nodes: [24, Infinity],
    functions: { child_process: ['spawn', 'spawnSync', 'execFile', 'execFileSync'] },
    warns: ([, args, options]) => Array.isArray(args) && args.length > 0 && Boolean(peek(options, 'shell')),
  },
  {
    code: 'DEP0198',
    nodes: [25, Infinity],
    functions: { crypto: ['createHash'] },
    warns: ([name, options]) =>
      typeof name === 'string' &&
      ['shake128', 'shake256'].includes(name.toLowerCase().replace('-', '')) &&
      peek(options, 'outputLength') === undefined,
  },
  {
    code: 'DEP0205',
    nodes: [26, Infinity],
    functions: { module: ['register'] },
    warns: () => true,
  },
];

export const WRAPPED = ALL_WRAPPED.filter(
  ({ nodes: [first, last] }) => first <= NODE_MAJOR && NODE_MAJOR <= last,
);

export const MODULE_PARENT = 'DEP0144';

/** The accessor on the prototype cannot be replaced, so each module gets one of its own. Returns whether it can warn. */
export function tapModuleParent(onUse: OnUse): boolean {
  const { get, set } =
    Reflect.getOwnPropertyDescriptor(builtin('module').prototype as object, 'parent') ?? {};
  if (!hasPendingDeprecations || !get || !set) return false;
  const tapped = { get: withCallsTapped(get, onUse), set: withCallsTapped(set, onUse), configurable: true };
  onRequire(({ module }) => Reflect.defineProperty(module, 'parent', tapped));
  return true;
}
