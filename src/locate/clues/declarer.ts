// `util.deprecate` leaves no frame of the code that called it, and only a debugger can ask V8 where the
// wrapped function is. Without one, the declaration is looked for in the files, nearest first.
import * as path from 'node:path';
import type { Files } from '../../project/files';
import { dependenciesOf, type Package } from '../../project/packages';
import type { Frame } from '../../protocol/frames';
import type { WarningText } from '../../protocol/records';
import { positionOf, type TextFile } from '../../syntax/textFile';
import { quotesMessage } from './messageText';

const MOST_FILES = 5000;
const SCRIPT = /(?<!\.d|\.min)\.[cm]?js$/;

export interface Deprecation extends WarningText {
  /** The start of the wrapped function's source. It is empty if the agent could not get it. */
  readonly wrapped: string;
}

/** `packages` are those that the calling code is known to use. Their dependencies are searched after them. */
export function findDeclaration(
  files: Files,
  deprecation: Deprecation,
  ownFiles: readonly TextFile[],
  packages: readonly Package[],
): Frame | undefined {
  // A loader may have compiled the user's function, so its text need not be in their file.
  const own = ownFiles.find(
    (file) => /\bdeprecate\b/.test(file.text) && file.text.includes(deprecation.message),
  );
  if (own) return frameAt(own, deprecation.message);

  const pending = new Map(packages.map((each) => [each.folder, each]));
  let room = MOST_FILES;
  for (const owner of pending.values()) {
    const names = scriptsIn(files, owner.folder).slice(0, room);
    room -= names.length;
    const found = declarationIn(
      names.flatMap((name) => files.read(name) ?? []),
      deprecation,
    );
    if (found || room <= 0) return found;
    for (const next of dependenciesOf(files, owner))
      if (!pending.has(next.folder)) pending.set(next.folder, next);
  }
  return undefined;
}

/** A package has to hold both the function and the words, so that one that only looks alike is not named. */
function declarationIn(
  scripts: readonly TextFile[],
  { wrapped, message, code }: Deprecation,
): Frame | undefined {
  const holders = scripts.filter(({ text }) => text.includes(wrapped));
  if (holders.length === 0 || !scripts.some(({ text }) => /\bdeprecate\b/.test(text))) return undefined;
  const wordedIn = scripts.filter(
    ({ text }) => (code ? text.includes(code) : false) || quotesMessage(text, message),
  );
  if (wordedIn.length === 0) return undefined;
  const file =
    holders.find((holder) => wordedIn.includes(holder)) ?? (holders.length === 1 ? holders : wordedIn)[0];
  return file && frameAt(file, wrapped);
}

function frameAt(file: TextFile, text: string): Frame {
  return { file: file.path, ...positionOf(file, Math.max(0, file.text.indexOf(text))), mapped: true };
}

function scriptsIn(files: Files, packageFolder: string): string[] {
  const scripts: string[] = [];
  const folders = [packageFolder];
  for (const folder of folders) {
    for (const { name, isFolder } of scripts.length < MOST_FILES ? files.list(folder) : []) {
      if (isFolder && name !== 'node_modules') folders.push(path.join(folder, name));
      else if (!isFolder && SCRIPT.test(name)) scripts.push(path.join(folder, name));
    }
  }
  return scripts;
}
