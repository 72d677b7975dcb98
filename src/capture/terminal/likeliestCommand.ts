/** The editor hears of a command, and of its first record, by different ways and in either order. */
const SLACK_MS = 2000;

interface Span {
  readonly startedAt: number;
  readonly endedAt?: number;
}

/** Which command started the process whose first record came at this time. A command most often starts Node at once. */
export function likeliestCommand<T extends Span>(commands: readonly T[], time: number): T | undefined {
  const around = commands.filter(
    ({ startedAt, endedAt = Infinity }) => startedAt < time + SLACK_MS && endedAt > time - SLACK_MS,
  );
  const distanceOf = ({ startedAt }: Span) => Math.abs(startedAt - time);
  return around.sort((a, b) => distanceOf(a) - distanceOf(b))[0];
}
