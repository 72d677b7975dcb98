// What the user should know of a step that was kept, beside the warnings that it ended.
import { firstFew } from '../../protocol/plainText';
import { changesOf, isBreaking, type Effects, type Observation, type Step } from './types';

const MOST_NAMED = 5;

export function remarksOn(step: Step, { moved, lockFormats }: Effects, run: Observation): string[] {
  return [
    ...new Set(step.remedies.flatMap(({ caveats = [] }) => caveats)),
    ...othersMoved(moved.filter((name) => !namesOf(step, step.subject).includes(name))),
    ...lockFormats.map(
      ({ file, from = '?', to = '?' }) => `The format of ${file} changed from version ${from} to ${to}.`,
    ),
    ...untested(step, run).map(
      (name) => `The command never loaded ${name}, so it has not tested this change.`,
    ),
  ];
}

function othersMoved(names: readonly string[]): string[] {
  if (names.length === 0) return [];
  const count = `${names.length} other ${names.length === 1 ? 'package' : 'packages'}`;
  return [`It also added, removed or moved ${count}: ${firstFew(names, MOST_NAMED)}.`];
}

/** The package that a breaking step changes, and the parent of an override, which has to work with it. */
function untested(step: Step, { loaded }: Observation): string[] {
  if (!isBreaking(step.kind) || step.edit || !loaded) return [];
  const parents = changesOf([step]).flatMap(({ kind, place }) => (kind === 'override' ? place : []));
  return [step.subject, ...parents].filter((name) => !namesOf(step, name).some((each) => loaded.has(each)));
}

/** A package can be installed under another name. */
function namesOf({ findings }: Step, name: string): string[] {
  const copies = findings.flatMap(({ problem }) => problem?.chain ?? []).filter((each) => each.name === name);
  return [name, ...copies.map(({ installedAs }) => installedAs)];
}
