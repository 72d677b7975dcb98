import { dependencyChain, type Package } from '../project/packages';
import type { Project } from '../project/project';
import { UNSETTLED_AWAIT } from '../protocol/messages';
import { isSecondOfPair, textOfPair } from '../protocol/pairs';
import { Clues, type LocateRequest } from './clues/clues';
import { leadingMention } from './clues/mentions';
import { quotesMessage } from './clues/messageText';
import { framesInside, isIn, type Frames } from './frames/frameOrder';
import { placeOf } from './frames/sourceFrames';
import { leakOf } from './listeners/leak';
import { withUnparsedModule } from './removals/assertions';
import { breakageOf, type Confirmed } from './removals/breakage';
import type { Blame } from './rules/blame';
import { blameOf } from './rules/blameRules';
import { SITE_RULES, type FoundSite } from './rules/siteRules';
import { storyOf } from './story';
import { NOWHERE, type Location } from './types';

/** Finds a warning's site, and then the package at fault. docs/whose-line.md explains both. */
export function locate(project: Project, request: LocateRequest): Location {
  if (isSecondOfPair(request)) return { ...NOWHERE, isDismissed: true };
  const text = textOfPair(request);
  // The words of an error would mislead the rules that read a message.
  return text
    ? { text, ...locateAlone(project, { ...request, ...text, message: '' }) }
    : locateAlone(project, request);
}

function locateAlone(project: Project, request: LocateRequest): Location {
  const clues = withUnparsedModule(new Clues(project, request));
  const removal = breakageOf(clues);
  if (removal === 'dismissed') return { ...NOWHERE, isDismissed: true };
  if (!removal) {
    const byStack = locationOf(clues);
    return { ...byStack, ...leakOf(clues, byStack) };
  }
  const location = locationOf(cluesOf(removal, clues));
  const tool = location.blameRule === 'failedHere' ? toolOf(clues) : undefined;
  return { ...location, ...removal, breakage: { ...removal.breakage, tool }, raisedAt: undefined };
}

/** The user's own dependency that the process was started by, such as a test runner. */
function toolOf(clues: Clues): Package | undefined {
  const { entryOwner, declarations } = clues;
  const [direct] = typeof entryOwner === 'object' ? dependencyPath(clues, [entryOwner]) : [];
  return declarations.some((each) => each.package.folder === direct?.folder) ? direct : undefined;
}

/** The words of an error would mislead the rules that read a message. They get ours, which may name an option. */
function cluesOf({ breakage, text }: Confirmed, clues: Clues): Clues {
  const { project, request } = clues;
  const isFlag = breakage.api?.startsWith('--') === true;
  if (!breakage.hasCrashed && !isFlag) return clues;
  if (request.message === UNSETTLED_AWAIT) return clues;
  if (breakage.api === undefined) return new Clues(project, { ...request, ...text, message: '' });
  return new Clues(project, { ...request, ...text, stack: { ...request.stack, suspicion: undefined } });
}

function locationOf(clues: Clues): Location {
  const finding = firstSite(clues);
  const { rule, site, note, starting = [] } = finding;
  const inside = [...clues.inside, ...framesInside(starting)];
  const shown = [...clues.frames, ...starting.map((frame) => ({ ...frame, async: true }))];
  return {
    ...blame(clues, finding, inside),
    ...storyOf(clues),
    rule,
    site,
    note,
    raisedAt: raisingPlace(clues, finding),
    frames: shown.filter(
      ({ kind }, index) => (kind !== 'node' && (kind !== 'generated' || rule === 'generated')) || index === 0,
    ),
  };
}

function firstSite(clues: Clues): FoundSite {
  for (const rule of SITE_RULES) {
    const finding = rule(clues);
    if (finding) return finding;
  }
  return { rule: 'none' };
}

function blame(clues: Clues, finding: FoundSite, inside: Frames): Blame {
  const found = blameOf({ clues, inside, siteRule: finding.rule, siteChain: finding.chain });
  const chain = finding.chain ?? dependencyPath(clues, found.chain);
  const frame = inside.find((each) => isIn(each, chain.at(-1)));
  return { ...found, chain, inside: found.inside ?? (frame && placeOf(frame)) };
}

/** From one of the user's own dependencies to the package at fault. Where none is declared to lead there, the stack's order. */
function dependencyPath(clues: Clues, onStack: readonly Package[]): readonly Package[] {
  const culprit = onStack.at(-1);
  if (!culprit) return onStack;
  const { files } = clues.project;
  const evidence = clues.evidenceWith(onStack);
  return (
    leadingMention(files, clues.imports, evidence)?.chain ??
    leadingMention(files, clues.declarations, evidence)?.chain ??
    dependencyChain(files, onStack.slice(0, 1), culprit, evidence) ??
    onStack
  );
}

/** Undefined where a line of the user's only passes on the messages of others, which then have nothing in common. */
function raisingPlace({ inside, frames, request }: Clues, { site }: FoundSite): string | undefined {
  const frame = inside[0] ?? frames[0];
  const isHelper = frame?.kind === 'user' && !quotesMessage(site?.call ?? '', request.message, 2);
  return frame && !isHelper ? `${frame.file}:${frame.line}:${frame.column}` : undefined;
}
