// Runs our own command for Fix All, Find a Fix and the check for the next Node, so that the editor and a terminal make the same fix.
// In a process of its own, a fix can also restore the project when the editor is closed under it.
import { spawn } from 'node:child_process';
import * as vscode from 'vscode';
import type { FixNews, FixOrder } from '../../remedy/fix/messages';

const CTRL_C = '\x03';

export interface FixProcess {
  send(order: FixOrder): void;
  /** Shows the terminal that has its output. */
  show(): void;
  /** Resolves with its exit code, and rejects if it cannot be started. */
  readonly ended: Promise<number | null>;
}

export interface FixCommand {
  readonly title: string;
  readonly args: readonly string[];
  readonly folder: vscode.Uri;
  /** The variables of a launch configuration. Null unsets one. */
  readonly env?: Readonly<Record<string, string | null | undefined>>;
  readonly onNews?: (news: FixNews) => void;
}

export function startFixProcess(
  { title, args, folder, env = {}, onNews }: FixCommand,
  context: vscode.ExtensionContext,
): FixProcess {
  const added = Object.fromEntries(Object.entries(env).map(([name, value]) => [name, value ?? undefined]));
  const child = spawn('node', [context.asAbsolutePath('dist/cli.js'), ...args], {
    cwd: folder.fsPath,
    // The editor sets it for its extension host. It would make an Electron app in the user's tests start as plain Node.
    env: { ...process.env, ...added, ELECTRON_RUN_AS_NODE: undefined },
    stdio: ['ignore', 'pipe', 'pipe', 'ipc'],
    windowsHide: true,
  });
  function send(order: FixOrder): void {
    if (child.connected) child.send(order, () => undefined);
  }
  if (onNews) child.on('message', onNews);

  const output = new vscode.EventEmitter<string>();
  // A terminal drops what is written before it has opened.
  let early: string | undefined = '';
  function write(text: string): void {
    const lines = text.replace(/\r?\n/g, '\r\n');
    if (early === undefined) output.fire(lines);
    else early += lines;
  }
  for (const stream of [child.stdout, child.stderr]) stream?.setEncoding('utf8').on('data', write);
  const terminal = vscode.window.createTerminal({
    name: title,
    iconPath: new vscode.ThemeIcon('wand'),
    pty: {
      onDidWrite: output.event,
      open() {
        output.fire(early ?? '');
        early = undefined;
      },
      close: () => send('cancel'),
      handleInput: (keys: string) => keys.includes(CTRL_C) && send('cancel'),
    },
  });
  terminal.show(true);

  const ended = new Promise<number | null>((resolve, reject) => {
    // A process that the user's command has left behind may hold the output open, so its end is not waited for.
    child.on('exit', resolve);
    child.on('error', ({ message }) => reject(new Error(`${title} needs node on PATH: ${message}`)));
  });
  return { send, ended, show: () => terminal.show(true) };
}
