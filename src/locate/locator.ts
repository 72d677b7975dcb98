import { Worker } from 'node:worker_threads';
import { causeOf } from '../protocol/messages';
import type { Log } from '../protocol/runs';
import type { LocateRequest } from './clues/clues';
import { NOWHERE, type Location, type Reply } from './types';

/** Small enough that copying a batch between threads never holds up the extension host. */
const BATCH = 200;
const IDLE_MS = 60_000;

interface Job {
  readonly request: LocateRequest;
  readonly resolve: (location: Location) => void;
}

/** Runs `locate` in a thread that starts on first use, and ends with its caches when idle. */
export class Locator {
  private worker: Worker | undefined;
  private readonly waiting: Job[] = [];
  private running: Job[] | undefined;
  private idle: NodeJS.Timeout | undefined;

  constructor(
    private readonly bundle: string,
    private readonly log: Log,
  ) {}

  /** Never rejects: a warning that cannot be located is still listed. */
  readonly locate = (request: LocateRequest): Promise<Location> =>
    new Promise((resolve) => {
      if (this.waiting.push({ request, resolve }) === 1) queueMicrotask(() => this.send());
    });

  /** Starts the thread ahead of a run's first warning. */
  warmUp(): Worker {
    clearTimeout(this.idle);
    this.idle = setTimeout(() => (this.running ? this.warmUp() : this.dispose()), IDLE_MS).unref();
    if (this.worker) return this.worker;

    // The extension host's own flags and preloads are not for this thread.
    const worker = (this.worker = new Worker(this.bundle, { execArgv: [], env: {} }));
    worker.on('message', ({ locations, log }: Reply) => {
      log.forEach((line) => this.log(line));
      this.finish(locations);
    });
    worker.on('error', (error) => {
      this.log(`The locator failed: ${causeOf(error)}`);
      this.worker = undefined;
      this.finish([]);
    });
    return worker;
  }

  dispose(): void {
    clearTimeout(this.idle);
    void this.worker?.terminate();
    this.worker = undefined;
  }

  private send(): void {
    if (this.running || this.waiting.length === 0) return;
    this.running = this.waiting.splice(0, BATCH);
    this.warmUp().postMessage(this.running.map(({ request }) => request));
  }

  private finish(locations: readonly Location[]): void {
    this.running?.forEach(({ resolve }, index) => resolve(locations[index] ?? NOWHERE));
    this.running = undefined;
    this.send();
  }
}
