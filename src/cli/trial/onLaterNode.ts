// Has a command run on another Node than the one that it would find.
import * as fs from 'node:fs';
import * as path from 'node:path';
import { isNodeProgram } from '../../protocol/nodeOptions';
import { keyIn } from '../../records/environment';
import type { LaterNode } from '../../upgrade/types';
import type { Options } from '../options';
import { newTemporaryFolder } from '../launch';

/** They are replaced along with Node. */
const COMPANIONS = ['npm', 'npx'];
/** When a package manager has started us, these name its Node. */
const NODE_VARIABLES = ['NODE', 'npm_node_execpath'];

export function commandOn(node: LaterNode, [program, ...args]: Options['command']): Options['command'] {
  return [isNodeProgram(program) ? node.path : program, ...args];
}

export function environmentOn(node: LaterNode, env: NodeJS.ProcessEnv): NodeJS.ProcessEnv {
  const key = keyIn(env, 'PATH');
  const named = NODE_VARIABLES.filter((name) => name in env).map((name) => [name, node.path] as const);
  return {
    ...env,
    ...Object.fromEntries(named),
    [key]: `${folderWith(node)}${path.delimiter}${env[key] ?? ''}`,
  };
}

/** The Node's own folder may hold other programs, which should not come first. Windows lets few users make links. */
function folderWith(node: LaterNode): string {
  const home = path.dirname(node.path);
  if (process.platform === 'win32') return home;
  const folder = newTemporaryFolder();
  fs.symlinkSync(node.path, path.join(folder, 'node'));
  for (const name of COMPANIONS)
    if (fs.existsSync(path.join(home, name))) fs.symlinkSync(path.join(home, name), path.join(folder, name));
  return folder;
}
