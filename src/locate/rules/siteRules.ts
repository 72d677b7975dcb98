// The rules of docs/whose-line.md, one for one. The first that finds something decides.
import * as path from 'node:path';
import { dependencyChain, type Package } from '../../project/packages';
import { toPath } from '../../project/paths';
import { UNSETTLED_AWAIT } from '../../protocol/messages';
import { topLevelAwaits } from '../../syntax/awaits';
import { entriesAt, siteOfRegion } from '../../syntax/json';
import { siteAt, siteOf, siteOfNode, type Site } from '../../syntax/sites';
import { onlyUseOf, setsVariable } from '../../syntax/words';
import { authorshipOf } from '../clues/callers';
import type { Clues } from '../clues/clues';
import { packageThatSetsVariable } from '../clues/valueSources';
import { leadingMention, type Mention } from '../clues/mentions';
import { namedFiles, quotedWord, variableIn } from '../clues/messageText';
import { findOption, findVariable, nodeOptionOf } from '../clues/nodeOptions';
import { resolutionOf } from '../clues/resolution';
import { findSetting } from '../clues/setters';
import { importTest, packagesOf, startingStack, userFrameOf, type Frames } from '../frames/frameOrder';
import { sourceFrameOf } from '../frames/sourceFrames';
import type { Rule } from './blame';
import { blameOf } from './blameRules';

/** What a rule has found. Beyond the site, it may know more than the stack does. */
export interface FoundSite {
  readonly rule: Rule;
  readonly site?: Site;
  readonly note?: string;
  /** The async stack that led to the site. */
  readonly starting?: Frames;
  /** The dependencies from the site to the package at fault. */
  readonly chain?: readonly Package[];
}

type SiteRule = (clues: Clues) => FoundSite | undefined;

export const SITE_RULES: readonly SiteRule[] = [
  unsettledAwait,
  faultyManifest,
  resolvedImport,
  startingOption,
  namedFile,
  quotedOption,
  setVariable,
  startingVariable,
  staticImport,
  innermostFrame,
  asyncFrame,
  leadingImport,
  leadingDependency,
  mentionOfCaller,
  buildOutput,
];

function unsettledAwait(clues: Clues): FoundSite | undefined {
  const { request, frames, project } = clues;
  if (request.message !== UNSETTLED_AWAIT || frames[0]?.kind === 'package') return undefined;
  // The place that Node printed, if the editor could read that.
  const printed = userFrameOf(frames);
  const files = printed ? [project.files.read(printed.file)] : clues.ownCode.files;
  const awaits = files.flatMap((file) => (file ? topLevelAwaits(file) : []));
  const onLine = awaits.filter(({ line }) => line === printed?.line);
  const [site, ...others] = onLine.length > 0 ? onLine : awaits;
  const exact = onLine.find(({ column }) => column === printed?.column);
  if (exact ?? (site && others.length === 0)) return { rule: 'await', site: exact ?? site };
  return { rule: 'none', note: 'It is one of several top-level awaits. Node prints which as it exits.' };
}

function faultyManifest(clues: Clues): FoundSite | undefined {
  const resolution = resolutionOf(clues);
  const file =
    resolution && !resolution.isSpecifierAtFault && clues.project.ownFile(resolution.manifest.file);
  if (!file) return undefined;
  const field = entriesAt(file).find(({ name }) => name === resolution.field);
  return { rule: 'subject', site: siteOfRegion(field ?? { file, offset: 0, text: file.lines[0] ?? '' }) };
}

function resolvedImport(clues: Clues): FoundSite | undefined {
  const { importer, written } = resolutionOf(clues) ?? {};
  // A `require` is on the stack.
  return importer && written && userLineIn(clues, [written], 'import');
}

function startingOption(clues: Clues): FoundSite | undefined {
  const option = nodeOptionOf(clues.request);
  const isUsersCall = option?.enablesFeature && clues.callers[0]?.kind === 'user';
  const found =
    option && !isUsersCall ? findSetting(clues, (setter) => findOption(setter, option)) : undefined;
  return found && { rule: 'option', site: siteOfRegion(found) };
}

function namedFile(clues: Clues): FoundSite | undefined {
  // The first path in a message of the resolver need not be the one at fault.
  if (resolutionOf(clues)) return undefined;
  const { project, request, frames } = clues;
  const cwd = request.origin.cwd ?? project.context.cwd;
  for (const { name, line } of namedFiles(request.message)) {
    const absolute = toPath(name) ?? (cwd && path.resolve(cwd, name));
    // A file is at fault as it is on disk, whatever it was compiled from. Only V8 names a line as it ran.
    const frame =
      absolute && sourceFrameOf(project, { file: absolute, line, column: 1, mapped: request.type !== 'V8' });
    const file =
      frame && frame.kind === 'user' && !frame.changed ? project.files.read(frame.file) : undefined;
    if (!frame || !file) continue;
    // Its own line on the stack says more.
    if (userFrameOf(frames)?.file === frame.file && line === 1) return undefined;
    const site = siteOf(file, { line: frame.line, column: 1 }, file.lines[frame.line - 1] ?? '');
    return { rule: 'subject', site };
  }
  return undefined;
}

function quotedOption(clues: Clues): FoundSite | undefined {
  const word = quotedWord(clues.request.message);
  const site = word && authorshipOf(clues, clues.inside) && onlyUseOf(word, clues.ownCode.files);
  if (!site) return undefined;
  // A call that holds the word is not later than it.
  const isInCall = innermostFrame(clues)?.site?.call.includes(word);
  return isInCall ? undefined : { rule: 'word', site };
}

function setVariable(clues: Clues): FoundSite | undefined {
  const name = variableIn(clues.request.message);
  if (name === undefined) return undefined;
  const setting = clues.ownCode.files.filter((file) => setsVariable(file, name));
  const site = onlyUseOf(name, setting);
  return site && { rule: 'word', site };
}

function startingVariable(clues: Clues): FoundSite | undefined {
  const name = variableIn(clues.request.message);
  if (name === undefined || packageThatSetsVariable(clues, clues.inside)) return undefined;
  const found = findSetting(clues, (setter) => findVariable(setter, name));
  return found && { rule: 'option', site: siteOfRegion(found) };
}

function staticImport(clues: Clues): FoundSite | undefined {
  if (!clues.mayBeStaticImport) return undefined;
  const { inside, request, frames } = clues;
  const isCause = packagesOf(inside).length === 0 && importTest(inside, request.message);
  const builtin = isCause && clues.ownCode.imports.find(({ specifier }) => isCause(specifier));
  if (builtin) return { rule: 'import', site: siteOfNode(builtin.file, builtin.node) };
  return userFrameOf(frames) && leadingImport(clues);
}

function innermostFrame(clues: Clues): FoundSite | undefined {
  return userLineIn(clues, clues.frames, 'frame');
}

function asyncFrame(clues: Clues): FoundSite | undefined {
  const onStack = packagesOf(clues.inside);
  const innermost = onStack.at(-1);
  function leadsHere(called: Package | undefined): boolean {
    if (!innermost) return true;
    if (!called) return false;
    const isOnStack = onStack.some(({ folder }) => folder === called.folder);
    return isOnStack || dependencyChain(clues.project.files, [called], innermost) !== undefined;
  }
  const stacks = (clues.request.stack.async ?? []).map((frames) => clues.resolve(frames));
  const starting = startingStack(stacks, leadsHere);
  const found = starting && userLineIn(clues, starting, 'async');
  return found && { ...found, starting };
}

function leadingImport(clues: Clues): FoundSite | undefined {
  return mentionOf(clues, 'import', suspects(clues).chain);
}

function leadingDependency(clues: Clues): FoundSite | undefined {
  return mentionOf(clues, 'dependency', suspects(clues).chain);
}

/** Where no dependency is declared to lead to the package, one that was seen to call it, or to warn of it. */
function mentionOfCaller(clues: Clues): FoundSite | undefined {
  const { chain, raiser } = suspects(clues);
  const callers = chain.map((_, length) => chain.slice(0, length)).reverse();
  for (const onStack of [...callers, ...(raiser ? [[raiser]] : [])]) {
    const found = mentionOf(clues, 'import', onStack) ?? mentionOf(clues, 'dependency', onStack);
    if (found) return { rule: found.rule, site: found.site };
  }
  return undefined;
}

function buildOutput({ frames, project }: Clues): FoundSite | undefined {
  const frame = frames.find(({ kind, changed }) => kind === 'generated' && !changed);
  const file = frame && project.files.read(frame.file);
  return file && { rule: 'generated', site: siteAt(file, frame), note: frame.note };
}

function userLineIn({ project }: Clues, frames: Frames, rule: Rule): FoundSite | undefined {
  const frame = userFrameOf(frames);
  const file = frame && project.files.read(frame.file);
  if (!file) return undefined;
  if (frame.compiled) return { rule: 'compiled' };
  return frame.changed ? { rule: 'changed' } : { rule, site: siteAt(file, frame), note: frame.note };
}

/** Who would be blamed if a line of the user's were on the stack. */
const suspects = (clues: Clues) => blameOf({ clues, inside: clues.inside, siteRule: 'frame' });

function mentionOf(
  clues: Clues,
  rule: 'import' | 'dependency',
  onStack: readonly Package[],
): FoundSite | undefined {
  if (onStack.length === 0) return undefined;
  const mentions: readonly Mention[] = rule === 'import' ? clues.imports : clues.declarations;
  const found = leadingMention(clues.project.files, mentions, clues.evidenceWith(onStack));
  return found && { rule, site: found.mention.site(), chain: found.chain };
}
