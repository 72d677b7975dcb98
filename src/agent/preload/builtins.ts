import type * as AsyncHooks from 'node:async_hooks';
import type * as ChildProcess from 'node:child_process';
import type * as Crypto from 'node:crypto';
import type * as Channels from 'node:diagnostics_channel';
import type * as Fs from 'node:fs';
import type * as Inspector from 'node:inspector';
import type * as Module from 'node:module';
import type * as Path from 'node:path';
import type * as Tty from 'node:tty';
import type * as Url from 'node:url';
import type * as Util from 'node:util';
import type * as Vm from 'node:vm';
import type * as Workers from 'node:worker_threads';

interface Builtins {
  async_hooks: typeof AsyncHooks;
  child_process: typeof ChildProcess;
  crypto: typeof Crypto;
  diagnostics_channel: typeof Channels;
  fs: typeof Fs;
  inspector: typeof Inspector;
  module: typeof Module;
  path: typeof Path;
  tty: typeof Tty;
  url: typeof Url;
  util: typeof Util;
  vm: typeof Vm;
  worker_threads: typeof Workers;
}

// Unlike `require`, this passes by the program's module hooks.
const load = (process as Partial<NodeJS.Process>).getBuiltinModule?.bind(process) ?? require;

/** Loads on first use, so that a program with no warnings does not pay for the module. */
export const builtin = <Name extends keyof Builtins>(name: Name) => load(name) as Builtins[Name];

/** Two modules are loaded under another name than the public one, which is only an alias. */
const PUBLIC_NAMES: Partial<Record<string, string>> = {
  'internal/fs/promises': 'fs/promises',
  'internal/dns/promises': 'dns/promises',
};

/** The exports of any built-in module, or an object that they lead to. */
export function exportsOf(name: string, ...path: readonly string[]): object {
  const exported = load(PUBLIC_NAMES[name] ?? name) as object;
  return path.reduce((owner, key) => Reflect.get(owner, key) as object, exported);
}

// Test suites mock all of these, so they are kept from load time.
const fs = builtin('fs');
export const {
  accessSync,
  closeSync,
  constants,
  existsSync,
  fstatSync,
  mkdirSync,
  openSync,
  readdirSync,
  readSync,
  renameSync,
  statSync,
  writeSync,
} = fs;
export const realPath = fs.realpathSync.native;
// oldNode.ts needs this file, and Node 10 has no `globalThis`.
export const { setInterval, clearInterval, setTimeout, queueMicrotask } = global;
export const { stringify, parse } = JSON;
export const bytesOf = Buffer.from.bind(Buffer) as (text: string) => Buffer;
export const newBytes = Buffer.allocUnsafeSlow.bind(Buffer);
export const { apply } = Reflect;
export const nextTick = process.nextTick.bind(process);
const uptime = process.uptime.bind(process);

/** The table of listeners behind each proxy that the hooks have put on a `process`. */
export const tappedTables = new WeakMap<object, Record<string | symbol, unknown>>();

/** Milliseconds on a clock that fake timers do not move. */
export const now = (): number => uptime() * 1000;

/** When the process started, on the clock of the disk. */
export const startTime = Date.now() - now();

export function workingDirectory(): string | undefined {
  try {
    // `process.cwd()` fills a cache, which shows once the folder is moved or deleted. Windows allows neither.
    return process.platform === 'win32' ? process.cwd() : realPath('.');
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
