// What Fix All and Find a Fix share: a fix with its progress.
import * as fs from 'node:fs';
import * as vscode from 'vscode';
import { isOn } from '../../capture/switches';
import { knownTargets } from '../../model/warning';
import type { FixOrder, FixSummary, OfferedStep } from '../../remedy/fix/messages';
import { notificationText } from '../notifications';
import type { UiState } from '../state';
import { startFixProcess, type FixCommand } from './fixProcess';

export interface FixRun extends Omit<FixCommand, 'onNews'> {
  /** What the fix is told first. */
  readonly order?: FixOrder;
  /** A check ends on the list, and a fix on the report in its terminal. */
  readonly isCheck?: boolean;
  /** Returns the indexes of the steps to make. The token is cancelled when the fix ends. */
  choose?(offer: readonly OfferedStep[], token: vscode.CancellationToken): Promise<number[]>;
}

export function runFix(run: FixRun, context: vscode.ExtensionContext): Thenable<FixSummary> {
  const { title, order } = run;
  const options = { title, location: vscode.ProgressLocation.Notification, cancellable: true };
  return vscode.window.withProgress(options, async (progress, token) => {
    const text = `${title} did not finish. Its terminal has the cause.`;
    let summary: FixSummary = { text, hasChanged: false, hasFailed: true };
    const tell = (message: string) => progress.report({ message: notificationText(message) });
    const picking = new vscode.CancellationTokenSource();
    async function answer(offer: readonly OfferedStep[]): Promise<void> {
      tell('Choose the changes');
      fix.send({ chosen: (await run.choose?.(offer, picking.token)) ?? [] });
    }

    const onNews: FixCommand['onNews'] = (news) => {
      if ('progress' in news) tell(news.progress);
      else if ('offer' in news) void answer(news.offer);
      else summary = news.summary;
    };
    const fix = startFixProcess({ ...run, onNews }, context);
    if (order) fix.send(order);
    token.onCancellationRequested(() => fix.send('cancel'));
    await fix.ended.finally(() => picking.cancel());
    if (!run.isCheck) fix.show();
    return summary;
  });
}

export const pendingFlags = (): string[] => (isOn('pendingDeprecations') ? ['--pending-deprecation'] : []);

/** So that the fix sees the kinds of warning that the panel shows. */
export function flagsLikePanel({ store }: UiState): string[] {
  const { target, tried } = store.view.check ?? {};
  const pending = pendingFlags();
  if (tried && fs.existsSync(tried.node)) return [...pending, `--try-node=${tried.node}`];
  if (target === undefined) return pending;
  return ['--pending-deprecation', `--target=${Math.min(target, Math.max(...knownTargets()))}`];
}
