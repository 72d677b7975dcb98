// Node refuses a flag that it has removed before any agent can run. All that is left of that is its exit code.
import * as fs from 'node:fs';
import * as path from 'node:path';
import { spawnSync } from 'node:child_process';
import { isNodeProgram, nodeOptionsIn } from '../protocol/nodeOptions';
import { REMOVAL_TYPE, removalsBetween, majorOf } from '../protocol/removals';
import type { RunSink } from '../protocol/runs';
import type { Options } from './options';

const BAD_OPTION = 9;

interface Ended {
  readonly command: Options['command'];
  readonly cwd: string;
  readonly exitCode: number;
}

/** Reports the removed flags in the command, in NODE_OPTIONS, and in the script of package.json that the command names. */
export function reportRefusedFlags(sink: RunSink, { command, cwd, exitCode }: Ended): void {
  if (exitCode !== BAD_OPTION) return;
  const [packageScript, script = ''] = scriptNamedBy(command, cwd) ?? [];
  const options = [command.join(' '), process.env.NODE_OPTIONS ?? '', script].flatMap(nodeOptionsIn);
  const program = isNodeProgram(command[0]) ? command[0] : 'node';
  const { stdout } = spawnSync(program, ['--version'], {
    encoding: 'utf8',
    env: { ...process.env, NODE_OPTIONS: '' },
  }) as { stdout: string | null };
  const node = stdout?.trim() ?? '';

  for (const { id, kind } of removalsBetween(0, majorOf(node))) {
    if (kind !== 'flag' || !options.some((option) => option.split('=', 1)[0] === id)) continue;
    const stack = { frames: [], suspicion: { sighting: 'crash' } } as const;
    const origin = { node, cwd, packageScript };
    sink.report(
      { type: REMOVAL_TYPE, message: `bad option: ${id}`, stack, origin, source: 'agent' },
      { count: 1 },
    );
  }
}

function scriptNamedBy(command: readonly string[], cwd: string): [name: string, script: string] | undefined {
  try {
    const { scripts } = JSON.parse(
      fs.readFileSync(path.join(cwd, 'package.json'), 'utf8').replace(/^\uFEFF/, ''),
    ) as { scripts: Record<string, string> };
    return Object.entries(scripts).find(([name]) => command.slice(1).includes(name));
  } catch {
    // There is no package.json, or it has no scripts.
    return undefined;
  }
}
