import { ENV, type Request, type Route } from '../protocol/channel';
import { clip } from '../protocol/messages';
import type { Command } from '../protocol/records';
import {
  accessSync,
  clearInterval,
  constants,
  mayUse,
  now,
  parse,
  setInterval,
  stringify,
  workingDirectory,
} from './builtins';
import type * as CaptureModule from './capture';
import { Hooks } from './hooks';
import { Link } from './link';

const LEASE_MS = 2000;

/** A run that this thread reports to. Its capture is built at the first warning. */
interface Destination {
  readonly link: Link;
  readonly command?: Command;
  capture?: CaptureModule.Capture;
}

/** Decides which run this thread reports to: the one that preloaded it, or one that attached later. */
export class Agent {
  private readonly hooks = new Hooks({ capture: () => this.capture(), started: () => this.current?.capture });
  private preloaded: Destination | undefined;
  private attached: Destination | undefined;
  private attachedTo: string | undefined;
  private lease: NodeJS.Timeout | undefined;
  private missedDrains = 0;

  preload(): void {
    const launch = process.env[ENV.launch];
    const folder = launch || process.env[ENV.terminal];
    if (!folder || !mayUse(folder)) return;

    const inherited = process.env[ENV.command];
    const command = launch ? undefined : inherited ? (parse(inherited) as Command) : thisCommand();
    this.preloaded = { link: new Link(folder), command };
    this.hooks.install('VSCODE_INSPECTOR_OPTIONS' in process.env);

    if (command && !inherited) {
      process.env[ENV.command] = stringify(command);
      // Even a command that raises nothing replaces the warnings of its last run.
      this.capture()?.recorder.outbox.flush();
    }
    this.noteFlags();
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

  private capture(): CaptureModule.Capture | undefined {
    const { current } = this;
    if (!current?.link.isOpen()) return undefined;
    if (!current.capture) {
      // eslint-disable-next-line @typescript-eslint/no-require-imports -- most of the agent loads at the first warning
      const { Capture } = require('./capture') as typeof CaptureModule;
      current.capture = new Capture(current.link, current.command, this.hooks.guard);
    }
    return current.capture;
  }

  private attach({ folder, window, remote, control }: Extract<Request, { kind: 'attach' }>): Route {
    const link = this.preloaded?.link;
    if (link?.folder?.startsWith(window) && link.isOpen()) return 'files';

    if (this.attachedTo !== folder) {
      this.detach();
      this.attachedTo = folder;
      this.attached = { link: new Link(!remote && isWritable(folder) ? folder : undefined, control) };
      this.hooks.install(true);
      this.lease = setInterval(() => this.hooks.guard(() => this.checkLease()), LEASE_MS).unref();
      this.noteFlags();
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
    if (!this.preloaded) this.hooks.remove();
  }

  private noteFlags(): void {
    if (process.noDeprecation) this.capture()?.recorder.notice('deprecationsOff');
  }
}

function thisCommand(): Command {
  const cwd = workingDirectory() ?? '';
  const [, script = '', ...args] = process.argv;
  const name = script.startsWith(cwd) ? script.slice(cwd.length + 1) : script.replace(/.*[\\/]/, '');
  const label = ['node', ...process.execArgv, name, ...args].filter(Boolean).join(' ');
  return { id: `${process.pid}-${now()}`, cwd: clip(cwd), label: clip(label, 200) };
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
