// The blame rules for a warning that a package worded. The fault lies with whoever used that package.
import { isTool, manifestIn } from '../../project/manifests';
import { dependenciesOf, type Package } from '../../project/packages';
import type { Authorship, Caller } from '../clues/callers';
import type { Clues } from '../clues/clues';
import { messageNamesFeature, messageNamesUserOption, usesNamedFeature } from '../clues/features';
import { isDeprecation } from '../clues/messageText';
import { isAboutEnvironment } from '../clues/notices';
import { isIn, packagesOf, userFrameOf } from '../frames/frameOrder';
import type { BlameInput, BlameRule, Verdict } from './blame';

export interface PackageInput extends BlameInput, Authorship {
  readonly caller: Caller;
  /** The packages from the outermost to the caller's. */
  readonly callers: readonly Package[];
}

export const PACKAGE_RULES: readonly BlameRule<PackageInput>[] = [
  {
    name: 'environment',
    reason: 'It is this package’s notice about the system or an environment variable. No call is at fault.',
    decide: environment,
  },
  {
    name: 'indirectPackage',
    reason:
      'No other package called it, and it is only a dependency of a dependency, so you cannot be using it.',
    decide: indirectPackage,
  },
  {
    name: 'yourUse',
    reason: 'The package raised it, and no other package lies between it and your code.',
    decide: yourUse,
  },
  { name: 'callersUse', reason: 'This package’s code uses what the message names.', decide: callersUse },
  {
    name: 'yourOption',
    reason: 'The option that the message names stands in your code, and not in that of the calling package.',
    decide: yourOption,
  },
  {
    name: 'callersDeprecation',
    reason: 'This package called a dependency of its own, which answered with a deprecation.',
    decide: callersDeprecation,
  },
  {
    name: 'yourDependency',
    reason: 'You depend on this package, and only a callback or a tool’s launcher called it.',
    decide: yourDependency,
  },
];

const callersFault = ({ callers, author }: PackageInput): Verdict => ({
  whose: 'package',
  chain: callers,
  raiser: author,
});

const isCallback = ({ isBehindEmitter, isBehindWrapper }: Caller) => isBehindEmitter || isBehindWrapper;

function environment({ clues, callers, author }: PackageInput): Verdict | undefined {
  return isAboutEnvironment(clues.request) ? { whose: 'unknown', chain: [...callers, author] } : undefined;
}

function indirectPackage({ caller, author, helper, siteChain = [] }: PackageInput): Verdict | undefined {
  return !caller.frame && siteChain.length > 1
    ? { whose: 'package', chain: [author], raiser: helper }
    : undefined;
}

function yourUse({ caller, author, helper }: PackageInput): Verdict | undefined {
  return caller.frame ? undefined : { whose: 'feature', chain: [author], raiser: helper };
}

function callersUse(input: PackageInput): Verdict | undefined {
  const { clues, caller } = input;
  return caller.frame && usesNamedFeature(clues, caller.frame) ? callersFault(input) : undefined;
}

function yourOption({ clues, callers, author, helper }: PackageInput): Verdict | undefined {
  return messageNamesUserOption(clues)
    ? { whose: 'feature', chain: [...callers, author], raiser: helper }
    : undefined;
}

function callersDeprecation(input: PackageInput): Verdict | undefined {
  const { clues, caller, author } = input;
  // Had the caller used a feature that the message names, `callersUse` would have found that.
  if (!isDeprecation(clues.request) || messageNamesFeature(clues) || isCallback(caller)) return undefined;
  return isDirectDependency(clues, author) ? undefined : callersFault(input);
}

function yourDependency({ clues, caller, author, helper }: PackageInput): Verdict | undefined {
  if (!isDirectDependency(clues, author)) return undefined;
  const isOnlyStarted =
    isCallback(caller) || launchersOf(clues).some((each) => caller.frame && isIn(caller.frame, each));
  return isOnlyStarted ? { whose: 'feature', chain: [author], raiser: helper } : undefined;
}

function isDirectDependency({ declarations, imports }: Clues, { folder }: Package): boolean {
  return [...declarations, ...imports].some((mention) => mention.package.folder === folder);
}

/** The tool that the command started, and its dependencies. */
function launchersOf({ project: { files }, frames, inside, entryOwner }: Clues): Package[] {
  if (userFrameOf(frames)) return [];
  const candidates = [...packagesOf(inside), ...(typeof entryOwner === 'object' ? [entryOwner] : [])];
  const tools = candidates.filter(({ folder }) => isTool(manifestIn(files, folder) ?? {}));
  return tools.flatMap((tool) => [tool, ...dependenciesOf(files, tool)]);
}
