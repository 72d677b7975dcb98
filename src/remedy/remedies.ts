// Finds the changes of dependencies that end a warning. docs/remedies.md explains the search.
import type { InstalledPackages, Package } from '../locate/types';
import { patchFor } from './change/patch';
import { stepsFor } from './change/steps';
import { majorLineOf } from './manifests';
import { projectOf, type Project } from './project';
import { Registry } from './registry/registry';
import { settingsOf, type ManagerSettings } from './registry/settings';
import { Case } from './search/case';
import { evidenceAgainst, evidenceFor, type Standard } from './search/evidence';
import { Judge } from './search/judge';
import { findOverride, findUpdate, findUpgrade, type Option } from './search/options';
import { SearchFailure, type Inquiry, type Problem, type Remedy } from './types';

export interface Surroundings {
  readonly installed: InstalledPackages;
  readonly signal: AbortSignal;
  readonly onProgress: (text: string) => void;
}

/** The remedies of each problem, least change first. Never rejects: a failure is a remedy of the kind `unknown`. */
export async function findRemedies(
  { problems, draftFolder }: Inquiry,
  surroundings: Surroundings,
): Promise<Remedy[][]> {
  const { installed, signal, onProgress } = surroundings;
  const sources = new Map<string, { settings: ManagerSettings; registry: Registry }>();

  async function sourceFor(project: Project) {
    const settings = sources.get(project.root)?.settings ?? (await settingsOf(project, signal));
    const source = sources.get(project.root) ?? {
      settings,
      registry: new Registry(settings.npmrc, signal, onProgress),
    };
    sources.set(project.root, source);
    return source;
  }

  async function answer(problem: Problem): Promise<Remedy[]> {
    const [direct, culprit] = [problem.chain[0], problem.chain.at(-1)] as [Package, Package];
    const cancelled = [failed(culprit, new SearchFailure('The search was cancelled.'))];
    try {
      onProgress(`Reading ${culprit.name}`);
      const project = await projectOf(problem, direct, installed);
      const { settings, registry } = await sourceFor(project);
      const subject = new Case(problem, project, settings, registry, installed);
      const remedies = await remediesOf(subject, () =>
        patchFor(subject, installed.filesOf(culprit), draftFolder),
      );
      return signal.aborted ? cancelled : remedies;
    } catch (error) {
      return signal.aborted ? cancelled : [failed(culprit, error)];
    }
  }

  const answers: Remedy[][] = [];
  for (const problem of problems) answers.push(await answer(problem));
  await Promise.all([...sources.values()].map(({ registry }) => registry.dispose()));
  return answers;
}

function failed({ name }: { readonly name: string }, error: unknown): Remedy {
  const evidence = error instanceof SearchFailure ? error.message : `The search failed: ${String(error)}`;
  return { kind: 'unknown', package: name, evidence, hasFailed: true };
}

async function remediesOf(subject: Case, findPatch: () => Remedy | undefined): Promise<Remedy[]> {
  const { culprit, accomplices, chain, registry } = subject;
  for (const member of chain)
    if (subject.isFromRegistry(member)) registry.releasesOf(member.name).catch(() => undefined);

  const failures: unknown[] = [];
  const isUsable = ({ obstacle }: Remedy) => obstacle === undefined;
  const sure = await search(subject, { spared: [], acceptsChange: false }, failures);
  const unusable = sure.filter((remedy) => !isUsable(remedy));
  const withFailure = (remedies: Remedy[]) => [
    ...remedies,
    ...failures.slice(0, 1).map((error) => failed(culprit, error)),
  ];
  if (sure.some(isUsable)) return [...withFailure(sure.filter(isUsable)), ...unusable];

  // A package that is not on the way to the culprit may never be loaded, and then its use does not matter.
  const spared = accomplices.filter((member) => !chain.includes(member));
  const partial =
    spared.length > 0
      ? (await search(subject, { spared, acceptsChange: false }, failures)).filter(isUsable)
      : [];
  if (partial.length > 0) return [...withFailure(partial), ...unusable];

  const patch = findPatch();
  const patches = patch ? [patch] : [];
  const guesses = (await search(subject, { spared, acceptsChange: true }, failures))
    .filter(isUsable)
    .slice(0, 1);
  if (failures.length > 0 || guesses.length > 0)
    return [...withFailure([...patches, ...guesses]), ...unusable];

  const { isSure, evidence } = await evidenceAgainst(subject, unusable.length > 0);
  return [...patches, { kind: isSure ? 'none' : 'unknown', package: culprit.name, evidence }, ...unusable];
}

/** An update makes the other two needless. One of them can fail, on a private package say, and leave the other. */
async function search(subject: Case, standard: Standard, failures: unknown[]): Promise<Remedy[]> {
  const { culprit, accomplices } = subject;
  const suspects = [culprit, ...accomplices.filter((member) => !standard.spared.includes(member))];
  const judge = new Judge(subject, suspects, standard.acceptsChange);
  const attempt = (find: typeof findUpdate) =>
    find(subject, judge).catch((error: unknown) => void failures.push(error));

  const update = await attempt(findUpdate);
  const others =
    update && !update.obstacle ? [] : await Promise.all([findUpgrade, findOverride].map(attempt));
  return [update, ...others].flatMap((option) => (option ? remedyOf(option, subject, standard) : []));
}

function remedyOf(option: Option, subject: Case, standard: Standard): Remedy {
  const { kind, release, obstacle } = option;
  const installed = kind === 'upgrade' ? subject.direct : subject.overridden;
  return {
    kind: standard.acceptsChange ? 'unknown' : kind,
    package: release.name,
    version: release.version,
    isMajor: kind !== 'update' && majorLineOf(release.version) !== majorLineOf(installed.version),
    evidence: evidenceFor(option, subject, standard),
    obstacle,
    change: { cwd: subject.project.root, steps: stepsFor(option, subject) },
  };
}
