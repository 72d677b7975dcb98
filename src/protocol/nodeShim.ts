// A shell can replace NODE_OPTIONS where no agent sees it, as in `NODE_OPTIONS=--experimental-vm-modules jest`.
// So the command puts a `node` of its own first on the PATH of whatever is not Node. That script adds the
// preload again, takes itself off the PATH, and becomes the real Node.
import { isNodeProgram } from './nodeOptions';

export const shimFolderIn = (recordFolder: string): string => `${recordFolder}/bin`;

const isShell = (file: string) => /(?:^|\/)(?:[bd]?a|[kz])?sh$/.test(file);

/** The PATH for a program that is about to start, or undefined where the shim is of no use or would do harm. */
export function pathWithShim(
  recordFolder: string,
  program: string,
  env: Readonly<Record<string, string | undefined>>,
): string | undefined {
  // A node.cmd would end any batch file that calls it.
  if (process.platform === 'win32' || !env.PATH || isNodeProgram(program)) return undefined;
  // The shim is a shell script, and some shells drop a variable with a name such as INPUT_NODE-VERSION.
  const hasOddName = Object.keys(env).some((name) => /\W/.test(name));
  if (hasOddName && !isShell(program)) return undefined;
  const shim = shimFolderIn(recordFolder);
  return [shim, ...env.PATH.split(':').filter((folder) => folder !== shim)].join(':');
}
