import * as vscode from 'vscode';
import { clip, type Warning } from '../../model/warning';
import { askForRemedies, isInsidePackage, problemOf } from '../../remedy/search/ask';
import { causeEntry, remedyEntries, shortIdOf } from '../../report/formats/agentAnswers';
import { whyNotSearch } from '../../report/words/history';
import { oneLine } from '../../report/words/labels';
import { rewritesOf } from '../editor/codeActions';
import { relativePath } from '../preferences';
import { textIn, type Tool, type ToolHost } from './tool';

const MOST_EDITS = 20;
const LONGEST_EDIT = 500;

export const findFix: Tool = {
  prepare: () => ({ invocationMessage: 'Finding a fix for a Node warning' }),

  async answer(input, host, token) {
    const id = textIn(input, 'id');
    host.state.checkEarlierRuns();
    const warning = host.state.store.view.warnings.find((each) => shortIdOf(each) === id);
    if (!warning) throw new Error('No warning in the list has this "id". Take one from nodeWarnings_list.');
    const refusal = isInsidePackage(warning) && whyNotSearch(warning);
    if (refusal) throw new Error(refusal);
    const remedies = isInsidePackage(warning)
      ? await releasesFor(warning, host, token)
      : await editsFor(warning);
    const next =
      remedies.length > 0
        ? 'Nothing was changed. Make one of the changes, and check it with nodeWarnings_run.'
        : 'There is no ready-made change for it. Go by its advice, and check with nodeWarnings_run.';
    return { warning: causeEntry([warning], relativePath), remedies, next };
  },
};

async function releasesFor(warning: Warning, { state, context }: ToolHost, token: vscode.CancellationToken) {
  const cancellation = new AbortController();
  token.onCancellationRequested(() => cancellation.abort());
  const [remedies = []] = await askForRemedies([problemOf(warning, state.store.view.warnings)], {
    bundle: context.asAbsolutePath('dist/remedies.js'),
    signal: cancellation.signal,
    onProgress: () => undefined,
  });
  return remedyEntries(remedies, relativePath);
}

/** The lightbulb's quick fixes. */
async function editsFor(warning: Warning): Promise<object[]> {
  const { site } = warning;
  if (!site || site.archived) return [];
  const document = await vscode.workspace.openTextDocument(vscode.Uri.file(site.file));
  return rewritesOf(document, warning, site).map(({ title, edit }) => ({
    kind: 'edit',
    title: oneLine(title, 500),
    file: relativePath(site.file),
    edits: edit
      ?.get(document.uri)
      .slice(0, MOST_EDITS)
      .map(({ range, newText }) => ({
        line: range.start.line + 1,
        column: range.start.character + 1,
        replace: clip(document.getText(range), LONGEST_EDIT),
        with: clip(newText, LONGEST_EDIT),
      })),
  }));
}
