/** What a run is held against. */
export interface GateOptions {
  readonly baseline?: string;
  /** How the baseline is written, if it is not checked. */
  readonly updateBaseline?: 'rewrite' | 'add';
  readonly maxWarnings?: number;
  readonly target?: number;
  /** The later Node to run on, as the user has named it. */
  readonly tryNode?: string;
  readonly allowUnwatched: boolean;
}

/** Whether the run's warnings decide its exit code. */
export const isGate = ({ baseline, maxWarnings, target, tryNode }: GateOptions): boolean =>
  [baseline, maxWarnings, target, tryNode].some((option) => option !== undefined);
