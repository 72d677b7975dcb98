import type { Request } from '../../protocol/channel';
import { destinationOf, type Destination } from '../../protocol/preload';
import type { Command } from '../../protocol/records';
import { builtin, mayUse } from './builtins';
import { withRestCache } from './carriedParts';
import { joinCommand } from './command';
import { hookUserChange } from './userHook';
import { hookWarnings, type HookListener, type Unhook } from './warningHooks';

/** One of our paths among the process's `--require`s. */
export interface Preload extends Destination {
  readonly path: string;
}

/** What start-up has found. */
export interface Setting {
  /** Each does nothing if that is done already. */
  readonly installHooks: () => void;
  readonly removeHooks: () => void;
  /** The one that counts is first. There are none on attach. */
  readonly preloads: readonly Preload[];
  /** The record folder, if it can be used. */
  folder?: string;
  command?: Command;
}

/** The rest of the agent. */
export interface Rest {
  readonly listener: HookListener;
  /** Returns whether the program now runs in another process. */
  arrangeEnvironment(): boolean;
  /** In a check, under js-debug, or with deprecations off, there is work before the first warning. */
  prepare(): void;
  childAnnounced(message: unknown): void;
  watchUnannouncedChildren(): void;
  changingUser(): void;
  request(request: Request): string | undefined;
}

/**
 * This folder is all that a program with no warnings runs. The rest of the agent is carried as text,
 * which V8 need not parse until a hook has something for it (see carriedParts.ts). Returns whether the
 * program runs in another process.
 */
export function start(key: symbol, makeRest: (setting: Setting) => Rest): boolean {
  let rest: Rest | undefined;
  const load = () => (rest ??= makeRest(setting));
  function tryLoad(): Rest | undefined {
    try {
      return load();
    } catch {
      // The stack may be all but full. The next hook tries again.
      return undefined;
    }
  }
  const required = (process as { _preload_modules?: string[] })._preload_modules ?? [];
  let installed: Unhook[] | undefined;
  function installHooks(): void {
    installed ??= hookWarnings((isNeeded) => (isNeeded ? tryLoad() : rest)?.listener);
  }
  function removeHooks(): void {
    for (const unhook of installed ?? []) unhook();
    installed = undefined;
  }
  const setting: Setting = { installHooks, removeHooks, preloads: ourPreloads(required) };
  Object.defineProperty(process, key, { value: (request: Request) => load().request(request) });

  function watch(preload: Preload): boolean {
    const mayClash = required.length > 1 || process.execArgv.some((flag) => flag.startsWith('--env-file'));
    if (mayClash && load().arrangeEnvironment()) return true;
    // Node announces each child, so `child_process` is neither loaded nor changed. Node 18 does not, and there
    // it is changed only where that is essential.
    if (parseInt(process.versions.node, 10) > 18)
      builtin('diagnostics_channel').subscribe('child_process', (child) => tryLoad()?.childAnnounced(child));
    else if (mayClash || preload.isCommand) load().watchUnannouncedChildren();

    if (!mayUse(preload.folder)) return false;
    setting.folder = preload.folder;
    if (preload.kind === 'terminal' && !preload.isCommand) setting.command = joinCommand(preload.folder);
    installHooks();
    hookUserChange(() => tryLoad()?.changingUser());
    const isCheck = preload.isCommand === true || preload.target !== undefined;
    if (isCheck || process.noDeprecation || 'VSCODE_INSPECTOR_OPTIONS' in process.env) load().prepare();
    return false;
  }
  const [preload] = setting.preloads;
  if (!preload) return false;
  return preload.isCommand ? withRestCache(() => watch(preload)) : watch(preload);
}

/**
 * The first counts, as later ones are inherited from whatever started the editor. But a launch in a
 * captured terminal has the terminal's first, and is a run of its own. So is a task with a target.
 */
function ourPreloads(required: readonly string[]): Preload[] {
  const ours: Preload[] = [];
  for (const path of required) {
    const destination = destinationOf(path);
    if (destination) ours.push({ ...destination, path });
  }
  if (ours.length < 2) return ours;
  const windowOf = ({ folder }: Preload) => folder.slice(0, folder.replaceAll('\\', '/').lastIndexOf('/'));
  const launch = ours.find(
    (each) => (each.kind === 'launch' || each.target) && windowOf(each) === windowOf(ours[0] as Preload),
  );
  return launch ? [launch, ...ours] : ours;
}
