// The entry of the locator's bundle. Parsing a large file or source map would stall the extension host.
import { parentPort, type MessagePort } from 'node:worker_threads';
import { Files } from '../project/files';
import { siteAt } from '../syntax/sites';
import { TextFile } from '../syntax/textFile';
import { startBatch } from './batch';
import type { LocateRequest } from './clues/clues';
import type { Reply } from './types';

// The command has no thread to spare, and loads this bundle in its own.
export { locateInThisThread } from './batch';

function serve(port: MessagePort): void {
  const log: string[] = [];
  const files = new Files((line) => log.push(line));

  // The thread starts with a run, so the parser is warm by the first warning.
  const sample = new TextFile('a.ts', 'const a = require("a"); if (a) new a.B({ c: [1] }, () => `${a}`);');
  siteAt(sample, { line: 1, column: 11 });

  port.on('message', (requests: readonly LocateRequest[]) => {
    const locations = requests.map(startBatch(files));
    port.postMessage({ locations, log: log.splice(0) } satisfies Reply);
  });
}

if (parentPort) serve(parentPort);
