// The blame rules for which the message or the site says more than the order of the stack.
import type { Package } from '../../project/packages';
import { authorshipOf } from '../clues/callers';
import { loaderIn } from '../clues/messageText';
import { nodeOptionOf } from '../clues/nodeOptions';
import { isAboutNodeVersion } from '../clues/notices';
import { resolutionOf } from '../clues/resolution';
import { chainTo, isIn, packagesOf, type Frames } from '../frames/frameOrder';
import { placeOf, type SourceFrame } from '../frames/sourceFrames';
import { OWN, type BlameInput, type BlameRule, type Verdict } from './blame';

export const MESSAGE_RULES: readonly BlameRule<BlameInput>[] = [
  {
    name: 'specifier',
    reason: 'The slash too many is in the specifier, so the fault lies with whoever wrote that.',
    decide: specifier,
  },
  {
    name: 'computedSpecifier',
    reason:
      'This package asked for a specifier with a slash too many, but its code does not show who wrote that.',
    decide: computedSpecifier,
  },
  {
    name: 'manifest',
    reason: 'Node’s resolver found the fault in the package.json, and not in the import.',
    decide: manifest,
  },
  {
    name: 'nodeVersion',
    reason: 'It is this package’s notice about the version of Node. No call is at fault.',
    decide: nodeVersion,
  },
  { name: 'yourFile', reason: 'What the warning is about stands in a file of yours.', decide: yourFile },
  {
    name: 'toolsLoader',
    reason: 'Node was started with this package’s loader, and no file of yours asks for that.',
    decide: toolsLoader,
  },
  {
    name: 'optionElsewhere',
    reason:
      'It depends on how Node was started. No file of yours was found to set the option, so look at the command line and NODE_OPTIONS.',
    decide: optionElsewhere,
  },
  {
    name: 'noPackage',
    reason: 'No package is on the stack between the warning and your code.',
    decide: noPackage,
  },
];

function specifier({ clues, inside }: BlameInput): Verdict | undefined {
  const resolution = resolutionOf(clues);
  if (!resolution?.isSpecifierAtFault) return undefined;
  const {
    written,
    importer,
    manifest: { package: imported },
  } = resolution;
  if (written?.package)
    return { whose: 'package', chain: chainThrough(inside, written), inside: placeOf(written) };
  const writer = written ?? importer ?? clues.callers[0];
  if (writer?.kind !== 'user') return undefined;
  return imported ? { whose: 'feature', chain: [imported] } : OWN;
}

function computedSpecifier({ clues, inside }: BlameInput): Verdict | undefined {
  const resolution = resolutionOf(clues);
  if (!resolution?.isSpecifierAtFault) return undefined;
  return { whose: 'unknown', chain: chainThrough(inside, resolution.importer ?? clues.callers[0]) };
}

function manifest({ clues, inside }: BlameInput): Verdict | undefined {
  const resolution = resolutionOf(clues);
  if (!resolution) return undefined;
  const { manifest: faulty, written, importer } = resolution;
  if (!faulty.package) return OWN;
  const importers = chainThrough(inside, written ?? importer ?? clues.callers[0]).filter(
    (each) => !isIn(faulty, each),
  );
  return { whose: 'package', chain: [...importers, faulty.package], inside: placeOf(faulty) };
}

/** The packages that lead to an importing file. If that has no frame, the stack holds only loaders. */
function chainThrough(inside: Frames, importer: SourceFrame | undefined): Package[] {
  if (!importer?.package) return [];
  return inside.includes(importer) ? chainTo(inside, importer) : [importer.package];
}

function nodeVersion({ clues, inside }: BlameInput): Verdict | undefined {
  const author = isAboutNodeVersion(clues.request) ? authorshipOf(clues, inside)?.author : undefined;
  const frame = inside.find((each) => isIn(each, author));
  return frame && { whose: 'unknown', chain: chainTo(inside, frame) };
}

function yourFile({ clues, siteRule }: BlameInput): Verdict | undefined {
  if (!['await', 'subject', 'word', 'option'].includes(siteRule)) return undefined;
  const author = authorshipOf(clues, clues.inside)?.author;
  return author ? { whose: 'feature', chain: [author] } : OWN;
}

/** Yarn, and `ts-node --esm`, add a loader of their own to the Node that they start. */
function toolsLoader({ clues: { project, request } }: BlameInput): Verdict | undefined {
  const url = loaderIn(request.message);
  if (url?.endsWith('.pnp.loader.mjs'))
    return { whose: 'unknown', chain: [{ name: 'yarn', installedAs: 'yarn', folder: 'yarn' }] };
  const file = url && project.pathOf(url);
  const owner = file && project.ownerOf(file);
  return typeof owner === 'object' ? { whose: 'unknown', chain: [owner] } : undefined;
}

function optionElsewhere({ clues, inside, siteRule }: BlameInput): Verdict | undefined {
  if (!nodeOptionOf(clues.request) || authorshipOf(clues, inside)) return undefined;
  const chain = packagesOf(inside);
  const isUsersCall = chain.length === 0 && siteRule !== 'none';
  return isUsersCall ? undefined : { whose: 'unknown', chain };
}

function noPackage({ inside, siteRule }: BlameInput): Verdict | undefined {
  if (packagesOf(inside).length > 0) return undefined;
  return siteRule === 'none' ? { whose: 'unknown', chain: [] } : OWN;
}
