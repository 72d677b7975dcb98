import type { Notice } from '../protocol/records';
import type { RunSink } from '../protocol/runs';
import type { Heard } from './types';

export interface Listening {
  readonly sink: RunSink;
  readonly notices: ReadonlySet<Notice>;
  heard(): Heard[];
}

/** Keeps a run's reports, so that they can be compared with another's. It passes all on to `next`, if there is one. */
export function listen(next: RunSink | undefined): Listening {
  const all: Heard[] = [];
  const notices = new Set<Notice>();
  const sink: RunSink = {
    report(report, first) {
      const handle = next?.report(report, first);
      const heard = { report, tally: first, withdraw: () => tally({ count: 0 }) };
      function tally(latest: Heard['tally']): void {
        heard.tally = latest;
        handle?.tally(latest);
      }
      all.push(heard);
      return { tally, pausePoint: () => Promise.resolve(undefined) };
    },
    notice(notice) {
      notices.add(notice);
      next?.notice(notice);
    },
    checking: (target, caveat) => next?.checking(target, caveat),
    loaded: (name) => next?.loaded?.(name),
    end: () => undefined,
  };
  return { sink, notices, heard: () => all.filter(({ tally }) => tally.count > 0) };
}
