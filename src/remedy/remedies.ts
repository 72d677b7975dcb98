// Finds the changes of dependencies that end a warning. docs/remedies.md explains the search.
import type { InstalledPackages } from '../project/installed';
import type { Package } from '../project/packages';
import { answerTo, failed } from './answer';
import { patchFor } from './change/patch';
import { dependentOf, type Dependent } from './dependent';
import { managerConfigOf, type ManagerConfig } from './registry/managerConfig';
import { Registry } from './registry/registry';
import { Facts } from './search/facts';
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
  const sources = new Map<string, { config: ManagerConfig; registry: Registry }>();

  async function sourceFor(dependent: Dependent) {
    const known = sources.get(dependent.root);
    if (known) return known;
    const config = await managerConfigOf(dependent, signal);
    const source = { config, registry: new Registry(config.npmrc, signal, onProgress) };
    sources.set(dependent.root, source);
    return source;
  }

  async function answer(problem: Problem): Promise<Remedy[]> {
    const [direct, culprit] = [problem.chain[0], problem.chain.at(-1)] as [Package, Package];
    const cancelled = [failed(culprit.name, new SearchFailure('The search was cancelled.'))];
    try {
      onProgress(`Reading ${culprit.name}`);
      const dependent = await dependentOf(problem, direct, installed);
      const { config, registry } = await sourceFor(dependent);
      const facts = new Facts(problem, dependent, config, registry, installed);
      const remedies = await answerTo(facts, () => patchFor(facts, installed.filesOf(culprit), draftFolder));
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
