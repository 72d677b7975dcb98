// A package manager reads package.json when it starts, and may write it when it ends, over a save in between.
import * as fs from 'node:fs';
import { contentOf, isSame, type Content } from './contents';

const INTERVAL_MS = 10;

type OnOverwritten = (file: string, lost: Buffer) => void;

/** Reports each version that appears in one of the files and is replaced again. Returns a way to stop. */
export function watchForOverwrites(files: readonly string[], onOverwritten: OnOverwritten): () => void {
  const checks = files.map((file) => checkerOf(file, onOverwritten));
  function checkAll(): void {
    for (const check of checks) {
      try {
        check();
      } catch {
        // The file is being replaced, or the disk is full. The next check tries again.
      }
    }
  }
  const timer = setInterval(checkAll, INTERVAL_MS);
  return () => {
    clearInterval(timer);
    checkAll();
  };
}

function checkerOf(file: string, onOverwritten: OnOverwritten): () => void {
  let stamp = stampOf(file);
  const first = contentOf(file);
  let last: Content = first;
  return () => {
    const newStamp = stampOf(file);
    if (newStamp === stamp) return;
    const current = contentOf(file);
    // A file that was caught half written, or only added to, has lost nothing.
    const isKept = isSame(last, current?.subarray(0, last?.length));
    if (last?.length && !isSame(last, first) && !isKept) onOverwritten(file, last);
    [stamp, last] = [newStamp, current];
  };
}

function stampOf(file: string): string {
  const stats = fs.statSync(file, { throwIfNoEntry: false });
  return [stats?.ino, stats?.size, stats?.mtimeMs, stats?.ctimeMs].join();
}
