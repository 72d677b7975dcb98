// The format in which the command and the agent keep the bytecode that V8 has made of them.

const FORMAT_VERSION = 1;
const WRITABLE_BY_OTHERS = 0o022;

/** In the agent's folder. */
export const CACHE_FOLDER = 'cache';

export const cacheFileOf = (part: string): string => `${part}-node${parseInt(process.versions.node, 10)}`;

const header = () =>
  Buffer.from(
    `node-warnings code cache ${FORMAT_VERSION} ${process.version} ${process.arch} ${process.execPath}\n`,
  );

/**
 * V8 takes bytecode for any source of the same length, and crashes on bytecode that is damaged. So the file holds
 * a header, the bytecode's origin, and the bytecode twice. Comparing those is faster than loading a module with a
 * checksum. The origin is the source itself, or a name that no other source has.
 */
export const cacheContent = (origin: Buffer, bytecode: Buffer): Buffer =>
  Buffer.concat([header(), origin, bytecode, bytecode]);

/** Undefined unless the file is whole, and this very Node has made it of this very origin. */
export function bytecodeIn(content: Buffer, origin: Buffer): Buffer | undefined {
  let unread = content;
  for (const expected of [header(), origin]) {
    if (!unread.subarray(0, expected.length).equals(expected)) return undefined;
    unread = unread.subarray(expected.length);
  }
  const half = Math.floor(unread.length / 2);
  const bytecode = unread.subarray(0, half);
  return half > 0 && bytecode.equals(unread.subarray(half)) ? bytecode : undefined;
}

/** The cache is code, and `sudo` may keep another user's home. Windows has neither owners' ids nor these modes. */
export function isOnlyOurs({ uid, mode }: { readonly uid: number; readonly mode: number }): boolean {
  const user = process.geteuid?.();
  return user === undefined || (uid === user && (mode & WRITABLE_BY_OTHERS) === 0);
}

/** For work on a cache, without which a start is only slower. */
export function unlessItFails<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}
