// Looks at each file that the program loads.
import type { Frame } from '../../protocol/frames';
import { nodeOptionsIn } from '../../protocol/nodeOptions';
import { abiOf, type Caveat, type Removal } from '../../protocol/removals';
import { callSites } from '../observe/callSites';
import { onImport, onRequire } from '../observe/loads';
import { NODE_MAJOR } from '../observe/quietCallers';
import { onSandboxedFile } from '../observe/sandboxes';
import { builtin } from '../preload/builtins';
import { pathOf, textOfFile } from '../record/diskScripts';
import type { Outbox } from '../record/outbox';
import { fitOfAddon } from './addons';
import { commonJsInBareFile } from './bareFiles';
import { caveatFinder, caveatOfAddon } from './caveats';
import { onHookedImport } from './hookedImports';
import type { Mentions } from './mentions';
import { Sources } from './sources';
import { suspected, type RemovalsHost } from './suspicions';

export function watchFiles(
  rows: readonly Removal[],
  mentions: Mentions,
  host: RemovalsHost,
  outbox: Outbox,
): void {
  const { guard, recorder } = host;
  const sources = new Sources(rows, host);
  const bareFiles = rows.find(({ kind }) => kind === 'loading');
  const caveatOf = caveatFinder();

  function tell(caveat: Caveat | undefined): void {
    if (!caveat) return;
    outbox.add({ kind: 'caveat', ...caveat });
    outbox.flush();
  }
  function note(file: string, text: string): void {
    mentions.read(file, text);
    tell(caveatOf(file));
  }
  function read(file: string): string {
    const text = textOfFile(file) || textInArchive(file, host);
    sources.read(file, text);
    note(file, text);
    return text;
  }
  function required({ file }: { readonly file: string }): void {
    const reportLoad = (row: Removal, frame: Frame) =>
      recorder.record(suspected(row, 'load', { frames: [frame], sites: callSites(required) }));
    guard(() => {
      const text = read(file);
      const commonJs = bareFiles && commonJsInBareFile(file, text);
      if (commonJs) reportLoad(bareFiles, commonJs);
      const fit = file.endsWith('.node') ? fitOfAddon(file) : undefined;
      if (fit === 'thisNode') reportLoad(abiOf(NODE_MAJOR), { file, line: 1, column: 1 });
      if (fit === 'unknown') tell(caveatOfAddon(file));
    });
  }

  onImport((url) => guard(() => read(url)));
  onHookedImport((url) => guard(() => read(url)));
  onRequire(required);
  // Jest loads a file anew for each test file.
  onSandboxedFile((file) => guard(() => mentions.recall(file) || note(file, textOfFile(file))));
  if (hasLoaderInThread()) recorder.notice('importsUnchecked');
}

/** Only the `fs` that Yarn has patched can read its archives and its virtual folders. */
function textInArchive(file: string, { recorder }: RemovalsHost): string {
  if (!/(?:\.zip|__virtual__)[\\/].*\.[cm]?js$/.test(file)) return '';
  try {
    return builtin('fs').readFileSync(pathOf(file), 'utf8');
  } catch {
    recorder.notice('importsUnchecked');
    return '';
  }
}

/** Node 18 runs a loader's hooks where nothing shows what they return. */
function hasLoaderInThread(): boolean {
  const options = [...process.execArgv, ...nodeOptionsIn(process.env.NODE_OPTIONS ?? '')];
  return NODE_MAJOR === 18 && options.some((option) => /^--(?:experimental-)?loader\b/.test(option));
}
