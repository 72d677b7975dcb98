// A package ships tests, examples and builds for browsers, in which a use does no harm.
import { posix } from 'node:path';
import type { PackageFiles } from '../../project/installed';
import { targetsOf, type Manifest } from '../../project/manifests';

const CODE = /\.[cm]?js$/;
const NEVER_LOADED =
  /(?:^|\/)(?:(?:__)?tests?(?:__)?|spec|examples?|docs?|bench(?:marks?)?|fixtures|coverage)[/.]|\.(?:test|spec)\./i;
const BY_PATH =
  /(?:require\w*(?:\.resolve)?\s*\(|\bimport\s*\(|\bfrom|\bimport)\s*['"`](\.[^'"`\n]*)['"`](?!\s*\+)/gi;
const COMPUTED = /(?<![\w.$])(?:require|import)\s*\((?!\s*(?:'[^'\n]*'|"[^"\n]*"|`[^`$\n]*`)?\s*\))/;

export const isCodeFile = (name: string): boolean => CODE.test(name);

export const allCodeOf = ({ names }: PackageFiles): string[] =>
  names.filter((name) => isCodeFile(name) && !NEVER_LOADED.test(name));

export interface LoadedFiles {
  /** Those that the package's entry points lead to. */
  readonly names: readonly string[];
  /** One of them loads a file by a computed name, which may be any. */
  readonly isOpenEnded: boolean;
}

export function loadedFilesOf(files: PackageFiles, { main, exports, imports }: Manifest): LoadedFiles {
  const present = new Set(files.names);
  const resolve = (base: string) =>
    ['', '.js', '.cjs', '/index.js']
      .map((end) => posix.normalize(base + end))
      .find((name) => present.has(name));

  const declared = targetsOf([exports ?? main, imports], ['types', 'browser']).flatMap(
    (entry) => resolve(entry) ?? [],
  );
  const names = new Set(declared.length > 0 ? declared : ['index.js']);
  let isOpenEnded = false;
  for (const name of names) {
    const text = (!name.endsWith('.json') && files.read(name)) || '';
    isOpenEnded ||= COMPUTED.test(text);
    for (const [, specifier = ''] of text.matchAll(BY_PATH)) {
      const target = resolve(posix.join(posix.dirname(name), specifier));
      if (target !== undefined) names.add(target);
    }
  }
  return { names: [...names].filter((name) => present.has(name) && !name.endsWith('.json')), isOpenEnded };
}
