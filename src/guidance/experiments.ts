// What to do about each feature that raises an ExperimentalWarning.

interface Experiment {
  readonly message: RegExp;
  /** A page and section of Node's API docs. */
  readonly section: string;
  /** A release of each line from which it does not warn, oldest first. The last holds for all later lines too. */
  readonly quietFrom?: readonly string[];
  /** What to do on the Node that ran. It is a sentence, or with `quietFrom` the end of one. */
  readonly instead: string | ((node: string | undefined) => string);
}

const EXPERIMENTS: readonly Experiment[] = [
  {
    message: /^`?--experimental-loader|^Custom ESM Loaders/,
    section: 'module.html#customization-hooks',
    instead: loaderAdvice,
  },
  {
    message: /`globalPreload`/,
    section: 'module.html#customization-hooks',
    instead: 'Export an initialize hook from the loader instead.',
  },
  {
    message: /^Use `importAttributes`/,
    section: 'module.html#customization-hooks',
    instead: 'Read context.importAttributes in the loader’s hooks, or update the loader.',
  },
  {
    message: /^The Node\.js specifier resolution/,
    section: 'esm.html#mandatory-file-extensions',
    instead: 'Drop the option, which Node 19 removed, and give each import its file’s extension.',
  },
  {
    message: /^Type Stripping /,
    section: 'typescript.html#type-stripping',
    quietFrom: ['22.18', '24.3'],
    instead: 'compile with tsc, or run with tsx',
  },
  {
    message: /^Transform Types /,
    section: 'typescript.html#typescript-features',
    instead:
      'Node 26 removes the option, so replace enums, namespaces and parameter properties, or run with tsx.',
  },
  {
    message: /^stripTypeScriptTypes |^Type stripping in node_modules/,
    section: 'typescript.html#type-stripping',
    instead: 'Compile the code with TypeScript or esbuild instead.',
  },
  {
    message: /^Importing JSON modules|^Import assertions/,
    section: 'esm.html#json-modules',
    quietFrom: ['18.20.5', '20.18.3', '22.12', '23.1'],
    instead: 'read the file with fs and JSON.parse()',
  },
  {
    message: /^Importing WebAssembly/,
    section: 'esm.html#wasm-modules',
    instead: 'Read the file, and pass it to WebAssembly.instantiate() instead.',
  },
  {
    message: /^Importing addons/,
    section: 'addons.html',
    instead: 'Load the addon with createRequire() instead.',
  },
  {
    message: /^Text import/,
    section: 'esm.html#import-attributes',
    instead: 'Read the file with fs.readFileSync() instead.',
  },
  {
    message: /^Network Imports/,
    section: 'esm.html#urls',
    instead: 'Node 22 has no such option, so install the module as a dependency.',
  },
  {
    message: /Support for loading ES Module in require/,
    section: 'modules.html#loading-ecmascript-modules-using-require',
    quietFrom: ['20.19', '22.13', '23.5'],
    instead: 'load the module with import()',
  },
  {
    message: /^VM Modules /,
    section: 'vm.html#class-vmmodule',
    instead: 'Jest needs it for ES modules, so compile the tests to CommonJS, or mute this warning.',
  },
  {
    message: /^vm\.USE_MAIN_CONTEXT_DEFAULT_LOADER/,
    section: 'vm.html#vmconstantsuse_main_context_default_loader',
    instead: 'Give the script a function of yours that calls import() instead.',
  },
  {
    message: /^vm\.measureMemory|^v8\.queryObjects/,
    section: 'v8.html#v8getheapstatistics',
    instead: 'Use v8.getHeapStatistics() or a heap snapshot instead.',
  },
  {
    message: /^The Fetch API/,
    section: 'globals.html#fetch',
    quietFrom: ['18.13', '20.0'],
    instead: 'use the undici package',
  },
  {
    message: /^buffer\.File /,
    section: 'buffer.html#class-file',
    quietFrom: ['20.0'],
    instead: 'use a Blob',
  },
  {
    message: /^The test runner /,
    section: 'test.html',
    quietFrom: ['18.20.5', '20.0'],
    instead: 'use another test runner',
  },
  {
    message: /^The MockTimers API/,
    section: 'test.html#class-mocktimers',
    quietFrom: ['24.0'],
    instead: 'use the @sinonjs/fake-timers package',
  },
  {
    message: /^Module mocking /,
    section: 'test.html#mockmodulespecifier-options',
    instead: 'Pass the dependency in, or replace its methods with mock.method().',
  },
  {
    message: /^Watch mode /,
    section: 'cli.html#--watch',
    quietFrom: ['20.13', '22.0'],
    instead: 'use nodemon',
  },
  {
    message: /^Permission is/,
    section: 'permissions.html#permission-model',
    quietFrom: ['22.13', '23.5'],
    instead: 'mute this warning',
  },
  {
    message: /^Policies are/,
    section: 'permissions.html',
    instead: 'Node 22 has no policies, so move to the permission model.',
  },
  {
    message: /^SQLite /,
    section: 'sqlite.html',
    quietFrom: ['24.15', '25.7'],
    instead: 'use the better-sqlite3 package',
  },
  {
    message: /^glob(?:Sync)? is/,
    section: 'fs.html#fsglobpattern-options-callback',
    quietFrom: ['22.17', '24.15'],
    instead: 'use the glob package',
  },
  {
    message: /^The (?:Ed|X)25519 Web Crypto/,
    section: 'webcrypto.html',
    quietFrom: ['20.19.3', '22.13', '23.5'],
    instead: 'use the functions of node:crypto',
  },
  {
    message: /Web Crypto API algorithm/,
    section: 'webcrypto.html',
    instead: 'Use the functions of node:crypto for this algorithm instead.',
  },
  {
    message: /^Web Storage /,
    section: 'globals.html#localstorage',
    quietFrom: ['26.0'],
    instead: 'drop --experimental-webstorage, and keep the data in a Map or a file',
  },
  {
    message: /^localStorage is not available/,
    section: 'globals.html#localstorage',
    instead: 'Test for window before reading localStorage, or give Node a --localstorage-file.',
  },
  {
    message: /^process\.finalization/,
    section: 'process.html#processfinalizationregisterref-callback',
    quietFrom: ['24.24'],
    instead: 'listen for the exit event',
  },
  {
    message: /^process\.execve/,
    section: 'process.html#processexecvefile-args-env',
    instead: 'Start the program with child_process.spawn() instead.',
  },
  {
    message: /^WASI /,
    section: 'wasi.html',
    instead: 'It has no stable replacement in Node, so pin your Node version, and mute this warning.',
  },
  {
    message: /^Frozen intri|^The --frozen-intrinsics/,
    section: 'cli.html#--frozen-intrinsics',
    instead: 'Drop the option, or freeze the built-in objects with the ses package.',
  },
  {
    message: /^--experimental-config-file/,
    section: 'cli.html',
    quietFrom: ['24.24'],
    instead: 'put the options in the command or in NODE_OPTIONS',
  },
  {
    message: /^--entry-url/,
    section: 'cli.html#--entry-url',
    instead: 'Drop the option, and give the entry as a path.',
  },
  {
    message: /^Module\._(?:stat|readPackage)/,
    section: 'module.html#customization-hooks',
    instead: 'Change resolution with the hooks of node:module instead.',
  },
];

/** Node's own message recommends `register()`, which Node 26 deprecates. */
function loaderAdvice(node: string | undefined): string {
  const version = node ?? '22.0';
  if (!isAtLeast(version, /^v?18\./.test(version) ? '18.19' : '20.6'))
    return 'Move to Node 20.6 or later, where --import and a call of register can take the option’s place.';
  const call = isAtLeast(version, '26.0') ? 'module.registerHooks()' : 'module.register()';
  return `Use --import instead, with the loader’s own entry for that (as in --import tsx), or a file that calls ${call}.`;
}

const numbersOf = (version: string) => version.replace('v', '').split('.').map(Number);

function isAtLeast(version: string, least: string): boolean {
  const own = numbersOf(version);
  const difference = numbersOf(least)
    .map((part, index) => (own[index] ?? 0) - part)
    .find((each) => each !== 0);
  return (difference ?? 0) >= 0;
}

export function experimentAdvice(
  message: string,
  node: string | undefined,
): { section: string; text: string } | undefined {
  const found = EXPERIMENTS.find((each) => each.message.test(message));
  if (!found) return undefined;
  const { section, quietFrom = [] } = found;
  const instead = typeof found.instead === 'string' ? found.instead : found.instead(node);
  if (quietFrom.length === 0) return { section, text: `The feature can change in any release. ${instead}` };
  const next = quietFrom.find((version) => node === undefined || !isAtLeast(node, version));
  // An option such as --trace-require-module makes a later Node warn too.
  const move = next ? `Move to Node ${next}, which no longer warns of it, or` : 'Pin your Node version, or';
  return { section, text: `The feature is experimental in this Node. ${move} ${instead}.` };
}
