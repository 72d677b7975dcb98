import * as path from 'node:path';
import { COMMAND_VARIABLE } from '../protocol/channel';
import { refusesPreload } from '../protocol/nodeOptions';
import { pathWithShim } from '../protocol/nodeShim';
import { AgentFile } from '../records/agentFile';
import { keyIn, ourOptions, withOptions } from '../records/environment';
import { writeShim } from './nodeShim';
import { needsEveryTask, type Options } from './options';
import { CACHING_TOOLS } from './tools';

/** The environment in which the user's command runs, with its records going to `folder`. */
export function environmentFor(options: Options, folder: string): NodeJS.ProcessEnv {
  const { command, pendingDeprecations, target } = options;
  const key = keyIn(process.env, 'NODE_OPTIONS');
  const existing = process.env[key] ?? '';
  const agent = refusesPreload(command.join(' '), existing) ? undefined : agentFile();
  const ours = ourOptions(
    { agent, pendingDeprecations, target },
    { kind: 'terminal', folder, isCommand: true },
  );

  const env: NodeJS.ProcessEnv = {
    ...process.env,
    ...(needsEveryTask(options) &&
      Object.fromEntries(CACHING_TOOLS.map(({ variable }) => [variable, 'true']))),
    [key]: withOptions(existing, ours) || undefined,
    [COMMAND_VARIABLE]: undefined,
  };
  if (!agent || process.platform === 'win32') return env;
  writeShim(folder, ours);
  return { ...env, PATH: pathWithShim(folder, command[0], env) ?? env.PATH };
}

function agentFile(): string {
  const bundle = path.join(__dirname, 'agent.js');
  try {
    return new AgentFile(bundle).install();
  } catch {
    // Containers often have no home to write to. The copy matters only to a daemon that outlives this package.
    return bundle;
  }
}
