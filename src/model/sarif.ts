import * as path from 'node:path';
import { pathToFileURL } from 'node:url';
import type * as Sarif from 'sarif';
import { headline, NOTICE_TEXT, plain } from './labels';
import type { Severity } from './severity';
import type { View } from './view';
import { packageLabel, type Place, type Warning } from './warning';

export interface SarifOptions {
  readonly version: string;
  readonly roots: readonly string[];
  severityOf(warning: Warning): Severity;
  docsOf(warning: Warning): string | undefined;
}

const LEVELS = { error: 'error', warning: 'warning', information: 'note', hint: 'note' } as const;

/** In a SARIF message, square brackets make links and braces make placeholders. */
const message = (text: string) => ({
  text: plain(text)
    .replace(/[\\[\]]/g, '\\$&')
    .replace(/[{}]/g, '$&$&'),
});

const rootId = (index: number) => (index === 0 ? 'SRCROOT' : `SRCROOT${index + 1}`);
const urlOf = (file: string) => pathToFileURL(file).href.replace(/[[\]|^]/g, encodeURIComponent);

/** Muted warnings are included, as suppressed results. */
export function sarifLog({ warnings, muted, notices }: View, options: SarifOptions): Sarif.Log {
  const bases = options.roots.map((root) => urlOf(root + path.sep));
  const physicalLocation = ({ file, line, column }: Place, endColumn?: number): Sarif.PhysicalLocation => {
    const uri = urlOf(file);
    const root = bases.findIndex((base) => uri.startsWith(base));
    const relative = uri.slice(bases[root]?.length).replaceAll(':', '%3A');
    return {
      artifactLocation: root < 0 ? { uri } : { uri: relative, uriBaseId: rootId(root) },
      region: { startLine: Math.max(1, line), startColumn: Math.max(1, column), endColumn },
    };
  };

  const rules = new Map<string, Sarif.ReportingDescriptor>();
  const resultOf = (warning: Warning, isMuted: boolean): Sarif.Result => {
    const { type, code, site, count, atLeast = false, chain } = warning;
    const ruleId = plain(code ?? type);
    if (!rules.has(ruleId))
      rules.set(ruleId, { id: ruleId, name: plain(type), helpUri: options.docsOf(warning) });
    const frames = warning.frames
      .filter(({ kind }) => kind === 'user' || kind === 'package')
      .map((frame) => ({
        location: {
          physicalLocation: physicalLocation(frame),
          message: frame.name ? message(frame.name) : undefined,
        },
      }));
    return {
      ruleId,
      level: LEVELS[options.severityOf(warning)],
      message: message(headline(warning)),
      locations: site ? [{ physicalLocation: physicalLocation(site, site.endColumn) }] : [],
      stacks: frames.length > 0 ? [{ frames }] : undefined,
      occurrenceCount: count,
      suppressions: isMuted ? [{ kind: 'external' }] : [],
      properties: { atLeast, packages: chain.map(packageLabel) },
    };
  };

  const results = [...warnings.map((w) => resultOf(w, false)), ...muted.map((w) => resultOf(w, true))];
  const notifications = [...notices].map((notice) => ({ message: message(NOTICE_TEXT[notice]()) }));
  return {
    version: '2.1.0',
    runs: [
      {
        tool: { driver: { name: 'Node Warnings', version: options.version, rules: [...rules.values()] } },
        invocations: [{ executionSuccessful: true, toolExecutionNotifications: notifications }],
        originalUriBaseIds: Object.fromEntries(bases.map((uri, index) => [rootId(index), { uri }])),
        columnKind: 'utf16CodeUnits',
        results,
      },
    ],
  };
}
