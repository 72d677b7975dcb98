// Tools filter the environment, and the one thing sure to arrive is the preload's own path. So the path
// names the record folder, in a segment that `..` cancels before Node looks at the disk:
//   /state/node-warnings.launch.L3RtcC9h/../agent.cjs

/** Where the agents of a run write. */
export interface Destination {
  /** A launch has a folder of its own. Terminals share one, in which each command is a run. */
  readonly kind: 'launch' | 'terminal';
  readonly folder: string;
  /** The run is the `node-warnings` command's, which sees more at the price of a few wrappers. */
  readonly isCommand?: boolean;
  /** The run is to prove a fix, and so lists the packages that it loads. */
  readonly isFix?: boolean;
  /** The major version of a later Node, for which the run is checked. */
  readonly target?: number;
}

const MARK = 'node-warnings';
const COMMAND = 'command';
const FIX = 'fix';

/** `agentFile` has forward slashes, on Windows too. */
export function preloadPath(agentFile: string, destination: Destination): string {
  const { kind, folder, isCommand, isFix, target } = destination;
  const slash = agentFile.lastIndexOf('/');
  // The agent of an older release reads the first three parts, and must still know the preload for one of ours.
  const parts = [
    MARK,
    kind,
    Buffer.from(folder).toString('base64url'),
    isCommand && COMMAND,
    isFix && FIX,
    target,
  ];
  const segment = parts.filter(Boolean).join('.');
  return `${agentFile.slice(0, slash)}/${segment}/..${agentFile.slice(slash)}`;
}

/** Undefined for a preload that is not ours. */
export function destinationOf(preload: string): Destination | undefined {
  const [segment = '', up] = preload.split('/').slice(-3);
  const [mark, kind, encoded, ...more] = segment.split('.');
  if (up !== '..' || mark !== MARK || !encoded || (kind !== 'launch' && kind !== 'terminal'))
    return undefined;
  // Plain base64 reads that alphabet too, on a Node that is too old for the agent.
  const folder = Buffer.from(encoded, 'base64').toString();
  const target = more.map(Number).find(Boolean);
  return {
    kind,
    folder,
    ...(more.includes(COMMAND) && { isCommand: true }),
    ...(more.includes(FIX) && { isFix: true }),
    ...(target && { target }),
  };
}

/** The path without the segment that names the record folder. */
export function agentFileOf(preload: string): string {
  const segments = preload.split('/');
  segments.splice(-3, 2);
  return segments.join('/');
}
