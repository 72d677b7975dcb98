import { LIMITS } from '../../protocol/limits';
import type { FixProof } from '../../remedy/fix/messages';
import type { FixResult } from '../../remedy/fix/types';
import { savedText } from '../../saved/saving';
import type { Outcome } from '../watch';

/** A fix that was refused or abandoned says nothing about the editor's list. */
export function proofOf({ ending, gone }: FixResult, last: Outcome): FixProof | undefined {
  if (ending !== 'done') return undefined;
  return {
    run: savedText(last.store.allRuns, LIMITS.keptBytes),
    ended: gone.map(({ key, problem }) => ({ key, packageFolder: problem?.chain.at(-1)?.folder })),
  };
}
