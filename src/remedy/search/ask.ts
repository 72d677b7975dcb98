// All of the search that a front end loads. The rest runs in a thread, from a bundle of its own.
import { Worker } from 'node:worker_threads';
import type { Location } from '../../locate/types';
import type { Origin } from '../../protocol/records';
import type { Inquiry, News, Problem, Remedy } from '../types';

interface Blamed extends Location, Pick<Problem, 'type' | 'code' | 'message'> {
  readonly origins: readonly Origin[];
}

export interface Asking {
  readonly bundle: string;
  readonly draftFolder?: string;
  readonly signal: AbortSignal;
  readonly onProgress: (text: string) => void;
}

/** Where the fault is not settled, no change of dependencies is advised. But one that ends a failure proves itself. */
export const isInsidePackage = ({ whose, chain, blameRule }: Location): boolean =>
  (whose === 'package' || blameRule === 'failedInside') && chain.length > 0;

export function problemOf(warning: Blamed, all: readonly Blamed[]): Problem {
  const { type, code, message, chain, inside, site, origins, breakage } = warning;
  const fromSamePackage = all.filter(
    (other) => isInsidePackage(other) && other.chain.at(-1)?.folder === chain.at(-1)?.folder,
  );
  return {
    type,
    code,
    message,
    chain,
    inside,
    removedApi: breakage?.api,
    breaksOn: breakage?.breaksOn,
    siteFile: site?.file,
    cwd: origins[0]?.cwd,
    // A release has to run on today's Node too.
    nodes: [
      ...new Set(
        origins.flatMap(({ node, triedFrom }) => [triedFrom, node].filter((each) => each !== undefined)),
      ),
    ],
    packageCodes: [...new Set([warning, ...fromSamePackage].flatMap((each) => each.code ?? []))].sort(),
  };
}

/** Resolves with the remedies of each problem. After a cancellation, those that were not reached say so. */
export function askForRemedies(
  problems: readonly Problem[],
  { bundle, draftFolder, signal, onProgress }: Asking,
): Promise<readonly (readonly Remedy[])[]> {
  const workerData: Inquiry = { problems, draftFolder };
  const worker = new Worker(bundle, { workerData, execArgv: [] });
  const cancel = () => worker.postMessage('cancel');
  if (signal.aborted) cancel();
  signal.addEventListener('abort', cancel);
  worker.once('exit', () => signal.removeEventListener('abort', cancel));
  return new Promise((resolve, reject) => {
    worker.on('message', (news: News) =>
      'progress' in news ? onProgress(news.progress) : resolve(news.answers),
    );
    worker.on('error', reject);
    worker.on('exit', () => reject(new Error('the search ended with no answer')));
  });
}
