// What to do about each feature that raises an ExperimentalWarning.
import experiments from './experiments.json';

interface Experiment {
  /** Its message has one of these. */
  readonly phrases: readonly string[];
  /** A page and section of Node's API docs. */
  readonly section: string;
  /** A release of each line from which it does not warn, oldest first. The last holds for all later lines too. */
  readonly quietFrom?: readonly string[];
  /** What to do. It is a sentence, or with `quietFrom` the end of one. */
  readonly instead: string;
}

const EXPERIMENTS: readonly Experiment[] = experiments;

const LOADER_WARNING = /^`?--experimental-loader|^Custom ESM Loaders/;

/** Node's own message recommends `register()`, which Node 26 deprecates. */
function loaderAdvice(node: string | undefined): string {
  const version = node ?? '22.0';
  if (!isAtLeast(version, /^v?18\./.test(version) ? '18.19' : '20.6'))
    return 'Move to Node 20.6 or later, where --import and a call of register can take the option’s place.';
  const call = isAtLeast(version, '26.0') ? 'module.registerHooks()' : 'module.register()';
  return `Use --import instead, with the loader’s own entry for that (as in --import tsx), or a file that calls ${call}.`;
}

const numbersOf = (version: string) => version.replace('v', '').split('.').map(Number);

function isAtLeast(version: string, least: string): boolean {
  const own = numbersOf(version);
  const difference = numbersOf(least)
    .map((part, index) => (own[index] ?? 0) - part)
    .find((each) => each !== 0);
  return (difference ?? 0) >= 0;
}

export function experimentAdvice(
  message: string,
  node: string | undefined,
): { section: string; text: string } | undefined {
  if (LOADER_WARNING.test(message))
    return {
      section: 'module.html#customization-hooks',
      text: `The option may be removed. ${loaderAdvice(node)}`,
    };
  const found = EXPERIMENTS.find(({ phrases }) => phrases.some((phrase) => message.includes(phrase)));
  if (!found) return undefined;
  const { section, instead, quietFrom = [] } = found;
  if (quietFrom.length === 0) return { section, text: `The feature can change in any release. ${instead}` };
  const next = quietFrom.find((version) => node === undefined || !isAtLeast(node, version));
  // An option such as --trace-require-module makes a later Node warn too.
  const move = next ? `Move to Node ${next}, which no longer warns of it, or` : 'Pin your Node version, or';
  return { section, text: `The feature is experimental in this Node. ${move} ${instead}.` };
}
