// Finds the changes of dependencies that end a warning. docs/remedies.md explains the search.
import type { InstalledPackages, Package } from '../locate/types';
import { answerTo, failed } from './answer';
import { patchFor } from './change/patch';
import { projectOf, type Project } from './project';
import { Registry } from './registry/registry';
import { settingsOf, type ManagerSettings } from './registry/settings';
import { Case } from './search/case';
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
    const known = sources.get(project.root);
    if (known) return known;
    const settings = await settingsOf(project, signal);
    const source = { settings, registry: new Registry(settings.npmrc, signal, onProgress) };
    sources.set(project.root, source);
    return source;
  }

  async function answer(problem: Problem): Promise<Remedy[]> {
    const [direct, culprit] = [problem.chain[0], problem.chain.at(-1)] as [Package, Package];
    const cancelled = [failed(culprit.name, new SearchFailure('The search was cancelled.'))];
    try {
      onProgress(`Reading ${culprit.name}`);
      const project = await projectOf(problem, direct, installed);
      const { settings, registry } = await sourceFor(project);
      const subject = new Case(problem, project, settings, registry, installed);
      const remedies = await answerTo(subject, () =>
        patchFor(subject, installed.filesOf(culprit), draftFolder),
      );
      return signal.aborted ? cancelled : remedies;
    } catch (error) {
      return signal.aborted ? cancelled : [failed(culprit.name, error)];
    }
  }

  const answers: Remedy[][] = [];
  for (const problem of problems) answers.push(await answer(problem));
  await Promise.all([...sources.values()].map(({ registry }) => registry.dispose()));
  return answers;
}
