// Makes a warning in any terminal a link. Nothing is put into the terminal for that.
import * as vscode from 'vscode';
import { warningIn, type WarningLine } from '../../capture/console/terminalLine';
import type { Launch } from '../../capture/launches';
import { isOn } from '../../capture/switches';
import { warningsLike } from '../../model/followUp';
import type { View } from '../../model/view';
import type { Warning } from '../../model/warning';
import { VIEW } from '../ids';
import { pickText } from '../notifications';
import { rangeOf } from '../places';
import type { UiState } from '../state';
import { openUrl } from './docsCommands';
import { describeRerun, runAgain } from './runAgain';
import { chosenWarnings } from './targets';
import { keepCapturing, offerToKeepCapturing } from './terminalCapture';

type Printed = WarningLine['printed'];

class Link extends vscode.TerminalLink {
  readonly printed: Printed;

  constructor(
    { startIndex, length, printed }: WarningLine,
    readonly terminal: vscode.Terminal,
    tooltip: string,
  ) {
    super(startIndex, length, tooltip);
    this.printed = printed;
  }
}

interface Choice extends vscode.QuickPickItem {
  run(): unknown;
}

export function registerTerminalLinks(state: UiState, memory: vscode.Memento): vscode.Disposable {
  return vscode.window.registerTerminalLinkProvider({
    provideTerminalLinks({ line, terminal }): Link[] {
      const found = isOn('enabled') ? warningIn(line) : undefined;
      if (!found) return [];
      const isKnown = knownAs(found.printed, state.store.view).length > 0;
      return [new Link(found, terminal, isKnown ? 'Go to its line' : 'Find its line, or open its docs')];
    },
    async handleTerminalLink(link: Link) {
      const known = knownAs(link.printed, state.store.view);
      if (known.length === 0) await offerChoices(link, state, memory);
      else
        await reveal(
          known.length === 1 ? known[0] : (await chosenWarnings(undefined, known, 'Go to Its Line'))[0],
          false,
        );
    },
  });
}

/** Of several that say the same, those of the very process that printed it. */
function knownAs(printed: Printed, view: View): Warning[] {
  const like = warningsLike(printed, view);
  const fromProcess = like.filter(({ origins }) => origins.some(({ pid }) => pid === printed.pid));
  return fromProcess.length > 0 ? fromProcess : like;
}

async function reveal(warning: Warning | undefined, preserveFocus: boolean): Promise<void> {
  const site = warning?.site;
  if (site)
    await vscode.window.showTextDocument(vscode.Uri.file(site.file), {
      selection: rangeOf(site),
      preserveFocus,
    });
  else if (warning && !preserveFocus) await vscode.commands.executeCommand(`${VIEW}.focus`);
}

async function offerChoices(
  { printed, terminal }: Link,
  state: UiState,
  memory: vscode.Memento,
): Promise<void> {
  const launch = await state.launches.thatPrinted(printed, terminal);
  const docs = state.preferences.docsOf({ ...printed, whose: 'unknown', chain: [] });

  async function findItsLine(): Promise<void> {
    const found = state.when('link', (view) => warningsLike(printed, view)[0]);
    if (launch) await runAgain(launch);
    else state.launches.openCapturedTerminal(terminal);
    void found.then(async (warning) => {
      await reveal(warning, true);
      await offerToKeepCapturing(memory);
    });
  }

  const choices: (Choice | false | undefined)[] = [
    {
      label: '$(search) Find Its Line',
      description: launch && pickText(launch.label, 1000),
      detail: explain(launch),
      run: findItsLine,
    },
    docs && { label: '$(book) Open Its Docs', description: pickText(docs.url), run: () => openUrl(docs.url) },
    !isOn('captureTerminals') && {
      label: '$(gear) Always Capture in Terminals',
      description: 'for those that you open from now on',
      run: keepCapturing,
    },
  ];
  const title = pickText(`${printed.code ?? printed.type}: ${printed.message}`, 80);
  const choice = await vscode.window.showQuickPick(
    choices.flatMap((each) => each || []),
    { title },
  );
  await choice?.run();
}

function explain(launch: Launch | undefined): string {
  return launch
    ? `${describeRerun(launch)} with capture.`
    : 'Opens a terminal that captures warnings. Run your command again there.';
}
