import type { Request, Route } from '../protocol/channel';
import type { Command } from '../protocol/records';
import { Capture } from './capture';
import { Deliveries } from './deliveries';
import { closeInspector } from './inspect';
import { Link } from './link';
import { HookObserver } from './observer';
import { accessSync, clearInterval, constants, mayUse, setInterval } from './preload/builtins';
import type { Hooks } from './preload/hooks';

const LEASE_MS = 2000;

/** A run that this thread reports to. Its capture is built at the first warning. */
interface Destination {
  readonly link: Link;
  readonly command?: Command;
  capture?: Capture;
}

/** Decides which run this thread reports to: the one that preloaded it, or one that attached later. */
export class Agent {
  readonly observer: HookObserver;
  private readonly preloaded: Destination | undefined;
  private attached: Destination | undefined;
  private attachedTo: string | undefined;
  private lease: NodeJS.Timeout | undefined;
  private missedDrains = 0;

  constructor(
    private readonly hooks: Hooks,
    folder: string | undefined,
    command: Command | undefined,
  ) {
    this.observer = new HookObserver(hooks, {
      capture: () => this.capture(),
      started: () => this.current?.capture,
    });
    this.preloaded = folder ? { link: new Link(folder), command } : undefined;
    if (folder && 'VSCODE_INSPECTOR_OPTIONS' in process.env)
      this.observer.fileHandles.install(this.observer.guard);
    this.observer.noteFlags();
  }

  request(request: Request): string | undefined {
    if (request.kind === 'attach') return this.attach(request);
    if (request.kind === 'detach') this.detach();
    else if (request.kind === 'answer') this.attached?.link.tell(request.ticket, request.verdict);
    else if (this.attached) {
      this.missedDrains = 0;
      this.attached.link.control = request.control;
      return this.attached.capture?.recorder.outbox.drain();
    }
    return undefined;
  }

  private get current(): Destination | undefined {
    return this.attached ?? this.preloaded;
  }

  private capture(): Capture | undefined {
    const { current } = this;
    if (!current?.link.isOpen()) return undefined;
    return (current.capture ??= new Capture(current.link, current.command, this.observer.guard));
  }

  private attach({ folder, restarts, window, remote, control }: Extract<Request, { kind: 'attach' }>): Route {
    const link = this.preloaded?.link;
    if (link?.folder?.startsWith(window) && link.isOpen()) return 'files';

    const run = `${restarts} ${folder}`;
    if (this.attachedTo !== run) {
      this.detach();
      this.attachedTo = run;
      this.attached = { link: new Link(!remote && isWritable(folder) ? folder : undefined, control) };
      this.hooks.install();
      this.observer.fileHandles.install(this.observer.guard);
      this.lease = setInterval(() => this.observer.guard(() => this.checkLease()), LEASE_MS).unref();
      this.observer.noteFlags();
    }
    return this.attached?.link.folder ? 'files' : 'debugger';
  }

  /** A debugger can vanish without a word. Ticks are counted, not time, as a pause stops both sides. */
  private checkLease(): void {
    const link = this.attached?.link;
    if (link?.folder ? !link.isOpen() : ++this.missedDrains > 3) this.detach();
  }

  private detach(): void {
    clearInterval(this.lease);
    this.attached?.capture?.close();
    this.attached = this.attachedTo = undefined;
    this.missedDrains = 0;
    if (this.preloaded) return;
    closeInspector();
    this.hooks.remove();
    this.observer.fileHandles.remove();
    this.observer.deliveries = new Deliveries();
  }
}

/** A process of another user can see the folder, but not write to it. */
function isWritable(folder: string): boolean {
  if (!mayUse(folder)) return false;
  try {
    accessSync(folder, constants.W_OK);
    return true;
  } catch {
    return false;
  }
}
