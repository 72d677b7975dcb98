// What a package does that raises a warning, in a form that can be looked for in other releases.
import { posix } from 'node:path';
import type { Node } from '@babel/types';
import { deprecationOf } from '../../guidance/catalogue';
import type { PackageFiles } from '../../project/installed';
import { Code } from '../../syntax/code';
import { Guards } from '../../syntax/guards';
import { isFunction, lastNameOf } from '../../syntax/nodes';
import type { Contents } from '../registry/release';
import type { Problem } from '../types';
import { earlyDefinitions, missingExportIn } from './cycles';
import { allCodeOf, loadedFilesOf } from './loadedFiles';
import {
  patternOfExpression,
  patternOfRemoval,
  patternOfSubject,
  type Match,
  type Pattern,
  type Presence,
} from './usePatterns';
import { contextOf, expressionAt } from './callShape';

const LONGEST_PARSED = 10 * 1024 * 1024;

/** What counts against another package: the use in any statement, or only in one like the statement that warned. */
export type Suspicion = 'any use' | 'a copy';

export interface Use {
  readonly label: string;
  /** In a release of the package at fault. */
  presenceIn(release: Contents): Presence;
  /** Whether another package has it too, in a form that is known to warn. It may have been moved there. */
  isIn(other: Contents, suspicion?: Suspicion): boolean;
  /** Any package that has it raises the warning just by being loaded. */
  readonly isLoad?: boolean;
}

/** The line that warned, by its file's path within the package. */
export interface Offence {
  readonly name: string;
  readonly line: number;
  readonly column: number;
}

/** A way to look for the use counts only if it finds it in the installed release, which is known to have it. */
export function useOf(
  { code, message, removedApi }: Pick<Problem, 'code' | 'message' | 'removedApi'>,
  offence: Offence | undefined,
  installed: Contents,
): Use {
  const isFound = (use: Use | undefined): use is Use => use?.presenceIn(installed) === 'present';
  const inManifest = manifestUse(code);
  if (isFound(inManifest)) return inManifest;

  const { subject = '', replacement = '' } = deprecationOf(code) ?? {};
  const replacements = replacement.match(/\b\w+\.[\w.]*\w|\bURL\b/g) ?? [];
  const file = offence && parsed(installed.files, offence.name);
  const node = offence && file && expressionAt(file, offence.line, offence.column);
  const options = {
    context: node && contextOf(node, file),
    // If a fallback is what ran, then the test before it proves nothing.
    replacements: node && isFallback(node, file, replacements) ? [] : replacements,
    isDeepImport: offence !== undefined && !loadedCodeOf(installed).includes(offence.name),
  };

  const patterns = [removedApi && patternOfRemoval(removedApi), patternOfSubject(subject)];
  const asSuch = patterns.map((pattern) => (pattern ? codeUse(pattern, options) : undefined)).find(isFound);
  if (asSuch) return asSuch;

  const neighbours = (word: string) =>
    withWords(installed.files, allCodeOf(installed.files), [word]).flatMap(
      (name) => parsed(installed.files, name) ?? [],
    );
  const expression = node && patternOfExpression(node, file, neighbours);
  const asWritten = expression && codeUse(expression, options);
  if (!isFound(asWritten)) return opaqueUse(offence && installed.files.read(offence.name));
  const missing = missingExportIn(message);
  return missing === undefined || !offence
    ? asWritten
    : earlyRead(missing, offence.name, asWritten, installed);
}

/**
 * A read from a module that has not finished loading ends also when that module sets the property sooner. It warns
 * for when its file is loaded, so the same read in another file is harmless.
 */
function earlyRead(property: string, file: string, use: Use, installed: Contents): Use {
  const definitionsIn = (release: Contents) =>
    withWords(release.files, loadedCodeOf(release), [property])
      .flatMap((name) => parsed(release.files, name) ?? [])
      .flatMap((code) => earlyDefinitions(code, property)).length;
  const before = definitionsIn(installed);
  function withThatFileAlone({ files, manifest }: Contents): Contents {
    if (!files.names.includes(file)) return { files, manifest };
    return { files: { ...files, names: [file] }, manifest: { main: file } };
  }
  return {
    ...use,
    label: `an early read of ${use.label}`,
    presenceIn: (release) =>
      definitionsIn(release) > before ? 'gone' : use.presenceIn(withThatFileAlone(release)),
  };
}

/** A release often keeps the old call for old Nodes: `Buffer.from ? Buffer.from(x) : new Buffer(x)`. */
function isFallback(node: Node, code: Code, replacements: readonly string[]): boolean {
  return guardsFor(replacements, code)?.isBehindTest(node) === true || isInPolyfill(node, code, replacements);
}

/** `if (!Safer.from) Safer.from = function () { … }` defines a replacement only where there is none. */
function isInPolyfill(node: Node, code: Code, replacements: readonly string[]): boolean {
  return code.outwardFrom(node).some((each) => {
    if (each.type !== 'AssignmentExpression' || !isFunction(each.right)) return false;
    const isReplacement = replacements.some((api) => api.endsWith(`.${lastNameOf(each.left)}`));
    return isReplacement && Guards.of(each.left, code).isBehindTest(each);
  });
}

/** A file that tests for a replacement anywhere may be there to stand in for it, as safe-buffer is. */
const mayBeShim = (code: Code, replacements: readonly string[]) =>
  guardsFor(replacements, code)?.isTestedAnywhere === true;

function guardsFor(replacements: readonly string[], code: Code): Guards | undefined {
  // Packages such as safe-buffer pass a global on.
  const isReplacement = (meaning: string) => replacements.some((api) => `.${meaning}`.endsWith(`.${api}`));
  return replacements.length > 0 ? new Guards(code, isReplacement) : undefined;
}

function parsed(files: PackageFiles, name: string): Code | undefined {
  const text = files.read(name);
  return text === undefined || text.length > LONGEST_PARSED ? undefined : Code.parse(text, name);
}

function withWords(files: PackageFiles, names: readonly string[], words: readonly string[]): string[] {
  return names.filter((name) => {
    const text = files.read(name);
    return text === undefined || words.some((word) => text.includes(word));
  });
}

function loadedCodeOf({ files, manifest }: Contents, withAll = false): string[] {
  const { names, isOpenEnded } = loadedFilesOf(files, manifest);
  return [...new Set([...names, ...(isOpenEnded || withAll ? allCodeOf(files) : [])])];
}

function codeUse(
  pattern: Pattern,
  options: { context?: string; replacements: readonly string[]; isDeepImport: boolean },
): Use {
  const { label, words, isLoad } = pattern;
  const liveMatches = (code: Code) =>
    pattern.matchesIn(code).filter(({ node }) => !isFallback(node, code, options.replacements));

  return {
    label,
    isLoad,
    presenceIn(release) {
      let presence: Presence = 'gone';
      for (const name of withWords(release.files, loadedCodeOf(release, options.isDeepImport), words)) {
        const code = parsed(release.files, name);
        const matches = code && liveMatches(code);
        if (matches?.some((match) => match.presence === 'present')) return 'present';
        // A file that cannot be parsed may have it.
        if (matches?.length !== 0) presence = 'changed';
      }
      return presence;
    },
    isIn({ files, manifest }, suspicion) {
      function warns({ node, presence }: Match, code: Code): boolean {
        if (presence !== 'present') return false;
        if (isLoad) return !code.outwardFrom(node).some(isFunction);
        const isAlike = suspicion !== 'a copy' || contextOf(node, code) === options.context;
        return isAlike && !mayBeShim(code, options.replacements);
      }
      return withWords(files, loadedFilesOf(files, manifest).names, words).some((name) => {
        const code = parsed(files, name);
        return code !== undefined && liveMatches(code).some((match) => warns(match, code));
      });
    },
  };
}

/** Node's resolver warns of a `main` that names no file (DEP0128), or in a module, not the whole name (DEP0151). */
function manifestUse(code: string | undefined): Use | undefined {
  if (code !== 'DEP0128' && code !== 'DEP0151') return undefined;
  function isFaulty({ files, manifest: { main, exports, type } }: Contents): boolean {
    const ends = code === 'DEP0128' ? ['', '.js', '.json', '.node', '/index.js'] : [''];
    const namesFile =
      typeof main === 'string' && ends.some((end) => files.names.includes(posix.normalize(main + end)));
    return (
      exports === undefined && !namesFile && (code === 'DEP0128' ? main !== undefined : type === 'module')
    );
  }
  return {
    label: 'a "main" that names no file',
    presenceIn: (release) => (isFaulty(release) ? 'present' : 'gone'),
    isIn: () => false,
  };
}

/** Where the use cannot be made out, only a release with the very same file is known to have it. */
function opaqueUse(text: string | undefined): Use {
  const hasSameFile = ({ files }: Contents) =>
    text !== undefined && allCodeOf(files).some((name) => files.read(name) === text);
  return {
    label: 'the code that warned',
    presenceIn: (release) => (hasSameFile(release) ? 'present' : 'changed'),
    isIn: hasSameFile,
  };
}
