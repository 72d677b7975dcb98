// The rules of docs/whose-line.md, one for one. The first that finds something decides.
import * as path from 'node:path';
import { UNSETTLED_AWAIT } from '../protocol/messages';
import { authorOf, blameOf, type Verdict } from './blame';
import { siteAt, siteOf, siteOfNode } from './callRange';
import { leadingMention, type Mention } from './dependencies';
import type { Evidence } from './evidence';
import { namedFiles, quotedWord, variableIn } from './messageText';
import { dependencyChain } from './packages';
import { toPath } from './paths';
import { sourceFrameOf } from './sourceFrames';
import { importTest, packagesOf, startingStack, userFrameOf, type Frames } from './stacks';
import type { Location, Package } from './types';
import { onlyUseOf, setsVariable, topLevelAwaits } from './uses';
import { witnessOf } from './witness';

/** What a rule has found. Beyond the site, it may know more than the stack does. */
export interface Finding extends Pick<Location, 'rule' | 'site' | 'note'> {
  /** The async stack that led to the site. */
  readonly starting?: Frames;
  /** Whose problem it is, where the rule settles that. */
  readonly verdict?: Verdict;
  /** The dependencies from the site to the package at fault. */
  readonly chain?: readonly Package[];
}

type SiteRule = (evidence: Evidence) => Finding | undefined;

export const SITE_RULES: readonly SiteRule[] = [
  unsettledAwait,
  namedFile,
  quotedOption,
  setVariable,
  staticImport,
  innermostFrame,
  asyncFrame,
  leadingImport,
  leadingDependency,
  mentionOfCaller,
  buildOutput,
];

const OWN: Verdict = { whose: 'own', chain: [] };

function unsettledAwait(evidence: Evidence): Finding | undefined {
  const { request, frames, project } = evidence;
  if (request.message !== UNSETTLED_AWAIT || frames[0]?.kind === 'package') return undefined;
  // The place that Node printed, if the editor could read that.
  const printed = userFrameOf(frames);
  const files = printed ? [project.files.read(printed.file)] : evidence.ownCode.files;
  const awaits = files.flatMap((file) => (file ? topLevelAwaits(file) : []));
  const onLine = awaits.filter(({ line }) => line === printed?.line);
  const [site, ...others] = onLine.length > 0 ? onLine : awaits;
  const exact = onLine.find(({ column }) => column === printed?.column);
  if (exact ?? (site && others.length === 0)) return { rule: 'await', site: exact ?? site, verdict: OWN };
  return { rule: 'none', note: 'It is one of several top-level awaits. Node prints which as it exits.' };
}

function namedFile(evidence: Evidence): Finding | undefined {
  const { project, request, frames } = evidence;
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
    return { rule: 'subject', site, verdict: useOfAuthor(evidence) ?? OWN };
  }
  return undefined;
}

function quotedOption(evidence: Evidence): Finding | undefined {
  const word = quotedWord(evidence.request.message);
  const verdict = word === undefined ? undefined : useOfAuthor(evidence);
  const site = word && verdict && onlyUseOf(word, evidence.ownCode.files);
  if (!site) return undefined;
  // A call that holds the word is not later than it.
  const isInCall = innermostFrame(evidence)?.site?.call.includes(word);
  return isInCall ? undefined : { rule: 'word', site, verdict };
}

function setVariable(evidence: Evidence): Finding | undefined {
  const name = variableIn(evidence.request.message);
  if (name === undefined) return undefined;
  const setting = evidence.ownCode.files.filter((file) => setsVariable(file, name));
  const site = onlyUseOf(name, setting);
  return site && { rule: 'word', site, verdict: useOfAuthor(evidence) ?? OWN };
}

function staticImport(evidence: Evidence): Finding | undefined {
  if (!evidence.mayBeStaticImport) return undefined;
  const { inside, request, frames } = evidence;
  const isCause = packagesOf(inside).length === 0 && importTest(inside, request.message);
  const builtin = isCause && evidence.ownCode.imports.find(({ specifier }) => isCause(specifier));
  if (builtin) return { rule: 'import', site: siteOfNode(builtin.file, builtin.node) };
  return userFrameOf(frames) && leadingImport(evidence);
}

function innermostFrame(evidence: Evidence): Finding | undefined {
  return userLineIn(evidence, evidence.frames, 'frame');
}

function asyncFrame(evidence: Evidence): Finding | undefined {
  const onStack = packagesOf(evidence.inside);
  const innermost = onStack.at(-1);
  function leadsHere(called: Package | undefined): boolean {
    if (!innermost) return true;
    if (!called) return false;
    const isOnStack = onStack.some(({ folder }) => folder === called.folder);
    return isOnStack || dependencyChain(evidence.project.files, [called], innermost) !== undefined;
  }
  const stacks = (evidence.request.stack.async ?? []).map((frames) => evidence.resolve(frames));
  const starting = startingStack(stacks, leadsHere);
  const found = starting && userLineIn(evidence, starting, 'async');
  return found && { ...found, starting };
}

function leadingImport(evidence: Evidence): Finding | undefined {
  return mentionOf(evidence, 'import', suspects(evidence).chain);
}

function leadingDependency(evidence: Evidence): Finding | undefined {
  return mentionOf(evidence, 'dependency', suspects(evidence).chain);
}

/** Where no dependency is declared to lead to the package, one that was seen to call it, or to warn of it. */
function mentionOfCaller(evidence: Evidence): Finding | undefined {
  const { chain, raiser } = suspects(evidence);
  const callers = chain.map((_, length) => chain.slice(0, length)).reverse();
  for (const onStack of [...callers, ...(raiser ? [[raiser]] : [])]) {
    const found = mentionOf(evidence, 'import', onStack) ?? mentionOf(evidence, 'dependency', onStack);
    if (found) return { rule: found.rule, site: found.site };
  }
  return undefined;
}

function buildOutput({ frames, project }: Evidence): Finding | undefined {
  const frame = frames.find(({ kind, changed }) => kind === 'generated' && !changed);
  const file = frame && project.files.read(frame.file);
  return file && { rule: 'generated', site: siteAt(file, frame), note: frame.note };
}

function userLineIn({ project }: Evidence, frames: Frames, rule: 'frame' | 'async'): Finding | undefined {
  const frame = userFrameOf(frames);
  const file = frame && project.files.read(frame.file);
  if (!file) return undefined;
  if (frame.compiled) return { rule: 'compiled' };
  return frame.changed ? { rule: 'changed' } : { rule, site: siteAt(file, frame), note: frame.note };
}

const suspects = (evidence: Evidence) => blameOf(evidence.inside, true, witnessOf(evidence));

function useOfAuthor(evidence: Evidence): Verdict | undefined {
  const author = authorOf(evidence.inside, witnessOf(evidence));
  return author && { whose: 'feature', chain: [author] };
}

function mentionOf(
  evidence: Evidence,
  rule: 'import' | 'dependency',
  onStack: readonly Package[],
): Finding | undefined {
  if (onStack.length === 0) return undefined;
  const mentions: readonly Mention[] = rule === 'import' ? evidence.imports : evidence.declarations;
  const found = leadingMention(evidence.project.files, mentions, onStack);
  return found && { rule, site: found.mention.site(), chain: found.chain };
}
