// The agent's own use of the disk, which the program's mocks must neither see nor hinder.
import {
  accessSync,
  closeSync,
  constants,
  existsSync,
  mayUse,
  newBytes,
  openSync,
  readSync,
  statSync,
  writeSync,
} from '../preload/builtins';

interface FsBinding {
  _mockedBinding?: unknown;
}

const { execPath } = process;
let binding: FsBinding | undefined;

/** mock-fs replaces what lies beneath `fs`, and passes calls on to the disk while this field of its is unset. */
export function onRealDisk<T>(work: () => T): T {
  // `process.binding` is deprecated. Where Node itself seems to be missing, a mock has called it before us.
  if (!binding && !('permission' in process) && !existsSync(execPath)) {
    binding = (process as unknown as { binding(name: string): FsBinding }).binding('fs');
  }
  const mock = binding?._mockedBinding;
  if (!binding || !mock) return work();
  binding._mockedBinding = undefined;
  try {
    return work();
  } finally {
    binding._mockedBinding = mock;
  }
}

/** Undefined for anything but a plain file of at most `limit` bytes. It throws no error, which a debugger would stop at. */
export function statFile(file: string, limit: number) {
  const stats = existsSync(file) ? statSync(file) : undefined;
  return stats?.isFile() && stats.size <= limit ? stats : undefined;
}

/** `fs.readFileSync` goes through the public `fs.openSync`, which may be a mock. */
export function readBytes(file: string, size: number): Buffer {
  const bytes = newBytes(size);
  const fd = openSync(file, 'r');
  try {
    return bytes.subarray(0, readSync(fd, bytes, 0, size, 0));
  } finally {
    closeSync(fd);
  }
}

export const readText = (file: string, size: number): string => readBytes(file, size).toString();

export const openToAppend = (file: string): number => openSync(file, 'a', 0o600);

/** Takes a path or a descriptor, and returns what could not be written. */
export function append(file: string | number, bytes: Buffer): Buffer {
  let rest = bytes;
  try {
    const fd = typeof file === 'number' ? file : openToAppend(file);
    try {
      while (rest.length > 0) rest = rest.subarray(writeSync(fd, rest));
    } finally {
      if (fd !== file) closeSync(fd);
    }
  } catch {
    // The disk is full, or the folder is read-only or has just gone.
  }
  return rest;
}

export const isReadable = (file: string): boolean => onRealDisk(() => existsSync(file));

/** A process of another user can see the folder, but not write to it. */
export function isWritable(folder: string): boolean {
  if (!mayUse(folder)) return false;
  try {
    accessSync(folder, constants.W_OK);
    return true;
  } catch {
    return false;
  }
}
