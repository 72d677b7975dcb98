// Makes one plan of the remedies of all warnings: the least change for each, and one step for each package.
import { titleOf } from '../search/labels';
import { includes, withoutIncluded } from '../search/merge';
import type { Change, Remedy } from '../types';
import { planOwnCode } from './ownCode';
import { STILL_THERE } from './trials';
import { isBreaking, type Advice, type Finding, type Left, type Plan, type Step } from './types';

/** Steps are carried out in this order. */
const KINDS: readonly Step['kind'][] = ['edit', 'breakingEdit', 'update', 'upgrade', 'override', 'patch'];

export interface Situation {
  readonly findings: readonly Finding[];
  readonly remediesOf: (finding: Finding) => readonly Remedy[];
  /** Why the steps that were tried for a warning were undone. */
  readonly failuresOf: (finding: Finding) => readonly string[];
  /** Why the user does not want a change, if they do not. */
  readonly objectionTo: (kind: Step['kind'], subject: string, finding: Finding) => string | undefined;
}

interface Choice {
  readonly finding: Finding;
  readonly remedy: Remedy;
  readonly change: Change;
}

export function planFor(situation: Situation): Plan {
  const { findings, failuresOf } = situation;
  const untried = findings.filter((finding) => failuresOf(finding).length === 0);
  const ownCode = planOwnCode(untried, situation.objectionTo);
  const choices = findings.flatMap((finding) => allowedChoices(finding, situation)[0] ?? []);
  const merged = choices.map((choice) => joinedToUpgrade(choice, choices, situation));
  const waiting = merged.filter((choice) => merged.some((other) => hasToWait(choice, other)));
  const steps = [...ownCode.steps, ...packageSteps(merged.filter((choice) => !waiting.includes(choice)))];

  const left = findings
    .filter((finding) => !steps.some((step) => step.findings.includes(finding)))
    .map((finding): Left => {
      const later = waiting.find((choice) => choice.finding === finding);
      const advice = later ? adviceToWait(later) : ownCode.advice.get(finding);
      return { finding, ...(advice ?? adviceOn(finding, situation)) };
    });
  return { steps: steps.sort((a, b) => KINDS.indexOf(a.kind) - KINDS.indexOf(b.kind)), left };
}

/** Least change first. With no lock file, no undo could bring back the versions that are installed. */
function possibleChoices(finding: Finding, { remediesOf }: Situation): Choice[] {
  return remediesOf(finding).flatMap((remedy) =>
    remedy.change?.installation.hasLockFile && !remedy.obstacle
      ? { finding, remedy, change: remedy.change }
      : [],
  );
}

const allowedChoices = (finding: Finding, situation: Situation) =>
  possibleChoices(finding, situation).filter(
    ({ change, remedy }) => !situation.objectionTo(change.kind, remedy.package, finding),
  );

/** Of a warning's remedies, one that another warning's upgrade includes costs nothing more. */
function joinedToUpgrade(choice: Choice, choices: readonly Choice[], situation: Situation): Choice {
  const upgrades = choices.filter(({ change }) => change.kind === 'upgrade');
  const isIncluded = ({ remedy }: Choice) => upgrades.some((upgrade) => includes(upgrade.remedy, remedy));
  return allowedChoices(choice.finding, situation).find(isIncluded) ?? choice;
}

/** An override or a patch is made for the packages as they are now, so none above it may change in the same round. */
function hasToWait({ finding, change, remedy }: Choice, other: Choice): boolean {
  if (change.kind !== 'override' && change.kind !== 'patch') return false;
  const names = finding.problem?.chain.map(({ name }) => name) ?? [];
  const above = names.slice(0, names.indexOf(remedy.package));
  if (other.remedy.package === remedy.package)
    return change.kind === 'patch' && other.change.kind !== 'patch';
  return other.change.kind !== 'patch' && above.includes(other.remedy.package);
}

function packageSteps(choices: readonly Choice[]): Step[] {
  return [...new Set(choices.map(({ remedy }) => remedy.package))].map((subject) => {
    const own = choices.filter(({ remedy }) => remedy.package === subject);
    const remedies = withoutIncluded(own.map(({ remedy }) => remedy));
    const kinds = own.map(({ change }) => change.kind);
    return {
      kind: kinds.find(isBreaking) ?? 'update',
      subject,
      title: [...new Set(remedies.map(actionOf))].join('; '),
      findings: own.map(({ finding }) => finding),
      remedies,
    };
  });
}

/** A run will tell, so a guess is named as what it does. */
const actionOf = (remedy: Remedy) => titleOf({ ...remedy, kind: remedy.change?.kind ?? remedy.kind });

const adviceToWait = ({ remedy }: Choice): Advice => ({
  reason: 'Another step changes a package that leads to it, and may end it too.',
  next: `If it is still there in the next round: ${actionOf(remedy)}.`,
});

function adviceOn(finding: Finding, situation: Situation): Advice {
  const { reason, next } = finding.problem
    ? adviceOnPackage(finding, situation)
    : adviceOnOwn(finding, situation);
  return { reason: [...situation.failuresOf(finding), reason].join(' ').trim(), next };
}

function adviceOnOwn(finding: Finding, { failuresOf, objectionTo }: Situation): Advice {
  const objection = finding.ownCall && objectionTo('edit', finding.ownCall.file, finding);
  return {
    ...finding.advice,
    reason: failuresOf(finding).length > 0 ? '' : (objection ?? finding.advice.reason),
  };
}

function adviceOnPackage(finding: Finding, situation: Situation): Advice {
  const remedies = situation.remediesOf(finding);
  const [unwanted] = possibleChoices(finding, situation);
  if (unwanted) {
    const { change, remedy } = unwanted;
    return {
      reason: situation.objectionTo(change.kind, remedy.package, finding) ?? '',
      next:
        remedy.kind === 'unknown'
          ? `Try this, which only a run can judge: ${actionOf(remedy)}.`
          : `${actionOf(remedy)}.`,
    };
  }
  if (remedies.some(({ change, obstacle }) => change && !obstacle))
    return {
      reason: 'The project has no lock file, so a change of dependencies could not be undone.',
      next: 'Install with a lock file, and try again.',
    };

  const verdict = remedies.find(({ change }) => !change);
  // A change with which the warning stayed is no advice.
  const unusable = remedies.find(({ obstacle }) => obstacle && !obstacle.endsWith(`${STILL_THERE}.`));
  const reason = verdict?.evidence ?? '';
  if (verdict?.hasFailed) return { reason, next: 'Try again once that is settled.' };
  if (!unusable) return { reason, next: lastResortFor(finding) };
  const wasTried = situation.failuresOf(finding).includes(unusable.obstacle ?? '');
  return wasTried
    ? { reason: '', next: `${actionOf(unusable)} by hand, and adapt your code to it.` }
    : {
        reason: `A change ${unusable.kind === 'unknown' ? 'may' : 'would'} end it, but: ${unusable.obstacle}`,
        next: `Settle that, and then: ${actionOf(unusable)}.`,
      };
}

function lastResortFor({ problem }: Finding): string {
  if (problem?.breaksOn === undefined)
    return 'Report it to the package, replace the package, or mute the warning.';
  return problem.inside?.file.endsWith('.node')
    ? `Build the addon again on Node ${problem.breaksOn}, as with npm rebuild. One build cannot serve both Nodes.`
    : 'Change your code, or report it to the package, or replace the package.';
}
