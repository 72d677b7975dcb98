// The changes that only a run can judge: the newest releases on the way to the package at fault, whatever their code.
import * as semver from 'semver';
import { majorLineOf } from '../registry/release';
import type { Facts } from './facts';
import type { Member } from './installedTree';
import { fitOf, seemsToFit } from './obstacles';
import { laterReleases, outOfRange, proposalOf, updateOption, type Option } from './options';
import { treeAfter } from './outcome';

const chainNames = ({ chain }: Facts) => chain.map(({ name }) => name);

/** Each package of the chain moves as far as its range allows. */
export async function newestInRange(facts: Facts): Promise<Option | undefined> {
  const all = await treeAfter(facts, proposalOf(facts, undefined, chainNames(facts)));
  // What only follows its parent need not be named.
  const moving = await Promise.all(
    facts.chain.map(async (member) => ((await hasNewerInRange(member, facts)) ? member.name : [])),
  );
  return updateOption(facts, proposalOf(facts, undefined, moving.flat()), all);
}

async function hasNewerInRange(member: Member, facts: Facts): Promise<boolean> {
  const declared = facts.declarationOf(member);
  const ancestors = facts.chain.slice(0, facts.chain.indexOf(member));
  const newest = declared && (await facts.newestFor(facts.withOverride(declared, ancestors)));
  return (
    newest !== undefined && semver.valid(member.version) !== null && semver.gt(newest.version, member.version)
  );
}

/** The user's own dependency moves past its range. */
export async function newestUpgrade(facts: Facts): Promise<Option | undefined> {
  const { direct } = facts;
  const releases = facts.isFromRegistry(direct) ? await laterReleases(direct, facts) : [];
  return replacement('upgrade', direct, outOfRange(direct, releases, facts), facts);
}

/** The package at fault moves past its parent's range. That is too rash for a release which still has the very same use. */
export async function newestOverride(facts: Facts): Promise<Option | undefined> {
  const { culprit, direct } = facts;
  if (culprit === direct || !facts.isFromRegistry(culprit)) return undefined;
  const releases = outOfRange(culprit, await laterReleases(culprit, facts), facts);
  const option = await replacement('override', culprit, releases, facts);
  const isSettled = option && facts.use.isLoad && (await facts.presenceIn(option.release)) === 'present';
  return isSettled ? undefined : option;
}

/** Where the newest major has broken the program, an earlier one may still mend a failure. */
function withoutFailedLines(releases: readonly Member[], { problem }: Facts): Member[] {
  const tried = releases.filter(({ name, version }) => problem.trials?.[`${name}@${version}`] !== undefined);
  const failedLines = new Set(tried.map(({ version }) => majorLineOf(version)));
  const untried = releases.filter(({ version }) => !failedLines.has(majorLineOf(version)));
  return problem.breaksOn !== undefined && untried.length > 0 ? untried : [...releases];
}

/** The newest release that the project can use or, if it can use none, the newest of all. */
async function replacement(
  kind: 'upgrade' | 'override',
  installed: Member,
  releases: readonly Member[],
  facts: Facts,
): Promise<Option | undefined> {
  const [newest, ...older] = withoutFailedLines(releases, facts).reverse();
  if (!newest) return undefined;
  const newestFit = await fitOf(newest, facts);
  const fits = newestFit.obstacle ? await Promise.all(older.map((each) => seemsToFit(each, facts))) : [];
  const release = older[fits.indexOf(true)] ?? newest;
  const proposal = proposalOf(facts, { installed, release }, chainNames(facts));
  const outcome = await treeAfter(facts, proposal);
  const refreshed = [...proposal.refreshed].filter((name) =>
    outcome.members.some((each) => each.name === name && !each.copy),
  );
  const fit = release === newest ? newestFit : await fitOf(release, facts);
  return { kind, release, replaces: installed, refreshed, outcome, ...fit };
}
