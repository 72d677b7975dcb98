import type { Control } from '../protocol/channel';
import type { RunSink, RunStart } from '../protocol/runs';
import { Attachment, type Evaluate } from './attachment';
import { ConsoleSource } from './consoleSource';
import { Inbox } from './inbox';
import type { LaunchConfig } from './launchConfig';
import type { StreamHost } from './recordStream';
import { POLL_MS, type Services } from './services';

/** The capture of one debug session with all its processes, from its start to its end. */
export class DebugRun {
  private readonly attachments = new Set<Attachment>();
  private readonly inbox: Inbox;
  private readonly polling: NodeJS.Timeout;
  private sink: RunSink;
  private restarts = 0;
  console: ConsoleSource;

  constructor(
    private readonly start: RunStart,
    private readonly config: LaunchConfig,
    readonly folder: string,
    private readonly services: Services,
  ) {
    services.window.ensure();
    this.inbox = new Inbox(folder, this.streamHost(), this.control());
    this.sink = services.startRun(start);
    this.console = this.newConsole();
    this.polling = setInterval(() => void this.inbox.drain(), POLL_MS);
    if (config.request === 'launch' && !config.__nodeWarnings?.options.includes('--require')) {
      this.sink.notice('noAgent');
    }
  }

  /** js-debug restarts a program within the same session. */
  restart(): void {
    this.restarts++;
    void this.console.end();
    this.sink.end();
    this.sink = this.services.startRun(this.start);
    this.inbox.startOver(this.streamHost());
    this.console = this.newConsole();
  }

  attach(evaluate: Evaluate): Attachment {
    const { log, agent, window } = this.services;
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

  async end(): Promise<void> {
    this.attachments.forEach((attachment) => this.detach(attachment));
    await this.console.end();
    await this.inbox.drain();
    this.dispose();
  }

  dispose(): void {
    clearInterval(this.polling);
    this.attachments.forEach((attachment) => this.detach(attachment));
    this.inbox.close();
    for (const [, { origin }] of this.inbox.streams()) if (origin) this.services.coverage.forget(origin);
    this.sink.end();
  }

  private control(): Control {
    return this.config.noDebug ? { everySite: false, pause: 0 } : this.services.control();
  }

  private newConsole(): ConsoleSource {
    const { coverage, log } = this.services;
    // An ending run is no longer among those that the window drains.
    const drainAgents = () => this.services.drainAll().then(() => this.inbox.drain());
    return new ConsoleSource({ sink: this.sink, coverage, log, cwd: this.config.cwd, drainAgents });
  }

  private streamHost(): StreamHost {
    const { coverage, log, pauses } = this.services;
    return {
      coverage,
      log,
      sinkFor: () => this.sink,
      answer: (ticket, origin, point) => {
        const verdict = point ? 'pause' : 'go';
        if (point) pauses.add(origin, point);
        this.inbox.answer(ticket, verdict);
        this.attachments.forEach((attachment) => attachment.tell({ kind: 'answer', ticket, verdict }));
      },
    };
  }
}
