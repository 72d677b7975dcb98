import * as path from 'node:path';
import { isArchived } from '../../project/archives';
import type { Package } from '../../project/packages';
import type { Project } from '../../project/project';
import { isInNodeModules, isInternal, isModuleUrl, type Excerpt, type Frame } from '../../protocol/frames';
import type { Place } from '../../syntax/sites';
import type { TextFile } from '../../syntax/textFile';
import { isBuildOutput, sourceAround } from './bundles';
import { findExcerpt } from './excerpts';
import { sourceMapOf } from './sourceMaps';
import { sourceCandidates } from './sourcePaths';

export interface SourceFrame extends Place {
  /** `generated` is a build's output that no map leads out of. `other` is code with no file, such as a `vm` script. */
  readonly kind: 'user' | 'package' | 'node' | 'generated' | 'other';
  /** For generated code, the file of the user's that it was made from, if the bundle says. */
  readonly source?: string;
  readonly name?: string;
  readonly package?: Package;
  readonly async?: boolean;
  /** The line that ran is no longer in the file. */
  readonly changed?: boolean;
  /** A loader or a bundler compiled the file, so the position is not one in the file. */
  readonly compiled?: boolean;
  /** Why the frame could not be taken back to its source. */
  readonly note?: string;
}

/** Copies and checkouts write files in any order, a moment apart. */
const CLOCK_SLACK_MS = 2000;

/** Takes a frame back to the source that the user can open, and says whose that is. */
export function sourceFrameOf(project: Project, frame: Frame): SourceFrame {
  const { line, column, name } = frame;
  if (isInternal(frame.file)) return { kind: 'node', file: frame.file, line, column, name };

  const file = project.pathOf(frame.file);
  const inMemory = frame.original && fromSource(project, frame.original, file && path.dirname(file));
  if (inMemory) return { ...inMemory, name };
  if (file === undefined) {
    // A bundle that evaluates each module names its source in a URL, even where it has no map.
    const named =
      frame.excerpt && frame.file.includes('://')
        ? fromSource(project, { ...frame, source: frame.file }, undefined)
        : undefined;
    if (named && !named.changed) return { ...named, name };
    const source = isModuleUrl(frame.file) ? resolveSource(project, frame.file, undefined) : undefined;
    const isOwn = source !== undefined && project.ownerOf(source) === 'user';
    return { kind: isOwn ? 'generated' : 'other', file: frame.file, line, column, name, source };
  }

  const ran = placed(project, { file, line, column }, frame.excerpt);
  if (frame.unplaced && ran.kind === 'user') {
    const text = project.files.read(file);
    return { ...ran, name, [frame.unplaced]: true, kind: text && isBuildOutput(text) ? 'generated' : 'user' };
  }
  const generated = frame.mapped || ran.kind === 'package' ? undefined : project.files.read(file);
  return { ...(generated && !ran.changed ? mapped(project, ran, generated, frame.excerpt) : ran), name };
}

export function resolveSource(
  project: Project,
  source: string,
  base: string | undefined,
): string | undefined {
  const candidates = sourceCandidates(source, base, project.context).flatMap((c) => project.pathOf(c) ?? []);
  // A bundled package need not be installed here to be named.
  return candidates.find((candidate) => project.files.isFile(candidate)) ?? candidates.find(isInNodeModules);
}

function mapped(
  project: Project,
  ran: SourceFrame,
  generated: TextFile,
  excerpt: Excerpt | undefined,
): SourceFrame {
  const map = sourceMapOf(project.files, generated);
  const shown = (why: string) => ({
    ...ran,
    note: `The source map of ${path.basename(ran.file)} ${why}, so this is the generated file.`,
  });
  const unmapped = (why?: string) => {
    const isBuilt = isBuildOutput(generated) || (typeof map === 'object' && !original);
    const frame = why ? shown(why) : ran;
    return isBuilt ? inBundle(project, frame, generated) : frame;
  };
  const original = typeof map === 'object' ? map.originalOf(ran) : undefined;
  if (typeof map !== 'object') return unmapped(map);

  const source = original && fromSource(project, original, map.folder);
  if (!source) return unmapped(original ? 'names a source that is missing' : 'has nothing for this line');
  return !original.excerpt && isOutdated(project, source, generated, excerpt)
    ? { ...source, changed: true }
    : source;
}

/** Code that no map leads out of is a package's if the bundle labels it so, and is never the user's own line. */
function inBundle(project: Project, frame: SourceFrame, bundle: TextFile): SourceFrame {
  const source = sourceAround(project, bundle, frame.line);
  const owner = source === undefined ? undefined : project.ownerOf(source);
  if (source !== undefined && typeof owner === 'object') {
    return { kind: 'package', package: owner, file: source, line: 1, column: 1, compiled: true };
  }
  return frame.kind === 'user' ? { ...frame, kind: 'generated', source } : frame;
}

/** A map without its sources' text cannot show an edit, but an edited line loses the name that was called. */
function isOutdated(
  project: Project,
  source: Place,
  generated: TextFile,
  excerpt: Excerpt | undefined,
): boolean {
  const file = project.files.read(source.file);
  if (!file || file.modified < generated.modified + CLOCK_SLACK_MS) return false;
  const called = /^[\w$]{3,}/.exec(excerpt?.[1] ?? '')?.[0];
  return called !== undefined && called !== 'require' && !file.lines[source.line - 1]?.includes(called);
}

function fromSource(project: Project, original: NonNullable<Frame['original']>, base: string | undefined) {
  const { source, line, column, excerpt } = original;
  const file = resolveSource(project, source, base);
  return file === undefined ? undefined : placed(project, { file, line, column }, excerpt);
}

function placed(project: Project, place: Place, excerpt: Excerpt | undefined): SourceFrame {
  const owner = project.ownerOf(place.file);
  if (typeof owner === 'object')
    return { ...place, kind: 'package', package: owner, archived: isArchived(place.file) || undefined };
  const text = owner === 'user' ? project.files.read(place.file) : undefined;
  if (!text) return { ...place, kind: 'other' };

  const file = isInNodeModules(place.file)
    ? (project.pathOf(project.files.real(place.file)) ?? place.file)
    : place.file;
  const isThere = place.line >= 1 && place.line <= text.lines.length;
  const now = excerpt ? findExcerpt(text.lines, place, excerpt) : isThere ? place : undefined;
  return { ...place, ...now, file, kind: 'user', changed: now ? undefined : true };
}

/** Undefined if the frame's position is not one in its file. */
export function placeOf({ file, line, column, archived, compiled }: SourceFrame): Place | undefined {
  return compiled ? undefined : { file, line, column, archived };
}
