import * as fs from 'node:fs';
import * as path from 'node:path';
import { pathToFileURL } from 'node:url';
import type * as Sarif from 'sarif';
import { headline, NOTICE_TEXT, oneLine, plain } from '../words/labels';
import { runNotes } from '../words/history';
import { holderPlaces, holdersText } from '../words/leaks';
import type { Severity } from '../../model/severity';
import { callOnLine, excerptOf } from '../../model/excerpts';
import { fingerprinter } from './fingerprints';
import { standInFor } from './standIn';
import type { View } from '../../model/view';
import { packageLabel, type Place, type Site, type Warning } from '../../model/warning';

export interface SarifOptions {
  readonly version: string;
  readonly roots: readonly string[];
  severityOf(warning: Warning): Severity;
  docsOf(warning: Warning): string | undefined;
  describeRule(warning: Warning): { readonly short: string; readonly full: string };
  /** What the run could not see. By default, the view's notices. */
  readonly notes?: readonly string[];
  /** The program crashed, or part of the run was not seen. */
  readonly isIncomplete?: boolean;
}

const SCHEMA = 'https://json.schemastore.org/sarif-2.1.0.json';
const LEVELS = { error: 'error', warning: 'warning', information: 'note', hint: 'note' } as const;

/** In a SARIF message, square brackets make links and braces make placeholders. */
const message = (text: string) => ({
  text: plain(text)
    .replace(/[\\[\]]/g, '\\$&')
    .replace(/[{}]/g, '$&$&'),
});

const rootId = (index: number) => (index === 0 ? 'SRCROOT' : `SRCROOT${index + 1}`);
const urlOf = (file: string) =>
  pathToFileURL(file)
    .href.replace(/[[\]|^]/g, encodeURIComponent)
    .replace(/^file:\/\/\/[A-Z]:/, (drive) => drive.toLowerCase());

const NO_SITE = 'Its line is not known. This file only stands in for it.';

function ruleOf(id: string, warning: Warning, options: SarifOptions): Sarif.ReportingDescriptor {
  const { short, full } = options.describeRule(warning);
  const fullDescription = message(oneLine(full, 500));
  return {
    id,
    name: oneLine(warning.type, 200),
    shortDescription: message(oneLine(short)),
    fullDescription,
    help: fullDescription,
    helpUri: options.docsOf(warning),
  };
}

/** What Open Report needs beside the result's own fields. They have the names that they have in the JSON report. */
function fieldsOf({
  type,
  code,
  message,
  detail,
  variants,
  hiddenCallers,
  whose,
  raiser,
  cycle,
  site,
}: Warning) {
  const raisedBy = raiser && { name: raiser.name, version: raiser.version };
  const line = site && { excerpt: excerptOf(site), call: callOnLine(site) };
  return { type, code, message, detail, variants, hiddenCallers, whose, raisedBy, cycle, ...line };
}

/** A stand-in can be a folder, or a script that is gone. */
function textOfStandIn(file: string): string {
  try {
    return fs.readFileSync(file, 'utf8');
  } catch {
    return '';
  }
}

/** Muted warnings are included, as suppressed results. */
export function sarifLog(view: View, options: SarifOptions): Sarif.Log {
  const { warnings, muted, notices } = view;
  const bases = options.roots.map((root) => urlOf(root + path.sep));
  const physicalLocation = ({ file, line, column }: Place, endColumn?: number): Sarif.PhysicalLocation => {
    const uri = urlOf(file);
    const root = bases.findIndex((base) => `${uri}/`.startsWith(base));
    const relative = uri.slice(bases[root]?.length).replaceAll(':', '%3A') || '.';
    return {
      artifactLocation: root < 0 ? { uri } : { uri: relative, uriBaseId: rootId(root) },
      region: { startLine: Math.max(1, line), startColumn: Math.max(1, column), endColumn },
    };
  };

  const fingerprinters = new Map<unknown, ReturnType<typeof fingerprinter>>();
  const fingerprintsOf = ({ file, line }: Place, snapshot: Site['snapshot'] | undefined) => {
    const key = snapshot ?? file;
    if (!fingerprinters.has(key))
      fingerprinters.set(key, fingerprinter(snapshot?.text ?? textOfStandIn(file)));
    const hash = fingerprinters.get(key)?.(line);
    return hash === undefined ? undefined : { primaryLocationLineHash: hash };
  };

  const rules = new Map<string, Sarif.ReportingDescriptor>();
  const resultOf = (warning: Warning, isMuted: boolean): Sarif.Result => {
    const { type, code, site, count, atLeast = false, chain } = warning;
    const ruleId = plain(code ?? type);
    if (!rules.has(ruleId)) rules.set(ruleId, ruleOf(ruleId, warning, options));
    // GitHub code scanning refuses a whole file for one result with no location.
    const standIn = site ? undefined : standInFor(warning, options.roots);
    const place = site ?? (standIn === undefined ? undefined : { file: standIn, line: 1, column: 1 });
    const frames = warning.frames
      .filter(({ kind }) => kind === 'user' || kind === 'package')
      .map((frame) => ({
        location: {
          physicalLocation: physicalLocation(frame),
          message: frame.name ? message(frame.name) : undefined,
        },
      }));
    const story = (warning.story ?? []).map((place) => ({ place, label: place.label }));
    const related = [...holderPlaces(warning), ...story].map(({ place, label }, id) => ({
      id,
      physicalLocation: physicalLocation(place),
      message: message(label),
    }));
    return {
      ruleId,
      level: LEVELS[options.severityOf(warning)],
      message: message(site ? headline(warning) : `${headline(warning)}\n${NO_SITE}`),
      locations: place ? [{ physicalLocation: physicalLocation(place, site?.endColumn) }] : [],
      partialFingerprints: place && fingerprintsOf(place, site?.snapshot),
      relatedLocations: related.length > 0 ? related : undefined,
      stacks: frames.length > 0 ? [{ frames }] : undefined,
      occurrenceCount: count,
      suppressions: isMuted ? [{ kind: 'external' }] : [],
      properties: {
        atLeast,
        hasSite: site !== undefined,
        packages: chain.map(packageLabel),
        listeners: holdersText(warning),
        warning: fieldsOf(warning),
      },
    };
  };

  const results = [...warnings.map((w) => resultOf(w, false)), ...muted.map((w) => resultOf(w, true))];
  const notes = options.notes ?? [...[...notices].map((notice) => NOTICE_TEXT[notice]()), ...runNotes(view)];
  const notifications = notes.map((note) => ({ message: message(note) }));
  return {
    $schema: SCHEMA,
    version: '2.1.0',
    runs: [
      {
        tool: { driver: { name: 'Node Warnings', version: options.version, rules: [...rules.values()] } },
        invocations: [
          { executionSuccessful: !options.isIncomplete, toolExecutionNotifications: notifications },
        ],
        originalUriBaseIds: Object.fromEntries(bases.map((uri, index) => [rootId(index), { uri }])),
        columnKind: 'utf16CodeUnits',
        results,
      },
    ],
  };
}
