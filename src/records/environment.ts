// What a run adds to the environment: one `--require`, whose path names the record folder.
import { joinOptions, requireOption, splitOptions } from '../protocol/nodeOptions';
import { destinationOf, preloadPath, type Destination } from '../protocol/preload';

export interface RunOptions {
  /** The agent's file. There is none where Node would refuse to load it. */
  readonly agent: string | undefined;
  readonly pendingDeprecations: boolean;
  readonly target?: number;
}

export function ourOptions(
  { agent, pendingDeprecations, target }: RunOptions,
  destination: Destination,
  platform: NodeJS.Platform = process.platform,
): string {
  const file = platform === 'win32' ? agent?.replaceAll('\\', '/') : agent;
  return joinOptions(
    file && requireOption(preloadPath(file, { ...destination, target })),
    pendingDeprecations && '--pending-deprecation',
  );
}

/** Ours come first, so that warnings from the user's preloads are seen. */
export const withOptions = (existing: string, ours: string): string => joinOptions(ours, existing.trim());

export const destinationsIn = (options: string): Destination[] =>
  splitOptions(options).flatMap(({ required = '' }) => destinationOf(required) ?? []);

/** The key under which an environment holds a variable. Windows ignores case. */
export function keyIn(env: object, name: string, platform: NodeJS.Platform = process.platform): string {
  return (platform === 'win32' && Object.keys(env).find((key) => key.toUpperCase() === name)) || name;
}
