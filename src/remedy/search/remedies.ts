// Finds the changes of dependencies that end a warning. docs/fix.md explains the search.
import type { Package } from '../../project/packages';
import { answerTo, failed } from './answer';
import { patchFor } from './patch';
import { declarationFor, dependentOf } from '../managers/dependent';
import { adapterOf } from '../managers/adapters';
import { detectManager } from '../managers/detect';
import { openProject, type ProjectTools, type Surroundings } from '../managers/projectTools';
import { Facts } from './facts';
import { SearchFailure, type Inquiry, type Problem, type Remedy } from '../types';

/** The remedies of each problem, least change first. Never rejects: a failure is a remedy of the kind `unknown`. */
export async function findRemedies(
  { problems, draftFolder }: Inquiry,
  surroundings: Surroundings,
): Promise<Remedy[][]> {
  const { installed, signal, onProgress } = surroundings;
  const projects = new Map<string, Promise<ProjectTools>>();

  async function toolsFor(workspace: string): Promise<ProjectTools> {
    const detected = await detectManager(workspace);
    const { folder } = detected;
    const tools = projects.get(folder) ?? openProject(folder, adapterOf(detected), surroundings);
    projects.set(folder, tools);
    return tools;
  }

  async function answer(problem: Problem): Promise<Remedy[]> {
    const [direct, culprit] = [problem.chain[0], problem.chain.at(-1)] as [Package, Package];
    const cancelled = [failed(culprit.name, new SearchFailure('The search was cancelled.'))];
    try {
      onProgress(`Reading ${culprit.name}`);
      const declaration = declarationFor(problem, direct, installed);
      const tools = await toolsFor(declaration.folder);
      const facts = new Facts(problem, dependentOf(declaration, tools.catalogFile), tools, installed);
      const remedies = await answerTo(facts, () => patchFor(facts, installed.filesOf(culprit), draftFolder));
      return signal.aborted ? cancelled : remedies;
    } catch (error) {
      return signal.aborted ? cancelled : [failed(culprit.name, error)];
    }
  }

  const answers = await Promise.all(problems.map(answer));
  await Promise.allSettled([...projects.values()].map(async (tools) => (await tools).registry.dispose()));
  return answers;
}
