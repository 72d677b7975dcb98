// A trial reads what its runs print, and passes that on.
import { spawnSync, type ChildProcess } from 'node:child_process';
import * as fs from 'node:fs';
import { Socket } from 'node:net';
import * as path from 'node:path';
import type { Readable } from 'node:stream';
import { StringDecoder } from 'node:string_decoder';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Streams } from '../child';
import { newTemporaryFolder } from '../launch';

/** How long to wait for more, where a process that the command has left behind holds its output open. */
const LEFT_OPEN_MS = 1000;

// Whoever reads the output that we pass on may have gone, as `head` does.
process.stdout.on('error', () => undefined);

interface Pipe {
  readonly reading: Readable;
  readonly writing: number;
}

export class OutputReading {
  /** No run gets any input, as only the first could have it. */
  readonly stdio: Streams;
  private readonly pipes = namedPipes();
  private streams: readonly Readable[] = [];

  constructor(
    private readonly newReader: () => (chunk: string) => void,
    private readonly isShown: boolean,
  ) {
    this.stdio = ['ignore', this.pipes?.[0]?.writing ?? 'pipe', this.pipes?.[1]?.writing ?? 'pipe'];
  }

  follow({ stdout, stderr }: ChildProcess): void {
    for (const { writing } of this.pipes ?? []) fs.closeSync(writing);
    this.streams =
      this.pipes?.map(({ reading }) => reading) ?? [stdout, stderr].flatMap((each) => each ?? []);
    this.streams.forEach((stream, index) => {
      const [read, decoder] = [this.newReader(), new StringDecoder()];
      stream.on('data', (bytes: Buffer) => {
        if (this.isShown) (index === 0 ? process.stdout : process.stderr).write(bytes);
        read(decoder.write(bytes));
      });
    });
  }

  /** Once the command has ended. */
  async finish(): Promise<void> {
    const open = this.streams.filter(({ destroyed }) => !destroyed);
    const closed = open.map((stream) => new Promise((resolve) => stream.once('close', resolve)));
    await Promise.race([Promise.all(closed), sleep(LEFT_OPEN_MS, undefined, { ref: false })]);
    for (const stream of open) (stream as Partial<Socket>).unref?.();
  }
}

/** Node's own pipes are sockets, on which a script's `> /dev/stderr` fails. */
function namedPipes(): Pipe[] | undefined {
  if (process.platform === 'win32') return undefined;
  const folder = newTemporaryFolder();
  const files = ['stdout', 'stderr'].map((name) => path.join(folder, name));
  if (spawnSync('mkfifo', files).status !== 0) return undefined;
  return files.map((file) => {
    const fd = fs.openSync(file, fs.constants.O_RDONLY | fs.constants.O_NONBLOCK);
    const writing = fs.openSync(file, 'w');
    return { reading: new Socket({ fd, writable: false }), writing };
  });
}
