import { answerFile, CONTROL_FILE, debuggedFile, type Control, type Verdict } from '../../protocol/channel';
import { existsSync, fstatSync, mayUse, now, parse } from '../preload/builtins';
import { append, onRealDisk, openToAppend, readText, statFile } from './disk';

const FRESH_MS = 20;
const QUIET: Control = { everySite: false, pause: 0 };

/** One thread's line to the editor. Records go out, and the editor's words come in. */
export interface EditorLink {
  readonly control: Control;
  /** False once the run has ended. */
  isOpen(): boolean;
  isDebugged(): boolean;
  verdict(ticket: string): Verdict | undefined;
  /** Returns what could not be written. */
  write(fileName: string, bytes: Buffer): Buffer;
}

/** The link through a record folder, which the editor deletes when the run ends. */
export class RecordFolder implements EditorLink {
  /** A file that exists for as long as the editor debugs this process. */
  debuggedWhile: string;
  private readAt = -Infinity;
  private state = { isOpen: true, isDebugged: false, control: QUIET };
  private kept: { readonly fd: number; readonly inode: number } | undefined;

  constructor(readonly path: string) {
    this.debuggedWhile = `${path}/../${debuggedFile(process.pid)}`;
  }

  get control(): Control {
    return this.current().control;
  }

  isOpen(): boolean {
    return this.current().isOpen;
  }

  isDebugged(): boolean {
    return this.current().isDebugged;
  }

  verdict(ticket: string): Verdict | undefined {
    const isGiven = (verdict: Verdict) => existsSync(`${this.path}/${answerFile(ticket, verdict)}`);
    return onRealDisk(() => (['pause', 'go'] as const).find(isGiven));
  }

  write(fileName: string, bytes: Buffer): Buffer {
    return onRealDisk(() => {
      const file = mayUse(this.path) && !this.kept ? `${this.path}/${fileName}` : this.keptDescriptor();
      return file === undefined ? bytes : append(file, bytes);
    });
  }

  /** For a process that is about to lose its right to the folder. No other keeps a descriptor. */
  keepOpen(fileName: string): void {
    onRealDisk(() => {
      if (this.keptDescriptor() !== undefined || !mayUse(this.path)) return;
      const fd = openToAppend(`${this.path}/${fileName}`);
      this.kept = { fd, inode: fstatSync(fd).ino };
    });
  }

  /** The program could close it, and its number then name a file of theirs. */
  private keptDescriptor(): number | undefined {
    const { kept } = this;
    if (!kept) return undefined;
    try {
      const { ino, nlink } = fstatSync(kept.fd);
      if (ino === kept.inode && nlink > 0) return kept.fd;
    } catch {
      // It has been closed.
    }
    return (this.kept = undefined);
  }

  private current() {
    if (now() - this.readAt < FRESH_MS) return this.state;
    this.readAt = now();
    return (this.state = onRealDisk(() => this.read()));
  }

  private read() {
    if (!mayUse(this.path)) {
      return { isOpen: this.keptDescriptor() !== undefined, isDebugged: false, control: QUIET };
    }
    const file = `${this.path}/${CONTROL_FILE}`;
    const size = statFile(file, 1024)?.size;
    const control = size ? (parse(readText(file, size)) as Control) : QUIET;
    // The permission model forbids the inspector, and Node can be built without it.
    const canInspect = process.features.inspector && !('permission' in process);
    const isLaunchedSo = control.isDebugLaunch === true && 'VSCODE_INSPECTOR_OPTIONS' in process.env;
    return {
      isOpen: true,
      isDebugged: canInspect && (isLaunchedSo || existsSync(this.debuggedWhile)),
      control,
    };
  }
}
