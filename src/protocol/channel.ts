// How the editor and the agent find each other. A process can hold an older release's agent, so these names stay.

/** Set by the first Node process of a terminal command, so that its children join its run. */
export const COMMAND_VARIABLE = 'NODE_WARNINGS_COMMAND';

/** Tells an agent that its process was meant to have no NODE_OPTIONS. It removes both variables. */
export const RESTORED_VARIABLE = 'NODE_WARNINGS_RESTORED';

/** `process[Symbol.for(HANDLE)]` takes a `Request`. */
export const HANDLE = 'node-warnings';

/**
 * The agent's name in the debugger. js-debug skips `node:` scripts by default, which is the only way
 * into the `skipFiles` of a debug terminal.
 */
export const AGENT_URL = 'node:internal/node-warnings/agent.js';

export const RECORDS_EXTENSION = '.ndjson';
export const CONTROL_FILE = 'control.json';

/** Stands beside the record folders for as long as the editor debugs that process. */
export const debuggedFile = (pid: number): string => `debugged-${pid}`;

/** Starts the line by which an exiting agent hands its last records to the debugger. */
export const LAST_RECORDS = 'Node Warnings records: ';

/** What the editor wants of the agents of a run. */
export interface Control {
  readonly everySite: boolean;
  /** The run is a launch with debugging, in which js-debug attaches to every process that has its variable. */
  readonly isDebugLaunch?: boolean;
  /** 0 when nothing pauses. Otherwise it changes whenever an earlier answer may be out of date. */
  readonly pause: number;
}

export type Verdict = 'pause' | 'go';

/** The verdict is in the name, so the agent needs neither to parse the file nor to catch an error. */
export const answerFile = (ticket: string, verdict: Verdict): string => `${ticket}.${verdict}`;

export type Request =
  | {
      readonly kind: 'attach';
      readonly folder: string;
      /** A restart keeps its folder, and is a new run all the same. */
      readonly restarts: number;
      /** The folder that holds all record folders of this window. */
      readonly window: string;
      readonly remote: boolean;
      /** False under Run Without Debugging. */
      readonly debugging: boolean;
      readonly control: Control;
    }
  | { readonly kind: 'drain'; readonly control: Control }
  | { readonly kind: 'answer'; readonly ticket: string; readonly verdict: Verdict }
  | { readonly kind: 'detach' };

/** Where records go after an `attach`: to files, or into a queue that the editor drains. */
export type Route = 'files' | 'debugger' | 'unsupported';
