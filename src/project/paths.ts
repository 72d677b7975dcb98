import * as path from 'node:path';
import type { RunContext } from '../protocol/runs';

const isWindowsPath = (file: string) => /^(?:[a-z]:[\\/]|\\\\)/i.test(file);
const withSlashes = (file: string) => file.replaceAll('\\', '/');

/** The program may run on another system than the editor, so a path's own form decides. */
const styleOf = (file: string) => (isWindowsPath(file) ? path.win32 : path.posix);

export function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/** The absolute path that a frame names, if it names one. Drive letters are lower case, as in VS Code. */
export function toPath(name: string): string | undefined {
  let file = name;
  const [, host, rest] = /^file:\/\/([^/]*)(\/[^?#]*)/i.exec(name) ?? [];
  if (rest !== undefined) {
    file = decoded(rest);
    if (host && host !== 'localhost') file = `\\\\${host}${file}`;
    else if (/^\/[a-z]:\//i.test(file)) file = file.slice(1);
  }
  if (!isWindowsPath(file)) return file.startsWith('/') ? path.posix.normalize(file) : undefined;
  return path.win32
    .normalize(file.replace(/^\\\\\?\\(?=[a-z]:)/i, ''))
    .replace(/^[A-Z]:/, (drive) => drive.toLowerCase());
}

/** Yarn runs a package with peers from `.yarn/__virtual__/NAME/N/rest`, which is `rest`, N folders above `.yarn`. */
export function withoutVirtual(file: string): string {
  const [, base, depth, rest = ''] =
    /^(.*)[\\/]__virtual__[\\/][^\\/]+[\\/](\d{1,2})(?:[\\/](.*))?$/.exec(file) ?? [];
  return base === undefined ? file : styleOf(file).join(base, '../'.repeat(Number(depth)), rest);
}

/** The part of `file` below `folder`, with forward slashes, or undefined if it is not in there. */
export function below(folder: string, file: string): string | undefined {
  const prefix = `${withSlashes(folder).replace(/\/$/, '')}/`;
  const whole = isWindowsPath(file) ? withSlashes(file) : file;
  const head = `${whole}/`.slice(0, prefix.length);
  const matches = isWindowsPath(folder) ? head.toLowerCase() === prefix.toLowerCase() : head === prefix;
  return matches ? whole.slice(prefix.length) : undefined;
}

export function moved(file: string, from: string, to: string): string | undefined {
  const rest = below(from, file);
  return rest === undefined ? undefined : styleOf(to).join(to, rest);
}

export function toLocal(file: string, { remoteRoot, localRoot }: RunContext): string {
  if (!remoteRoot || !localRoot) return file;
  // js-debug has mapped the links of console messages already.
  const isLocal = below(localRoot, file) !== undefined && below(localRoot, remoteRoot) === undefined;
  return isLocal ? file : (moved(file, remoteRoot, localRoot) ?? file);
}

/** `folder` and those above it, nearest first. */
export function ancestors(folder: string): string[] {
  const parent = styleOf(folder).dirname(folder);
  return parent === folder ? [folder] : [folder, ...ancestors(parent)];
}

/** The innermost package folder in a path. That makes pnpm's store and nested installs the same case. */
export function installedPackage(file: string): { folder: string; installedAs: string } | undefined {
  const match = /^(.*[\\/]node_modules[\\/]((?:@[^\\/]+[\\/])?[^\\/]+?))(?:\.[cm]?js$|[\\/]|$)/.exec(file);
  const [whole, folder, name] = match ?? [];
  if (!folder || !name || name.startsWith('.')) return undefined;
  return {
    folder: whole === file && /\.[cm]?js$/.test(file) ? file : folder,
    installedAs: withSlashes(name),
  };
}

/** The package in an import's specifier, unless that is a path. */
export function packageNameOf(specifier: string): string | undefined {
  return /^(?:@[^/]+\/)?[^./#][^/:]*(?=\/|$)/.exec(specifier)?.[0];
}

export const relativeTo = (folder: string, file: string): string =>
  path.relative(folder, file).split(path.sep).join('/');
