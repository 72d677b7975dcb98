// Who follows a fix, and can stop it: a person at a terminal, or the editor.
import { oneLine } from '../../report/words/labels';
import type { FixNews, FixOrder, FixSummary } from '../../remedy/fix/messages';
import { isBreaking, type FixHost, type Plan, type Step } from '../../remedy/fix/types';
import type { Options } from '../options';
import { cancellationBySignal, isForPerson, progressLine } from '../remedies';
import { planText } from '../../report/formats/fixReport';

export interface FrontEnd extends Omit<FixHost, 'root' | 'run' | 'search'> {
  /** Aborts when the user's command has to be ended by us. A signal reaches it by itself. */
  readonly stop?: AbortSignal;
  /** For the many small steps of one search. The empty text ends it. */
  searchProgress(): (text: string) => void;
  onSummary?(summary: FixSummary): void;
}

export function terminalFrontEnd(options: Options): FrontEnd {
  function say(text: string): void {
    if (isForPerson(options)) process.stderr.write(text);
  }
  return {
    signal: cancellationBySignal(),
    onPlan: (plan, round) => say(planText(plan, round)),
    onProgress: (text) => say(`node-warnings: ${oneLine(text, 1000)}…\n`),
    searchProgress: () => progressLine(options),
  };
}

/** The editor shows our output too. If it goes away, the fix is undone. */
export function editorFrontEnd(options: Options): FrontEnd {
  const terminal = terminalFrontEnd(options);
  function tell(news: FixNews): void {
    if (process.connected) process.send?.(news, () => undefined);
  }
  const [stopping, undoing] = [new AbortController(), new AbortController()];
  for (const cause of [terminal.signal, stopping.signal])
    cause.addEventListener('abort', () => undoing.abort());
  process.on('message', (order: FixOrder) => order === 'cancel' && stopping.abort());
  process.on('disconnect', () => stopping.abort());
  process.channel?.unref();

  function choose({ steps }: Plan): Promise<Step[]> {
    const offer = steps.map(({ title, kind, findings }) => ({
      title,
      isBreaking: isBreaking(kind),
      warnings: findings.map(({ label }) => label),
    }));
    return new Promise<Step[]>((resolve) => {
      undoing.signal.addEventListener('abort', () => resolve([]));
      process.on('message', (order: FixOrder) => {
        if (order !== 'cancel' && 'chosen' in order)
          resolve(steps.filter((_, index) => order.chosen.includes(index)));
      });
      process.channel?.ref();
      tell({ offer });
    }).finally(() => process.channel?.unref());
  }

  return {
    ...terminal,
    choose,
    signal: undoing.signal,
    stop: stopping.signal,
    onProgress(progress) {
      terminal.onProgress(progress);
      tell({ progress });
    },
    searchProgress: () => (progress) => tell({ progress }),
    onSummary: (summary) => tell({ summary }),
  };
}
