import * as vscode from 'vscode';
import { runOnce, type Ending } from '../../capture/debug/runOnce';
import { runKeyOf } from '../../capture/launches';
import { isOn } from '../../capture/switches';
import { mayHideWarnings } from '../../baseline/gaps';
import type { Run } from '../../model/run';
import { changeOf, raisedIn, warningsAsRaised } from '../../model/runChange';
import type { Warning } from '../../model/warning';
import { causeEntries, noteEntries } from '../../report/formats/agentAnswers';
import { codeSpan } from '../../report/formats/markdown';
import { NOTICE_TEXT, plain } from '../../report/words/labels';
import { relativePath } from '../preferences';
import type { UiState } from '../state';
import { runnableFor, type Runnable } from './runnables';
import type { Input, Tool } from './tool';

const USUAL_SECONDS = 120;
const MOST_SECONDS = 1800;

/** What a run could not prove gone is still open for the run after it. */
const unprovedBy = new WeakMap<Run, readonly Warning[]>();

export const run: Tool = {
  async prepare(input) {
    const { folder, config, content } = await runnableFor(input);
    const question = `Run ${codeSpan(config.name)} in ${codeSpan(folder.name)}, and capture its warnings? It runs ${codeSpan(content)}.`;
    return {
      invocationMessage: 'Running with Node’s warnings captured',
      confirmationMessages: { title: 'Run with Node Warnings', message: new vscode.MarkdownString(question) },
    };
  },

  async answer(input, { state }, token) {
    if (!isOn('enabled')) throw new Error('The user has turned capture off, with nodeWarnings.enabled.');
    const { store } = state;
    const runnable = await runnableFor(input);
    const key = runKeyOf(runnable.folder.uri, runnable.config.name);
    const earlier = store.allRuns.filter(({ start }) => start.key === key);
    if (earlier.some(({ ended }) => !ended))
      throw new Error('It is running already. Use nodeWarnings_list, or ask the user to stop it.');
    const open = earlier.flatMap((each) => unprovedBy.get(each) ?? []);
    const previous = [...warningsAsRaised(earlier, store.mutes), ...open];
    const before = { previous, listed: store.view.warnings };

    const ending = await runWithin(secondsIn(input), runnable, token);
    const ran = ending && store.allRuns.find((each) => each.start.key === key && !earlier.includes(each));
    if (!ending || !ran) throw new Error('It did not start. The editor has shown the cause to the user.');
    await completion(ran, state);

    const listed = store.view.warnings;
    const hasFailed = !ending.wasStopped && (!!ending.exitCode || !!ending.signal);
    const hasPassed = !ending.wasStopped && !hasFailed && ending.exitCode === 0;
    const isWhole = hasPassed && ![...ran.notices].some(mayHideWarnings);
    const change = changeOf(raisedIn(ran, listed, store.mutes), listed, before, isWhole);
    unprovedBy.set(ran, change.unproved);
    const inThisRun = new Set([...change.new, ...change.left]);
    return {
      ran: runnable.config.name,
      ending: endingText(ending),
      programOutput: hasFailed ? plain(ending.lastOutput) : undefined,
      firstRun: earlier.length === 0 || undefined,
      new: causeEntries(change.new, relativePath),
      gone: causeEntries(change.gone, relativePath),
      notRaisedButNotProvedGone: causeEntries(change.unproved, relativePath),
      left: causeEntries(change.left, relativePath),
      onlyInOtherRuns: listed.filter((warning) => !inThisRun.has(warning)).length,
      notSeen: noteEntries([...ran.notices].map((notice) => NOTICE_TEXT[notice]())),
    };
  },
};

function secondsIn({ timeoutSeconds: seconds = USUAL_SECONDS }: Input): number {
  if (typeof seconds !== 'number' || seconds <= 0)
    throw new Error('"timeoutSeconds" must be a number above 0.');
  return Math.min(seconds, MOST_SECONDS);
}

async function runWithin(seconds: number, { folder, config }: Runnable, token: vscode.CancellationToken) {
  const stopping = new AbortController();
  const timer = setTimeout(() => stopping.abort(), seconds * 1000);
  token.onCancellationRequested(() => stopping.abort());
  return runOnce(folder, config, stopping.signal).finally(() => clearTimeout(timer));
}

/** The last records are read, and located, after the session has ended. */
async function completion(ran: Run, state: UiState): Promise<void> {
  const isComplete = () => (ran.ended && ran.unlocated === 0) || undefined;
  if (!isComplete()) await state.when(ran, isComplete);
}

function endingText({ wasStopped, exitCode, signal }: Ending): string {
  if (wasStopped) return 'It was stopped, at the time limit or by the user.';
  if (signal) return `It was ended by the signal ${signal}.`;
  if (exitCode === undefined) return 'It ended in a terminal, so its exit code is not known.';
  return exitCode === 0 ? 'It ended, and no failure was reported.' : `It failed with exit code ${exitCode}.`;
}
