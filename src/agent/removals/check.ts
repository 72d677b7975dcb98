// The check for a later Node. None of this is installed unless a run has a target.
import { isInternal } from '../../protocol/frames';
import { nodeOptionsIn } from '../../protocol/nodeOptions';
import { removalsBetween, type Removal } from '../../protocol/removals';
import { callSites, fileOf, type CallSite } from '../observe/callSites';
import { isBuiltinLoaded, onImport, onRequire, whenBuiltinLoads } from '../observe/loads';
import { watchRequires } from '../observe/moduleUses';
import { NODE_MAJOR } from '../observe/quietCallers';
import { replaceFunction, wrapCalls, type Callable } from '../observe/wrappers';
import { builtin, existsSync, realPath } from '../preload/builtins';
import { textOfFile } from '../record/diskScripts';
import type { Outbox } from '../record/outbox';
import { caveatFinder } from './caveats';
import { watchProperty } from './properties';
import { Sources } from './sources';
import { suspected, type RemovalsHost } from './suspicions';

/** They come with Node, and are replaced with it. */
const SHIPS_WITH_NODE = /[\\/]node_modules[\\/](?:npm|corepack)[\\/]/;

export function checkFor(target: number, host: RemovalsHost, outbox: Outbox): void {
  const [, script = ''] = process.argv;
  if (existsSync(script) && SHIPS_WITH_NODE.test(realPath(script))) return;
  if (target <= NODE_MAJOR) {
    host.recorder.notice('targetNotLater');
    return;
  }
  const rows = removalsBetween(NODE_MAJOR, target);
  const ofKind = (...kinds: Removal['kind'][]) => rows.filter(({ kind }) => kinds.includes(kind));
  for (const row of ofKind('function', 'value')) if (!row.isFixed) watchProperty(row, host);
  watchBindings(ofKind('binding'), host);
  reportFlags(ofKind('flag'), host);
  watchFiles(rows, host, outbox);
}

function watchBindings(rows: readonly Removal[], { recorder, guard }: RemovalsHost): void {
  if (rows.length === 0) return;
  wrapCalls(process, 'binding', ([name], hook) => {
    const row = rows.find(({ id }) => id === name);
    if (row) guard(() => recorder.record(suspected(row, 'load', { sites: callSites(hook) })));
  });
}

function reportFlags(rows: readonly Removal[], { recorder }: RemovalsHost): void {
  const given = [...process.execArgv, ...nodeOptionsIn(process.env.NODE_OPTIONS ?? '')];
  const names = given.map((option) => option.split('=', 1)[0]?.replaceAll('_', '-'));
  for (const row of rows) if (names.includes(row.id)) recorder.record(suspected(row, 'flag', { sites: [] }));
}

function watchFiles(rows: readonly Removal[], host: RemovalsHost, outbox: Outbox): void {
  const { recorder, guard } = host;
  const modules = rows.filter(({ kind }) => kind === 'module');
  const sources = new Sources(rows, host);
  const caveatOf = caveatFinder();
  const reportLoad = (row: Removal, sites: CallSite[]) => recorder.record(suspected(row, 'load', { sites }));

  function noteCaveat(file: string): void {
    const caveat = caveatOf(file);
    if (!caveat) return;
    outbox.add({ kind: 'caveat', ...caveat });
    outbox.flush();
  }
  function read(file: string): string {
    const text = textOfFile(file);
    sources.read(file, text);
    noteCaveat(file);
    return text;
  }
  /** The first `require` of a module is seen as it loads. */
  function onLaterRequire(name: string, sites: CallSite[]): void {
    const row = modules.find(({ id }) => id === name);
    if (row && isBuiltinLoaded(name)) reportLoad(row, sites);
  }

  onImport((url) => guard(() => read(url)));
  onRequire(({ module, file }) =>
    guard(() =>
      watchRequires(
        module,
        read(file),
        modules.map(({ id }) => id),
        onLaterRequire,
        guard,
      ),
    ),
  );
  for (const row of modules) {
    whenBuiltinLoads(row.id, function loaded() {
      guard(() => {
        const sites = callSites(loaded);
        const caller = sites.findIndex((site) => !isInternal(fileOf(site) ?? 'node:'));
        const isStaticImport = sites
          .slice(0, caller < 0 ? undefined : caller)
          .some((site) => fileOf(site)?.includes('/esm/'));
        if (caller >= 0 && !isStaticImport) reportLoad(row, sites.slice(caller));
      });
    });
  }
  onSandboxedFile((file) => guard(() => noteCaveat(file)));
}

/** Jest loads files by itself, and hands their text to `vm`. */
function onSandboxedFile(listener: (file: string) => void): void {
  const tell = (options: unknown) => {
    const filename: unknown =
      typeof options === 'object' && options ? Reflect.get(options, 'filename') : undefined;
    if (typeof filename === 'string') listener(filename);
  };
  const vm = builtin('vm');
  wrapCalls(vm, 'compileFunction', ([, , options]) => tell(options));
  const construct = (Script: Callable, args: unknown[], subclass: NewableFunction) => {
    tell(args[1]);
    return Reflect.construct(Script, args, subclass) as object;
  };
  replaceFunction(vm, 'Script', (Script) => new Proxy(Script, { construct }));
}
