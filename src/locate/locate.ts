import { blameOf, type Verdict } from './blame';
import { leadingMention } from './dependencies';
import { Evidence } from './evidence';
import { quotesMessage } from './messageText';
import { dependencyChain } from './packages';
import type { Project } from './project';
import { SITE_RULES, type Finding } from './siteRules';
import { framesInside, type Frames } from './stacks';
import type { Blame, LocateRequest, Location, Package } from './types';
import { witnessOf } from './witness';
import { yarnsOwnWarning } from './yarn';

/** Finds a warning's site, and then the package at fault. docs/whose-line.md explains both. */
export function locate(project: Project, request: LocateRequest): Location {
  const evidence = new Evidence(project, request);
  const finding = firstFinding(evidence);
  const { rule, site, note, starting = [] } = finding;
  const inside = [...evidence.inside, ...framesInside(starting)];
  const shown = [...evidence.frames, ...starting.map((frame) => ({ ...frame, async: true }))];
  return {
    ...(yarnsOwnWarning(request) ?? blame(evidence, finding, inside)),
    rule,
    site,
    note,
    raisedAt: raisingPlace(evidence, finding),
    frames: shown.filter(
      ({ kind }, index) => (kind !== 'node' && (kind !== 'generated' || rule === 'generated')) || index === 0,
    ),
  };
}

function firstFinding(evidence: Evidence): Finding {
  for (const rule of SITE_RULES) {
    const finding = rule(evidence);
    if (finding) return finding;
  }
  return { rule: 'none' };
}

function blame(evidence: Evidence, finding: Finding, inside: Frames): Blame {
  const verdict = finding.verdict ?? blameOf(inside, finding.rule !== 'none', witnessOf(evidence));
  const chain = finding.chain ?? dependencyPath(evidence, verdict);
  const frame = inside.find(({ package: owner }) => owner && owner.folder === chain.at(-1)?.folder);
  // Nobody can be using a package that only a dependency of theirs imports.
  const isIndirect = verdict.whose === 'feature' && finding.chain !== undefined && chain.length > 1;
  return {
    whose: isIndirect ? 'package' : verdict.whose,
    chain,
    raiser: verdict.raiser,
    inside:
      frame && !frame.compiled
        ? { file: frame.file, line: frame.line, column: frame.column, archived: frame.archived }
        : undefined,
  };
}

/** From one of the user's own dependencies to the package at fault. Where none is declared to lead there, the stack's order. */
function dependencyPath(evidence: Evidence, { chain: onStack }: Verdict): readonly Package[] {
  const culprit = onStack.at(-1);
  if (!culprit) return onStack;
  const { files } = evidence.project;
  return (
    leadingMention(files, evidence.imports, onStack)?.chain ??
    leadingMention(files, evidence.declarations, onStack)?.chain ??
    dependencyChain(files, onStack.slice(0, 1), culprit, onStack) ??
    onStack
  );
}

/** Undefined where a line of the user's only passes on the messages of others, which then have nothing in common. */
function raisingPlace({ inside, frames, request }: Evidence, { site }: Finding): string | undefined {
  const frame = inside[0] ?? frames[0];
  const isHelper = frame?.kind === 'user' && !quotesMessage(site?.call ?? '', request.message, 2);
  return frame && !isHelper ? `${frame.file}:${frame.line}:${frame.column}` : undefined;
}
