// A test runner catches an error, and prints it. If a removal caused it, the locator makes a warning of that.
import { causeOf, fold } from '../../protocol/messages';
import { reportOfError } from '../../records/errorReports';
import { ErrorReader, type PrintedError } from '../../records/printedErrors';
import type { ConsoleHost } from './consoleSource';

/** Each costs the locator a look at its file. */
const MOST_ERRORS = 200;

export class CaughtErrors {
  private readonly readers = new Map<unknown, ErrorReader>();
  private readonly seen = new Set<string>();
  private reporting = Promise.resolve();

  constructor(private readonly host: ConsoleHost) {}

  /** `stream` tells apart the outputs that come at the same time. */
  read(stream: unknown, chunk: string): void {
    const reader = this.readers.get(stream) ?? new ErrorReader((error) => this.found(error));
    this.readers.set(stream, reader);
    reader.push(chunk);
  }

  end(): Promise<void> {
    for (const reader of this.readers.values()) reader.end();
    this.readers.clear();
    return this.reporting;
  }

  private found(error: PrintedError): void {
    const { sink, recorded, cwd, log } = this.host;
    const key = JSON.stringify([fold(error.message), error.frames.slice(0, 2)]);
    if (this.seen.has(key) || this.seen.size >= MOST_ERRORS) return;
    this.seen.add(key);
    const report = reportOfError(error, { cwd }, cwd ? [cwd] : []);
    this.reporting = this.reporting
      .then(() => this.host.drainAgents())
      // The agent has seen an error that nothing caught.
      .then(() => {
        if (!recorded.has({}, report.message)) sink.report(report, { count: 1 });
      })
      .catch((cause: unknown) => log(`Could not read the console: ${causeOf(cause)}`));
  }
}
