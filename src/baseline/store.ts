// The baseline on disk, which several shards may write at once, and in which people write too.
import * as fs from 'node:fs';
import { visit } from 'jsonc-parser';
import { causeOf } from '../protocol/messages';
import { decode } from '../protocol/text';
import { writeWhole } from '../records/agentFile';
import { bothSidesOf, hasConflict, sidesOf } from './conflict';
import { baselineText, parseBaseline, VERSION, type Baseline } from './file';
import type { GateOptions } from './gateOptions';

/** A lock is held only while the file is written, so one of this age was left by a process that was killed. */
const STALE_LOCK_MS = 30_000;
const LOCK_RETRY_MS = 20;

interface StoredBaseline extends Baseline {
  readonly text: string;
  /** False if a part of a conflict could not be read. */
  readonly isWhole: boolean;
}

/** Throws an error that names the cause. */
export function readBaseline(file: string, update: GateOptions['updateBaseline']): StoredBaseline {
  const unusable = (why: string) => new Error(`the baseline ${file} ${why}`);
  if (!fs.existsSync(file)) {
    if (update) return { version: VERSION, entries: [], text: '', isWhole: true };
    throw unusable('is missing. Write it with --update-baseline');
  }
  let text: string;
  try {
    text = decode(fs.readFileSync(file));
  } catch (error) {
    throw unusable(`cannot be read as JSON: ${causeOf(error)}`);
  }

  if (hasConflict(text)) {
    const sides = bothSidesOf(text);
    if (!sides) throw unusable('has a merge conflict with a version that needs a newer node-warnings');
    if (update === 'rewrite' || (update === 'add' && sides.isWhole)) return { ...sides, text };
    throw unusable('has a merge conflict in it. Resolve it with --update-baseline');
  }
  const baseline = parseBaseline(text);
  if (typeof baseline === 'string') throw unusable(baseline);
  return { ...baseline, text, isWhole: true };
}

/** Reads the file again, as it may have changed during the run. If any of a person's text would be lost, it makes a copy. */
export function changeBaseline<T extends Baseline>(
  file: string,
  update: GateOptions['updateBaseline'],
  change: (earlier: Baseline) => T,
): { written: T; copy: string | undefined } {
  const target = fs.existsSync(file) ? fs.realpathSync(file) : file;
  return whileLocked(`${target}.node-warnings-lock`, () => {
    const earlier = readBaseline(file, update);
    const written = change(earlier);
    const isWritten = (text: string) => written.entries.some(({ reason = '' }) => reason.includes(text));
    const copy = earlier.isWhole && reasonsIn(earlier.text).every(isWritten) ? undefined : copyOf(file);
    writeWhole(target, baselineText(written));
    return { written, copy };
  });
}

/** A merge can give one entry two reasons, of which `JSON.parse` keeps the last. */
function reasonsIn(text: string): string[] {
  const reasons: string[] = [];
  for (const side of sidesOf(text)) {
    visit(side, {
      onLiteralValue(value: unknown, _offset, _length, _line, _column, pathOf) {
        if (value && typeof value === 'string' && pathOf().at(-1) === 'reason') reasons.push(value);
      },
    });
  }
  return reasons;
}

function copyOf(file: string): string {
  let copy = `${file}.orig`;
  for (let number = 2; fs.existsSync(copy); number++) copy = `${file}.${number}.orig`;
  fs.copyFileSync(file, copy, fs.constants.COPYFILE_EXCL);
  return copy;
}

function whileLocked<T>(lock: string, work: () => T): T {
  while (!tryLock(lock)) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, LOCK_RETRY_MS);
  try {
    return work();
  } finally {
    fs.rmSync(lock, { force: true });
  }
}

function tryLock(lock: string): boolean {
  try {
    fs.writeFileSync(lock, '', { flag: 'wx' });
    return true;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
    const taken = fs.lstatSync(lock, { throwIfNoEntry: false })?.mtimeMs ?? Date.now();
    if (Math.abs(Date.now() - taken) > STALE_LOCK_MS) fs.rmSync(lock, { force: true });
    return false;
  }
}
