import { ENV, type Request } from '../../protocol/channel';
import type * as AgentModule from '../agent';
import { mayUse } from './builtins';
import { joinCommand } from './command';
import { Hooks } from './hooks';

/**
 * This folder is all that a program with no warnings runs. The rest of the agent is carried as text,
 * which V8 need not parse until a hook has something for it (see esbuild.js).
 */
export function start(key: symbol): void {
  const launch = process.env[ENV.launch];
  const named = launch || process.env[ENV.terminal];
  const folder = named && mayUse(named) ? named : undefined;
  const command = folder && !launch ? joinCommand(folder) : undefined;

  let agent: AgentModule.Agent | undefined;
  function load(): AgentModule.Agent {
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- it loads on first use
    return (agent ??= new (require('../agent') as typeof AgentModule).Agent(hooks, folder, command));
  }
  const hooks: Hooks = new Hooks((isNeeded) => {
    try {
      return (isNeeded ? load() : agent)?.observer;
    } catch {
      // The stack may be all but full. The next warning tries again.
      return undefined;
    }
  });

  Object.defineProperty(process, key, { value: (request: Request) => load().request(request) });
  if (!folder) return;
  hooks.install();
  // Beside a debugger's own start-up, the rest of the agent costs nothing.
  if (process.noDeprecation || 'VSCODE_INSPECTOR_OPTIONS' in process.env) load();
}
