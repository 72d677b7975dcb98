// The entry of the agent's bundle: preloaded on launch, and evaluated into the process on attach.
import { HANDLE } from '../../protocol/channel';
import type * as StartModule from './start';

const key = Symbol.for(HANDLE);
const { node, bun, deno } = process.versions;

try {
  if (!bun && !deno && parseInt(node, 10) >= 18 && !(key in process)) {
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- on another runtime, none of it may run
    (require('./start') as typeof StartModule).start(key);
  }
  if (typeof __filename === 'string') Reflect.deleteProperty(require.cache, __filename);
} catch {
  // The program runs without us, and the console source covers what it prints.
}
