// The file that a shell starts. It stays small, as it is the only part of the command that no cache can spare V8.
import { readBundle, runBundle } from './codeCache';

runBundle(readBundle('start'));
