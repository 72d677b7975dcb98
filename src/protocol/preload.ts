// Tools filter the environment, and the one thing sure to arrive is the preload's own path. So the path
// names the record folder, in a segment that `..` cancels before Node looks at the disk:
//   /state/node-warnings.launch.L3RtcC9h/../agent.cjs

/** Where the agents of a run write. */
export interface Destination {
  /** A launch has a folder of its own. Terminals share one, in which each command is a run. */
  readonly kind: 'launch' | 'terminal';
  readonly folder: string;
}

const MARK = 'node-warnings';

/** `agentFile` has forward slashes, on Windows too. */
export function preloadPath(agentFile: string, { kind, folder }: Destination): string {
  const slash = agentFile.lastIndexOf('/');
  const segment = [MARK, kind, Buffer.from(folder).toString('base64url')].join('.');
  return `${agentFile.slice(0, slash)}/${segment}/..${agentFile.slice(slash)}`;
}

/** Undefined for a preload that is not ours. */
export function destinationOf(preload: string): Destination | undefined {
  const [segment = '', up] = preload.split('/').slice(-3);
  const [mark, kind, encoded] = segment.split('.');
  if (up !== '..' || mark !== MARK || !encoded || (kind !== 'launch' && kind !== 'terminal'))
    return undefined;
  return { kind, folder: Buffer.from(encoded, 'base64url').toString() };
}

/** The path without the segment that names the record folder. */
export function agentFileOf(preload: string): string {
  const segments = preload.split('/');
  segments.splice(-3, 2);
  return segments.join('/');
}
