// The entry of the agent's bundle: preloaded on launch, and evaluated into the process on attach.
// scripts/buildAgent.js names each file that is required here.
/* eslint-disable @typescript-eslint/no-require-imports -- each part loads only once it is needed */
import { HANDLE } from '../protocol/channel';
import type * as AgentModule from './agent';
import type * as OldNodeModule from './preload/oldNode';
import type * as StartModule from './preload/start';

const key = Symbol.for(HANDLE);
const { node, bun, deno } = process.versions;
let runsElsewhere = false;

try {
  if (!bun && !deno && parseInt(node, 10) >= 18 && !(key in process)) {
    const { start } = require('./preload/start') as typeof StartModule;
    runsElsewhere = start(key, (setting) => new (require('./agent') as typeof AgentModule).Agent(setting));
  } else if (parseInt(node, 10) < 18) {
    (require('./preload/oldNode') as typeof OldNodeModule).reportUnwatched();
  }
  if (typeof __filename === 'string') Reflect.deleteProperty(require.cache, __filename);
} catch {
  // The program runs without us, and the console source covers what it prints.
}

// Only a throw keeps Node from going on to the program. environment/relaunch.ts catches it.
if (runsElsewhere) throw new Error('The program runs in a child of this process.');
