// The line that runs a typed command again in its own shell, with more NODE_OPTIONS for that command alone.
import * as path from 'node:path';
import { fishWord, posixWord, powerShellWord } from '../../protocol/shellWords';

export interface Repeat {
  readonly line: string;
  readonly options: string;
  /** The folder to go back to, if the shell has left it. */
  readonly cwd?: string;
}

/** `eval` gives the variable to the whole line, and keeps the shell's aliases and functions. */
const withEval =
  (quote: (text: string) => string, existing: string) =>
  ({ line, options, cwd }: Repeat) => {
    const run = `NODE_OPTIONS=${quote(options)}" ${existing}" eval ${quote(line)}`;
    return cwd === undefined ? run : `cd ${quote(cwd)} && ${run}`;
  };

function inPowerShell({ line, options, cwd }: Repeat): string {
  const steps = [
    ...(cwd === undefined ? [] : [`Set-Location -LiteralPath ${powerShellWord(cwd)}`]),
    `$env:NODE_OPTIONS = ${powerShellWord(options)} + " $saved"`,
    `Invoke-Expression ${powerShellWord(line)}`,
  ];
  return `& { $saved = $env:NODE_OPTIONS; try { ${steps.join('; ')} } finally { $env:NODE_OPTIONS = $saved } }`;
}

const inPosixShell = withEval(posixWord, '${NODE_OPTIONS-}');

const SHELLS = new Map(
  Object.entries({
    bash: inPosixShell,
    gitbash: inPosixShell,
    zsh: inPosixShell,
    fish: withEval(fishWord, '$NODE_OPTIONS'),
    pwsh: inPowerShell,
    powershell: inPowerShell,
  }),
);

/** `shell` is a name or a path. Undefined for a shell that is not known. */
export function lineToRepeat(shell: string, repeat: Repeat): string | undefined {
  const name = path.win32
    .basename(shell)
    .toLowerCase()
    .replace(/\.exe$/, '');
  return SHELLS.get(name)?.(repeat);
}
