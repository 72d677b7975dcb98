import { firstLine, fold } from '../protocol/messages';
import type { Origin } from '../protocol/records';

const MOST_PROCESSES = 1000;

interface Recorded {
  /** For each message, the threads that recorded it. */
  readonly messages: Map<string, Set<number | undefined>>;
  everything: boolean;
}

const printedKey = (message: string): string => fold(firstLine(message).trim().slice(0, 500));

/** What the agents have recorded, so that the same occurrence on the console is not counted again. */
export class RecordedMessages {
  private readonly processes = new Map<number | undefined, Recorded>();

  add({ pid, thread }: Origin, message: string): void {
    const { messages } = this.of(pid);
    const key = printedKey(message);
    messages.set(key, (messages.get(key) ?? new Set<number | undefined>()).add(thread));
  }

  /** The agent is dropping messages at a limit, and the console must not bring them back. */
  addEverything({ pid }: Origin): void {
    this.of(pid).everything = true;
  }

  /** An unknown process or thread matches any. */
  has({ pid, thread }: Origin, message: string): boolean {
    const key = printedKey(message);
    const candidates = pid === undefined ? [...this.processes.values()] : [this.processes.get(pid)];
    return candidates.some((recorded) => {
      const threads = recorded?.messages.get(key);
      return recorded?.everything || (threads && (thread === undefined || threads.has(thread)));
    });
  }

  forget({ pid }: Origin): void {
    this.processes.delete(pid);
  }

  private of(pid: number | undefined): Recorded {
    let recorded = this.processes.get(pid);
    if (!recorded) {
      this.processes.set(pid, (recorded = { messages: new Map(), everything: false }));
      if (this.processes.size > MOST_PROCESSES) this.processes.delete(this.processes.keys().next().value);
    }
    return recorded;
  }
}
