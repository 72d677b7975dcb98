import { builtin, existsSync } from '../preload/builtins';

const FLAG = /^--env-file(?:-if-exists)?(?:=(.*))?$/s;

/** The NODE_OPTIONS that Node would have taken from its `--env-file`s, had the environment had none. */
export function optionsInEnvFiles(execArgv: readonly string[]): string | undefined {
  const files = execArgv.flatMap((flag, index) => {
    const match = FLAG.exec(flag);
    return match ? (match[1] ?? execArgv[index + 1] ?? []) : [];
  });
  const values = files
    .filter((file) => existsSync(file))
    .map((file) => optionsIn(builtin('fs').readFileSync(file, 'utf8')));
  // A later file wins.
  return values.filter((value) => value !== undefined).at(-1);
}

function optionsIn(text: string): string | undefined {
  const { parseEnv } = builtin('util') as { parseEnv?: (text: string) => Record<string, string | undefined> };
  if (parseEnv) return parseEnv(text).NODE_OPTIONS;
  // Node 20.6 to 20.11 read env files, but do not lend their parser. It knew single lines alone.
  return /^NODE_OPTIONS=(["'`]?)(.*?)\1\r?$/m.exec(text)?.[2];
}
