// The check for a later Node. None of this is installed unless a run has a target.
import { isInternal } from '../../protocol/frames';
import { nodeOptionsIn } from '../../protocol/nodeOptions';
import { mayHook, removalsBetween, type Removal } from '../../protocol/removals';
import { withArgumentsTapped, type OnCall } from '../observe/argumentTaps';
import { callSites, fileOf, type CallSite } from '../observe/callSites';
import { whenBuiltinLoads } from '../observe/loads';
import { replaceFunction } from '../observe/properties';
import { NODE_MAJOR } from '../observe/quietCallers';
import { onLaterRequire } from '../observe/requires';
import { existsSync, realPath } from '../preload/builtins';
import type { Outbox } from '../record/outbox';
import { watchFiles } from './files';
import { Mentions } from './mentions';
import { watchProperty } from './properties';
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
  const mentions = new Mentions(ofKind('function'));
  for (const row of ofKind('function', 'value')) if (mayHook(row)) watchProperty(row, mentions, host);
  watchBindings(ofKind('binding'), host);
  reportFlags(ofKind('flag'), host);
  watchModules(ofKind('module'), host);
  watchFiles(rows, mentions, host, outbox);
}

function watchBindings(rows: readonly Removal[], { recorder, guard }: RemovalsHost): void {
  if (rows.length === 0) return;
  const onCall: OnCall = ([name], hook) => {
    const row = rows.find(({ id }) => id === name);
    if (row) guard(() => recorder.record(suspected(row, 'load', { sites: callSites(hook) })));
  };
  replaceFunction(process, 'binding', (binding) => withArgumentsTapped(binding, onCall));
}

function reportFlags(rows: readonly Removal[], { recorder }: RemovalsHost): void {
  const given = [...process.execArgv, ...nodeOptionsIn(process.env.NODE_OPTIONS ?? '')];
  const names = given.map((option) => option.split('=', 1)[0]?.replaceAll('_', '-'));
  for (const row of rows) if (names.includes(row.id)) recorder.record(suspected(row, 'flag', { sites: [] }));
}

function watchModules(rows: readonly Removal[], { recorder, guard }: RemovalsHost): void {
  const reportLoad = (row: Removal, sites: CallSite[]) => recorder.record(suspected(row, 'load', { sites }));
  for (const row of rows) {
    onLaterRequire([row.id], (_, sites) => reportLoad(row, sites), guard);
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
}
