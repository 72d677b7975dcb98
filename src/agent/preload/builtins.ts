import type * as Crypto from 'node:crypto';
import type * as Fs from 'node:fs';
import type * as Inspector from 'node:inspector';
import type * as Module from 'node:module';
import type * as Url from 'node:url';
import type * as Vm from 'node:vm';
import type * as Workers from 'node:worker_threads';

interface Builtins {
  crypto: typeof Crypto;
  fs: typeof Fs;
  inspector: typeof Inspector;
  module: typeof Module;
  url: typeof Url;
  vm: typeof Vm;
  worker_threads: typeof Workers;
}

// Unlike `require`, this passes by the program's module hooks.
const load = (process as Partial<NodeJS.Process>).getBuiltinModule?.bind(process) ?? require;

/** Loads on first use, so that a program with no warnings does not pay for the module. */
export const builtin = <Name extends keyof Builtins>(name: Name) => load(name) as Builtins[Name];

// Test suites mock all of these, so they are kept from load time.
const fs = builtin('fs');
const { closeSync, openSync, readSync, statSync, writeSync } = fs;
export const { accessSync, constants, existsSync } = fs;
export const { setInterval, clearInterval, setTimeout, queueMicrotask } = globalThis;
export const { stringify, parse } = JSON;
export const { apply } = Reflect;
export const nextTick = process.nextTick.bind(process);
const uptime = process.uptime.bind(process);

/** Milliseconds on a clock that fake timers do not move. */
export const now = (): number => uptime() * 1000;

/** `fs.readFileSync` goes through the public `fs.openSync`, which may be a mock. */
export function readBytes(file: string, limit: number): Buffer | undefined {
  const stats = existsSync(file) ? statSync(file) : undefined;
  if (!stats?.isFile() || stats.size > limit) return undefined;
  const bytes = Buffer.allocUnsafeSlow(stats.size);
  const fd = openSync(file, 'r');
  try {
    return bytes.subarray(0, readSync(fd, bytes, 0, bytes.length, 0));
  } finally {
    closeSync(fd);
  }
}

export function workingDirectory(): string | undefined {
  try {
    return process.cwd();
  } catch {
    return undefined;
  }
}

/** The permission model answers without throwing, which a debugger would stop at. */
export function mayUse(folder: string): boolean {
  const { permission } = process as Partial<NodeJS.Process>;
  const allowed = !permission || (permission.has('fs.write', folder) && permission.has('fs.read', folder));
  return allowed && existsSync(folder);
}

/**
 * Returns what could not be written. No descriptor is kept: the program could close it, and its number
 * then name a file of theirs.
 */
export function appendBytes(file: string, bytes: Buffer): Buffer {
  let rest = bytes;
  try {
    const fd = openSync(file, 'a', 0o600);
    try {
      while (rest.length > 0) rest = rest.subarray(writeSync(fd, rest));
    } finally {
      closeSync(fd);
    }
  } catch {
    // The disk is full, or the folder is read-only or has just gone.
  }
  return rest;
}
