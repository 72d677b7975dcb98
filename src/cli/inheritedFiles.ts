// A shell can hand a command more than three descriptors, as in `3>log`, and so does `make -j`.
// Node keeps those below 16 from its children, and its own descriptors fill the gaps between them.
import * as fs from 'node:fs';

const STANDARD_STREAMS = [0, 1, 2];
const KEPT_BY_NODE = [3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15];

/** By their numbers. */
type OpenFiles = readonly (fs.Stats | undefined)[];

/** What follows the three streams in `stdio`, so that a child gets each inherited descriptor under its number. */
export function inheritedFiles(): (number | 'ignore')[] {
  if (process.platform === 'win32') return [];
  const open = openFiles();
  return KEPT_BY_NODE.map((fd) => (isInherited(fd, open) ? fd : 'ignore'));
}

/** It reads on to the first gap, as a pipe of Node's may have its other end there. */
function openFiles(): OpenFiles {
  const open = [...STANDARD_STREAMS, ...KEPT_BY_NODE].map(statsOf);
  while (open.at(-1)) open.push(statsOf(open.length));
  return open;
}

function statsOf(fd: number): fs.Stats | undefined {
  try {
    return fs.fstatSync(fd);
  } catch {
    return undefined;
  }
}

function isInherited(fd: number, open: OpenFiles): boolean {
  const stats = open[fd];
  const isOurChannel = fd === (process.channel as { fd?: number } | undefined)?.fd;
  if (!stats || isOurChannel) return false;
  if (stats.isFIFO()) return jobPipeOfMake().includes(fd) || isOthersPipe(fd, open);
  // Node's event queues are of none of these kinds.
  return stats.isFile() || stats.isDirectory() || stats.isCharacterDevice() || stats.isSocket();
}

function jobPipeOfMake(): number[] {
  const [, ...ends] = /--jobserver-(?:auth|fds)=(\d+),(\d+)/.exec(process.env.MAKEFLAGS ?? '') ?? [];
  return ends.map(Number);
}

/** Node holds both ends of its own pipes. Only Linux is known to show that, by giving the two one inode. */
function isOthersPipe(fd: number, open: OpenFiles): boolean {
  const isSame = (other: number) => open[other]?.ino === open[fd]?.ino && open[other]?.dev === open[fd]?.dev;
  if (process.platform !== 'linux') return false;
  return STANDARD_STREAMS.some(isSame) || !open.some((_, other) => other !== fd && isSame(other));
}
