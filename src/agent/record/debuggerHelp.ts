import type { Frame } from '../../protocol/frames';
import type { Occurrence } from '../observe/occurrence';
import type { Counter } from './tallies';

/** A script's text as V8 has it. */
export interface CompiledScript {
  readonly source: string;
  readonly startLine: number;
  readonly startColumn: number;
}

/** What can be had only through an inspector session, and so only while the user debugs. */
export interface DebuggerHelp {
  compiledScript(file: string, hash: string | undefined): CompiledScript | undefined;
  /** The names of all scripts, ES modules included, oldest first. */
  scriptNames(): string[];
  /** Where a function is written, or the one that it was bound from. */
  placeOfFunction(fn: unknown): Frame | undefined;
  /** The stacks that scheduled the running one, nearest first. */
  asyncStacks(): Frame[][];
  /** Returns whether the later calls of this deprecated function will be seen. */
  watchLaterCalls(occurrence: Occurrence, counter: Counter): boolean;
  /** An occurrence is recorded, and what it needed can be let go. */
  rest(): void;
  /** Whether pausing is on, for any warning. Reading it is cheap. */
  readonly mayPause: boolean;
  pauseIfWanted(counter: Counter, occurrence: Occurrence): void;
}

/** Gives nothing while no debugger is attached. */
export type FindHelp = () => DebuggerHelp | undefined;
