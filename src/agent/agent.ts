import type { Request, Route } from '../protocol/channel';
import { clip } from '../protocol/messages';
import { agentFileOf } from '../protocol/preload';
import { NEWEST_TESTED_NODE } from '../protocol/records';
import { LEASE_MS } from './debugger/debugging';
import { hookAnnouncedChild, hookEveryChild, type Spawn } from './environment/asyncChildren';
import { prepareChild } from './environment/children';
import { arrangeOwnOptions, hideRestoredOptions } from './environment/ownOptions';
import { hookSyncChildren } from './environment/syncChildren';
import { hookWorkers } from './environment/workers';
import { unfitHooks } from './hookChecks';
import { listLoads } from './loadList';
import { newGuard } from './observe/guard';
import { Observer } from './observe/observer';
import { NODE_MAJOR } from './observe/quietCallers';
import { clearInterval, setInterval } from './preload/builtins';
import type { Rest, Setting } from './preload/start';
import { isReadable, isWritable, onRealDisk } from './record/disk';
import { RecordFolder } from './record/recordFolder';
import { RemoteLink } from './record/remoteLink';
import type * as CheckModule from './removals/check';
import { Recording } from './recording';

const MOST_MISSED_DRAINS = 3;

/** A run that this thread reports to. Its recording starts at the first warning. */
interface Run<Link = RecordFolder | RemoteLink> {
  readonly link: Link;
  recording?: Recording;
}

interface Attached extends Run {
  readonly run: string;
  readonly lease: NodeJS.Timeout;
  missedDrains: number;
}

/** Connects the agent's parts, and decides which run they report to: the one that preloaded it, or one that attached. */
export class Agent implements Rest {
  private readonly guard = newGuard((cause) => this.recording()?.recorder.fault(cause));
  readonly listener: Observer = new Observer({
    guard: this.guard,
    sink: () => this.recording()?.sink,
    exiting: () => (this.attached ?? this.launched)?.recording?.finish(),
  });
  private readonly ourPreloads: readonly string[];
  private preloaded: Run<RecordFolder> | undefined;
  private attached: Attached | undefined;

  constructor(private readonly setting: Setting) {
    this.ourPreloads = setting.preloads.map(({ path }) => path);
  }

  arrangeEnvironment(): boolean {
    return this.guard(() => arrangeOwnOptions(this.ourPreloads)) ?? false;
  }

  prepare(): void {
    if ('VSCODE_INSPECTOR_OPTIONS' in process.env) this.listener.fileHandles.install(this.guard);
    this.guard(() => this.prepareChecks());
    this.listener.noteFlags();
  }

  childAnnounced(message: unknown): void {
    hookAnnouncedChild(message, (spawn) => this.spawning(spawn));
  }

  watchUnannouncedChildren(): void {
    hookEveryChild((spawn) => this.spawning(spawn));
  }

  changingUser(): void {
    this.guard(() => {
      const fileName = this.recording()?.outbox.fileName;
      if (fileName && !this.attached) this.launched?.link.keepOpen(fileName);
    });
  }

  request(request: Request): string | undefined {
    if (request.kind === 'attach') return this.attach(request);
    if (request.kind === 'detach') this.detach();
    const { attached } = this;
    if (!(attached?.link instanceof RemoteLink)) return undefined;
    if (request.kind === 'answer') attached.link.tell(request.ticket, request.verdict);
    if (request.kind !== 'drain') return undefined;
    attached.missedDrains = 0;
    attached.link.control = request.control;
    return attached.recording?.outbox.drain();
  }

  private spawning(spawn: Spawn | undefined): void {
    this.guard(() => {
      if (!Array.isArray(spawn?.envPairs)) {
        this.recording()?.recorder.hookFailed('this Node starts a child process in a way that is unknown');
        return;
      }
      const ours = this.ourPreloads;
      const canReadAgent = () => isReadable(agentFileOf(ours[0] ?? ''));
      const parent = {
        ours,
        options: process.env.NODE_OPTIONS ?? '',
        commandFolder: this.setting.preloads[0]?.isCommand ? this.setting.folder : undefined,
        canReadAgent,
      };
      const whyUnwatched = onRealDisk(() => prepareChild(spawn, parent));
      const recorder = whyUnwatched && this.recording()?.recorder;
      if (!recorder) return;
      recorder.notice('childUnwatched');
      recorder.fault(`did not watch "${clip(spawn.args.join(' '), 200)}", as ${whyUnwatched}.`);
    });
  }

  /** A run of the command, or with a target, was asked for by name. It may wrap what it checks. */
  private prepareChecks(): void {
    const { isCommand, isFix, target } = this.setting.preloads[0] ?? {};
    const recording = isCommand || target ? this.recording() : undefined;
    if (!recording) return;
    const { outbox, callers, recorder } = recording;
    // The process is counted even if it raises nothing.
    outbox.flush();
    for (const hook of NODE_MAJOR > NEWEST_TESTED_NODE ? unfitHooks() : [])
      recorder.hookFailed(`the hook on ${hook} does not fit Node ${process.version}`);
    if (isCommand) {
      hideRestoredOptions(this.ourPreloads);
      hookSyncChildren(
        (spawn) => this.spawning(spawn),
        () => recorder.hookFailed('this Node starts a synchronous child in a way that is unknown'),
      );
      hookWorkers(this.ourPreloads, this.guard);
    }
    callers.startEarly();
    if (isFix) listLoads(outbox, this.guard);
    if (target === undefined) return;
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- few runs have a target
    const { checkFor } = require('./removals/check') as typeof CheckModule;
    checkFor(target, { recorder, guard: this.guard }, outbox);
  }

  /** The run that preloaded the agent. */
  private get launched(): Run<RecordFolder> | undefined {
    const { folder } = this.setting;
    return (this.preloaded ??= folder === undefined ? undefined : { link: new RecordFolder(folder) });
  }

  private recording(): Recording | undefined {
    const run = this.attached ?? this.launched;
    if (!run?.link.isOpen()) return undefined;
    const { command, preloads } = this.setting;
    const membership = this.attached ? {} : { command, target: preloads[0]?.target };
    return (run.recording ??= new Recording(run.link, membership, this.guard));
  }

  private attach(request: Extract<Request, { kind: 'attach' }>): Route {
    const { folder, restarts, window, remote, debugging, control } = request;
    const noteDebugger = (link: RecordFolder) => {
      // The editor may not know this process's id, but the attaching run's folder lasts as long as it does.
      if (debugging) link.debuggedWhile = folder;
      return link;
    };
    const own = this.launched?.link;
    if (own?.path.startsWith(window) && own.isOpen()) {
      noteDebugger(own);
      return 'files';
    }

    const run = `${restarts} ${folder}`;
    if (this.attached?.run !== run) {
      this.detach();
      const sharesDisk = !remote && isWritable(folder);
      const link = sharesDisk ? noteDebugger(new RecordFolder(folder)) : new RemoteLink(control, debugging);
      const lease = setInterval(() => this.guard(() => this.checkLease()), LEASE_MS).unref();
      this.attached = { link, run, lease, missedDrains: 0 };
      this.setting.installHooks();
      this.listener.fileHandles.install(this.guard);
      this.listener.noteFlags();
    }
    return this.attached.link instanceof RemoteLink ? 'debugger' : 'files';
  }

  /** A debugger can vanish without a word. Ticks are counted, not time, as a pause stops both sides. */
  private checkLease(): void {
    const { attached } = this;
    if (!attached) return;
    const isGone =
      attached.link instanceof RemoteLink
        ? ++attached.missedDrains > MOST_MISSED_DRAINS
        : !attached.link.isOpen();
    if (isGone) this.detach();
  }

  private detach(): void {
    clearInterval(this.attached?.lease);
    this.attached?.recording?.stop();
    this.attached = undefined;
    if (this.launched) return;
    this.setting.removeHooks();
    this.listener.reset();
  }
}
