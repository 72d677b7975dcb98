import type { ChildProcess } from 'node:child_process';
import type { Control } from '../../protocol/channel';
import type { RunSink, RunStart } from '../../protocol/runs';
import type { AgentFile } from '../../records/agentFile';
import { Inbox, POLL_MS, type InboxHost } from '../../records/inbox';
import type { RunHost } from '../../records/runHost';
import { awaitPlaceReader } from '../../records/unsettledAwaits';
import { CaughtErrors } from '../console/caughtErrors';
import { ConsoleSource, type ConsoleHost } from '../console/consoleSource';
import { Attachment, type Evaluate } from './attachment';
import { isOtherRuntime, type LaunchConfig } from './launchConfig';

export interface DebugRunHost extends RunHost {
  readonly agent: AgentFile;
  /** Reads every record folder of the window, as a debugger can attach to a process of another run. */
  readonly drainAll: () => Promise<void>;
}

/** The capture of one debug session with all its processes, from its start to its end. */
export class DebugRun {
  private readonly attachments = new Set<Attachment>();
  private readonly inbox: Inbox;
  private readonly polling: NodeJS.Timeout;
  private sink: RunSink;
  private restarts = 0;
  private readAwaits: ((chunk: string) => void) | undefined;
  private ending: Promise<void> | undefined;
  console: ConsoleSource;
  errors: CaughtErrors;
  /** Undefined while it runs. */
  endedBy: 'user' | 'itself' | undefined;
  /** The process that js-debug has started. It says nothing when a signal ends that. */
  program: ChildProcess | undefined;

  constructor(
    private readonly start: RunStart,
    private readonly config: LaunchConfig,
    readonly folder: string,
    private readonly host: DebugRunHost,
  ) {
    host.window.ensure();
    this.inbox = new Inbox(folder, this.inboxHost(), this.control());
    this.sink = host.startRun(start);
    this.console = new ConsoleSource(this.consoleHost());
    this.errors = new CaughtErrors(this.consoleHost());
    this.polling = setInterval(() => void this.inbox.drain(), POLL_MS);
    this.noteIfUnwatched();
  }

  /** js-debug restarts a program within the same session. */
  restart(): void {
    this.restarts++;
    this.program = undefined;
    void this.console.end();
    this.sink.end();
    this.sink = this.host.startRun(this.start);
    this.inbox.startOver(this.inboxHost());
    this.console = new ConsoleSource(this.consoleHost());
    this.errors = new CaughtErrors(this.consoleHost());
    this.noteIfUnwatched();
  }

  /** Raw stderr, as `outputCapture: "std"` gives it. */
  stderr(chunk: string): void {
    this.console.chunk(chunk);
    (this.readAwaits ??= awaitPlaceReader(this.host.awaits))(chunk);
  }

  failed(): void {
    if (this.endedBy !== 'user') this.sink.notice('runFailed');
  }

  /** A process of this run has got a debug session, or has lost it. */
  setDebugged(pid: number, hasSession: boolean): void {
    if (!this.config.noDebug) this.host.window.setDebugged(pid, hasSession);
  }

  attach(evaluate: Evaluate): Attachment {
    const { log, agent, window } = this.host;
    const attachment = new Attachment(evaluate, {
      log,
      sink: this.sink,
      agentSource: agent.source,
      request: {
        kind: 'attach',
        folder: this.folder,
        restarts: this.restarts,
        window: window.path,
        remote: !!this.config.remoteRoot,
        debugging: !this.config.noDebug,
      },
      control: () => this.control(),
      receive: (packet) => this.inbox.receive(packet),
    });
    this.attachments.add(attachment);

    return attachment;
  }

  detach(attachment: Attachment): void {
    attachment.end();
    this.attachments.delete(attachment);
  }

  /** Takes records that an exiting agent could not write. They follow those in its file. */
  receive(packet: string): void {
    void this.inbox.drain().then(() => this.inbox.receive(packet));
  }

  async drain(): Promise<void> {
    await Promise.all([...this.attachments].map((attachment) => attachment.caughtUp()));
    await this.inbox.drain();
  }

  controlChanged(): void {
    this.inbox.setControl(this.control());
  }

  get isEnding(): boolean {
    return this.ending !== undefined;
  }

  end(): Promise<void> {
    return (this.ending ??= this.finish());
  }

  private async finish(): Promise<void> {
    if (this.program?.signalCode) this.failed();
    this.attachments.forEach((attachment) => this.detach(attachment));
    await Promise.all([this.console.end(), this.errors.end()]);
    await this.inbox.drain();
    this.dispose();
  }

  dispose(): void {
    clearInterval(this.polling);
    this.attachments.forEach((attachment) => this.detach(attachment));
    this.inbox.close();
    for (const [, { origin }] of this.inbox.streams()) if (origin) this.host.recorded.forget(origin);
    this.sink.end();
  }

  private noteIfUnwatched(): void {
    const { config } = this;
    if (isOtherRuntime(config)) this.sink.notice('otherRuntime');
    else if (config.request === 'launch' && !config.__nodeWarnings?.options.agent)
      this.sink.notice('noAgent');
  }

  private control(): Control {
    const { noDebug, request } = this.config;
    return noDebug
      ? { ...this.host.control(), pause: 0 }
      : { ...this.host.control(), isDebugLaunch: request === 'launch' };
  }

  private consoleHost(): ConsoleHost {
    const { recorded, log, drainAll: drainAgents } = this.host;
    return { sink: this.sink, recorded, log, cwd: this.config.cwd, drainAgents };
  }

  private inboxHost(): InboxHost {
    const { recorded, awaits, log, expectPause } = this.host;
    return {
      recorded,
      awaits,
      log,
      sinkFor: () => this.sink,
      expectPause,
      answered: (ticket, verdict) =>
        this.attachments.forEach((attachment) => attachment.tell({ kind: 'answer', ticket, verdict })),
    };
  }
}
