// The file that a shell starts. It stays small, as it is the only part of the command that no cache can spare V8.
import * as path from 'node:path';
import { stateFolder } from '../records/agentFile';
import { runBundle } from './codeCache';

runBundle(path.join(__dirname, 'command.js'), {
  cacheFolder: () => path.join(stateFolder(), 'cache'),
  // The cache holds the functions that have run. One that `--help` had written would lack most of them.
  maySave: process.argv.includes('--'),
});
