// Find a Fix: the user has chosen a remedy, and it is the whole plan.
import { titleOf } from '../search/labels';
import { whyNotChange } from './offLimits';
import type { Trials } from './trials';
import type { ChosenRemedy, Finding, Plan, Step } from './types';

/** Why the remedy cannot be carried out, as the end of a sentence. */
export function obstacleTo({ remedy: { change } }: ChosenRemedy, boundary: string): string | undefined {
  if (!change?.installation.hasLockFile)
    return 'the project has no lock file, so a change of dependencies could not be undone';
  return whyNotChange(boundary, change)?.replace(/\.$/, '');
}

export function planOfOne({ remedy, culprit, names }: ChosenRemedy, trials: Trials): Plan {
  const isMeant = ({ problem }: Finding) =>
    problem?.chain.at(-1)?.name === culprit && names.includes(problem.code ?? problem.type);
  const findings = trials.current.findings.filter(isMeant);
  if (trials.kept.length + trials.undone.length > 0) {
    const reason = (finding: Finding) => [...new Set(Object.values(trials.failuresOf(finding)))].join(' ');
    return {
      steps: [],
      left: findings.map((finding) => ({ finding, reason: reason(finding), next: 'Find a Fix again.' })),
    };
  }
  const kind = remedy.change?.kind ?? 'update';
  const step: Step = {
    kind,
    subject: remedy.package,
    title: titleOf({ ...remedy, kind }),
    findings,
    remedies: [remedy],
  };
  return { steps: [step], left: [] };
}
