import { setTimeout as sleep } from 'node:timers/promises';
import { AGENT_URL, HANDLE, type Control, type Request } from '../../protocol/channel';
import { causeOf } from '../../protocol/messages';
import type { Log, RunSink } from '../../protocol/runs';

const DRAIN_MS = 200;
const PATIENCE_MS = 5000;
/** A process held by `--inspect-brk` has no `require` until it has been let run up to its first line. */
const RETRIES = { most: 100, everyMs: 20 };

export interface AttachmentHost {
  readonly sink: RunSink;
  readonly log: Log;
  readonly agentSource: string;
  readonly request: Omit<Extract<Request, { kind: 'attach' }>, 'control'>;
  control(): Control;
  receive(packet: string): void;
}

/** Evaluates an expression in one thread, and gives js-debug's rendering of the result. */
export type Evaluate = (expression: string) => Promise<string>;

const AGENT = `process[Symbol.for('${HANDLE}')]`;

const requestExpression = (request: Request): string => `${AGENT}?.(${JSON.stringify(request)})`;

/** Harmless to evaluate twice: an agent that is there already is only asked to attach. */
function attachExpression(agentSource: string, request: Request): string {
  const load = `require('vm').compileFunction(${JSON.stringify(agentSource)}, ['require'], { filename: '${AGENT_URL}' })(require)`;
  return `typeof require !== 'function' ? 'early' : (${AGENT} || ${load}, ${requestExpression(request)} ?? 'unsupported')`;
}

/** The agent in one thread that was not started with it. */
export class Attachment {
  private polling: NodeJS.Timeout | undefined;
  private draining: Promise<void> | undefined;
  private ended = false;
  private readonly started: Promise<void>;

  constructor(
    private readonly evaluate: Evaluate,
    private readonly host: AttachmentHost,
  ) {
    this.started = this.start();
  }

  /** Resolves once the records so far are in, or the process has taken too long to give them. */
  async caughtUp(): Promise<void> {
    // The agent is at work before the answer to its start is back.
    await Promise.race([
      this.started.then(() => this.drain()),
      sleep(PATIENCE_MS, undefined, { ref: false }),
    ]);
  }

  private async start(): Promise<void> {
    const { agentSource, request, sink, log } = this.host;
    let result = 'early';
    for (
      let i = 0;
      i < RETRIES.most && !this.ended && !/^\W?(?:files|debugger|unsupported)/.test(result);
      i++
    ) {
      if (i > 0) await sleep(RETRIES.everyMs);
      const expression = attachExpression(agentSource, { ...request, control: this.host.control() });
      result = await this.evaluate(expression).catch(causeOf);
    }
    if (this.ended || /^\W?files/.test(result)) return;
    if (/^\W?debugger/.test(result)) {
      sink.notice('remote');
      this.polling = setInterval(() => void (this.draining ?? this.drain()), DRAIN_MS);
    } else {
      log(`Could not start the agent in an attached process: ${result}`);
      sink.notice('noAgent');
    }
  }

  /** Fetches the records of an agent that shares no file system with the editor. */
  private drain(): Promise<void> {
    if (!this.polling) return Promise.resolve();
    const draining: Promise<void> = Promise.resolve(this.draining).then(async () => {
      for (let more = true; more && !this.ended;) {
        const packet = await this.send({ kind: 'drain', control: this.host.control() });
        this.host.receive(packet.replace(/^["']/, ''));
        more = packet.length > 100_000;
      }
      if (this.draining === draining) this.draining = undefined;
    });
    return (this.draining = draining);
  }

  /** An agent with files gets its answers from them. */
  tell(request: Request): void {
    if (this.polling || request.kind === 'detach') void this.send(request);
  }

  end(): void {
    this.ended = true;
    clearInterval(this.polling);
  }

  /** The process may end at any moment, and then nothing is left to fetch. */
  private send(request: Request): Promise<string> {
    return this.evaluate(requestExpression(request)).catch(() => '');
  }
}
