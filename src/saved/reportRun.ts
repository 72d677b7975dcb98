// Makes a run of a report, on the lines of this checkout.
import * as path from 'node:path';
import type { Location } from '../locate/types';
import { partition } from '../model/grouping';
import { addTally, Run } from '../model/run';
import type { Package } from '../model/warning';
import { Files } from '../project/files';
import { findProject } from '../project/folders';
import { ancestors, below } from '../project/paths';
import { LIMITS } from '../protocol/limits';
import { clip } from '../protocol/messages';
import { oneLine } from '../protocol/plainText';
import type { Log } from '../protocol/runs';
import { decode } from '../protocol/text';
import { Checkout } from './checkout';
import { resolveChain } from './installedNow';
import { parseReport, type ReportedPackage, type ReportedWarning } from './reportFormat';

/** A report replaces the one that was opened before it. */
const REPORT_KEY = 'report';
const MOST_NOTES = 5;
const LONGEST_CHAIN = 50;
/** A name that leads no further than to a folder of node_modules. */
const PACKAGE_NAME = /^(?:@\w[\w.~-]*\/)?\w[\w.~-]*$/;

export interface Workspace {
  readonly roots: readonly string[];
  /** Its folders that have a package.json, in any of which the command may have run. */
  readonly projects: readonly string[];
}

/** Throws an error that names what is wrong with the report. */
export function runOfReport(file: string, bytes: Uint8Array, workspace: Workspace, log: Log): Run {
  const { warnings, notes } = parseReport(decode(bytes));
  const checkout = new Checkout(new Files(log), workspace.roots);
  const folders = likelyBases(file, workspace);
  const parts = partition(warnings, ({ site }) => site?.base ?? '').map(([, members]) => ({
    members,
    base: checkout.baseFor(members, folders) ?? path.dirname(file),
  }));

  const context = { roots: workspace.roots, cwd: parts[0]?.base };
  const label = oneLine(path.basename(file), 60);
  const run = new Run(
    { key: REPORT_KEY, label, context, source: 'report', notes: firstNotes(notes) },
    undefined,
  );
  for (const { members, base } of parts) {
    for (const warning of members) add(run, warning, locationOf(warning, base, checkout), base);
  }
  run.ended = true;
  checkout.files.refresh();
  return run;
}

/** The likeliest comes first. */
function likelyBases(report: string, { roots, projects }: Workspace): string[] {
  const isInside = (folder: string) => roots.some((root) => below(root, folder) !== undefined);
  const repositories = roots.map((root) => findProject(root).repository);
  return [
    ...new Set([...ancestors(path.dirname(report)).filter(isInside), ...roots, ...repositories, ...projects]),
  ];
}

function firstNotes(notes: readonly string[]): string[] {
  const more = notes.length > MOST_NOTES ? [`There are ${notes.length - MOST_NOTES} more notes.`] : [];
  return [...notes.slice(0, MOST_NOTES).map((note) => oneLine(note)), ...more];
}

/** Each variant is an entry, and the view joins them again. The report has one count for all. */
function add(run: Run, warning: ReportedWarning, location: Location, cwd: string): void {
  const { type, code, detail, count, atLeast, hiddenCallers } = warning;
  const messages = [...new Set([warning.message, ...(warning.variants?.slice(1) ?? [])])];
  messages.slice(0, LIMITS.messagesPerSite).forEach((message, index) => {
    const text = {
      type: clip(type),
      code: code && clip(code),
      message: clip(message),
      detail: detail && clip(detail),
    };
    const entry = run.entryFor(
      { ...text, stack: { frames: [] }, origin: { cwd }, source: 'agent' },
      location,
    );
    if (entry && index === 0) addTally(entry, { count, atLeast, hiddenCallers }, { count: 0 });
  });
}

function locationOf(warning: ReportedWarning, base: string, checkout: Checkout): Location {
  const { whose, raisedBy, related = [], variants = [], cycle } = warning;
  const site = checkout.siteOf(warning, base);
  const from = site ? path.dirname(site.file) : base;
  const chain = packagesOf(warning.chain.slice(-LONGEST_CHAIN), from, checkout);
  // A line inside a package is the same line only in the same version.
  const culprit = chain.at(-1);
  const atFault = related.find(({ label }) => /^(?:the line at fault|raised here), in /.test(label));
  const file = atFault && culprit?.isAsInstalled ? checkout.fileAt(base, atFault.file) : undefined;
  return {
    rule: site ? 'reported' : warning.site ? 'unmatched' : 'none',
    site,
    note: noteOn(warning, site !== undefined),
    frames: [],
    whose,
    chain,
    raiser: raisedBy && packagesOf([raisedBy], from, checkout)[0],
    inside: atFault && file !== undefined ? { file, line: atFault.line, column: atFault.column } : undefined,
    cycle: cycle && oneLine(cycle),
    raisedAt: variants.length > 1 ? clip(warning.message) : undefined,
    blameRule: chain.length > 0 ? 'reported' : 'noPackage',
    blameReason: 'The report names it.',
  };
}

function noteOn({ site, excerpt }: ReportedWarning, isFound: boolean): string | undefined {
  if (site && !isFound) return `The report has it at ${oneLine(site.file)}:${site.line}.`;
  return site && excerpt === undefined
    ? 'The report does not have the text of the line, so only the place and the length of the call were compared.'
    : undefined;
}

/** With the versions of the report, and the folders of this checkout. */
function packagesOf(
  reported: readonly ReportedPackage[],
  from: string,
  { files }: Checkout,
): (Package & { readonly isAsInstalled: boolean })[] {
  const names = reported.map(({ name }) => (PACKAGE_NAME.test(name) ? name : name.replace(/\W/g, '_')));
  const installed = resolveChain(files, from, names);
  return reported.map(({ name, version }, index) => {
    const [installedAs = '', here] = [names[index], installed[index]];
    return {
      folder: path.join(from, 'node_modules', installedAs),
      ...here,
      installedAs,
      name: oneLine(name),
      version: version && oneLine(version),
      isAsInstalled: here !== undefined && here.version === version,
    };
  });
}
