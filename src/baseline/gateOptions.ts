/** What a run is held against. */
export interface GateOptions {
  readonly baseline?: string;
  /** How the baseline is written, if it is not checked. */
  readonly updateBaseline?: 'rewrite' | 'add';
  readonly maxWarnings?: number;
  readonly target?: number;
  readonly allowUnwatched: boolean;
}

/** Whether the run's warnings decide its exit code. */
export const isGate = ({ baseline, maxWarnings, target }: GateOptions): boolean =>
  baseline !== undefined || maxWarnings !== undefined || target !== undefined;
