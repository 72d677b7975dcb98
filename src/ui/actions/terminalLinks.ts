// Makes a warning in any terminal a link. Nothing is put into the terminal for that.
import * as vscode from 'vscode';
import { warningIn, type WarningLine } from '../../capture/console/terminalLine';
import { isOn } from '../../capture/switches';
import { warningsLike } from '../../model/followUp';
import type { View } from '../../model/view';
import type { Warning } from '../../model/warning';
import type { UiState } from '../state';
import { offerToFindLine, reveal, type Printed } from './findLine';
import { chosenWarnings } from './targets';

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
      if (known.length === 0) await offerToFindLine(link, state, memory);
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
