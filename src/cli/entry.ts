// The file that a shell starts. It stays small, as it is the only part of the command that no cache can spare V8.
import * as path from 'node:path';
import { stateFolder } from '../records/agentFile';
import { runBundle } from './codeCache';

/** As in main.ts. */
const MISUSE = 2;

runBundle(path.join(__dirname, 'command.js'), {
  cacheFolder: () => path.join(stateFolder(), 'cache'),
  // The cache holds the functions that have run. After `--help` or a misuse, it would lack most of them.
  isWorthSaving: (exitCode) =>
    exitCode !== MISUSE && process.argv.slice(2).some((word) => !word.startsWith('-')),
});
