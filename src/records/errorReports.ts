// Makes a report of a printed error, for the locator to judge.
import * as fs from 'node:fs';
import * as path from 'node:path';
import { isInternal, type Frame } from '../protocol/frames';
import { clip, firstLine } from '../protocol/messages';
import type { Origin } from '../protocol/records';
import { REMOVAL_TYPE } from '../protocol/removals';
import type { Report } from '../protocol/runs';
import type { PrintedError } from './printedErrors';

/** Node's error, and those of the packages that load addons, name the addon or its package. The stack shows the loader. */
const ADDON = /((?:\/|[a-z]:\\)[^\n'"→]*?\.node)\b|loaded from: (.+)/i;

/** `folders` are those from which a runner may have printed relative paths, likeliest first. */
export function reportOfError(error: PrintedError, origin: Origin, folders: readonly string[]): Report {
  const { name, message, thrownAt } = error;
  const frames = error.frames.map((frame) => withWholePath(frame, folders));
  const isHidden = thrownAt && !frames.some(({ file }) => file === thrownAt.file);
  const innermost = addonIn(message) ?? (isHidden ? thrownAt : undefined);
  return {
    type: REMOVAL_TYPE,
    message: clip(firstLine(message), 500),
    detail: message.slice(firstLine(message).length).trim() || undefined,
    stack: {
      frames: [...(innermost ? [innermost] : []), ...frames],
      // As with a crash, this shows that no package has worded the warning.
      raisedBy: { file: 'node:removed', line: 1, column: 1 },
      suspicion: { sighting: 'crash', errorName: name },
    },
    origin,
    source: 'agent',
  };
}

function addonIn(message: string): Frame | undefined {
  const [, addon, folder] = ADDON.exec(message) ?? [];
  const file = addon ?? (folder && path.join(folder, 'package.json'));
  return file ? { file, line: 1, column: 1 } : undefined;
}

function withWholePath(frame: Frame, folders: readonly string[]): Frame {
  const { file } = frame;
  if (isInternal(file) || path.isAbsolute(file) || file.includes('://')) return frame;
  const found = folders.map((folder) => path.resolve(folder, file)).find((each) => fs.existsSync(each));
  return found ? { ...frame, file: found } : frame;
}
