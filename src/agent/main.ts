// The entry of the agent's bundle: preloaded on launch, and evaluated into the process on attach.
import { HANDLE } from '../protocol/channel';
import type * as AgentModule from './agent';
import type * as InspectModule from './inspect';

const key = Symbol.for(HANDLE);
const { node, bun, deno } = process.versions;

try {
  if (!bun && !deno && parseInt(node, 10) >= 18 && !(key in process)) {
    /* eslint-disable @typescript-eslint/no-require-imports -- on another runtime, none of this may run */
    const { Agent } = require('./agent') as typeof AgentModule;
    const { shelf } = require('./inspect') as typeof InspectModule;
    /* eslint-enable @typescript-eslint/no-require-imports */
    const agent = new Agent();
    Object.defineProperty(process, key, { value: Object.assign(agent.request.bind(agent), { shelf }) });
    agent.preload();
  }
  if (typeof __filename === 'string') Reflect.deleteProperty(require.cache, __filename);
} catch {
  // The program runs without us, and the console source covers what it prints.
}
