import { describeRule } from '../../guidance/advice';
import { relatedLines } from '../words/related';
import { callOnLine, excerptOf } from '../../model/excerpts';
import { raisedOnlyOn, removedIn } from '../../model/removal';
import { sarifLog } from './sarif';
import type { Package, Warning } from '../../model/warning';
import { commandOf } from '../../remedy/managers/commandLine';
import type { Remedy } from '../../remedy/types';
import { adviceOn, type CommandReport } from './commandReport';
import { fixJson } from './fixReport';
import { leakJson } from './leakJson';
import type { Format } from './names';
import { relativeTo } from '../../project/paths';
import { annotations } from './github';
import { textReport } from './text';

const JSON_VERSION = 1;

export const FORMATTERS: Record<Format, (report: CommandReport, isColoured: boolean) => string> = {
  text: textReport,
  json: jsonReport,
  sarif: sarifReport,
  github: annotations,
};

const asJson = (value: unknown) => `${JSON.stringify(value, undefined, 2)}\n`;
const nameAndVersion = ({ name, version }: Package) => ({ name, version: version ?? null });

/** docs/command.md describes each field. */
function jsonReport({
  warnings,
  forNote,
  trial,
  project,
  settings,
  comparison,
  remedies,
  fix,
  notes,
  failures,
  watched,
}: CommandReport): string {
  const remedyEntryOf = ({ kind, package: name, version, change, evidence, isMajor, obstacle }: Remedy) => ({
    kind,
    package: name,
    version: version ?? null,
    command: (change && commandOf(change, project.cwd)) ?? null,
    evidence: obstacle ? `${obstacle} ${evidence}` : evidence,
    major: isMajor ?? false,
    obstacle: obstacle ?? null,
    patch: change?.patch ?? null,
  });
  const entryOf = (warning: Warning) => {
    const { type, code, message, detail, variants, count, atLeast, whose, chain, raiser, site, rule } =
      warning;
    return {
      type,
      code: code ?? null,
      message,
      detail: detail ?? null,
      variants: variants ?? [message],
      count,
      atLeast: atLeast ?? false,
      hiddenCallers: warning.hiddenCallers ?? null,
      severity: settings.severityOf(warning),
      removedIn: removedIn(warning) ?? null,
      breaksOn: warning.breakage?.breaksOn ?? null,
      onlyOn: raisedOnlyOn(warning) ?? null,
      counts: !forNote.includes(warning),
      whose,
      chain: chain.map(nameAndVersion),
      raisedBy: raiser ? nameAndVersion(raiser) : null,
      site: site ? { file: relativeTo(project.cwd, site.file), line: site.line, column: site.column } : null,
      excerpt: site ? excerptOf(site) : null,
      call: site ? callOnLine(site) : null,
      related: relatedLines(warning).map(({ frame: { file, line, column }, label }) => ({
        file: relativeTo(project.cwd, file),
        line,
        column,
        label,
      })),
      cycle: warning.cycle ?? null,
      rule,
      blameRule: warning.blameRule,
      listeners: leakJson(warning, project.cwd),
      advice: adviceOn(warning),
      docs: settings.docsOf(warning) ?? null,
      new: comparison?.added.has(warning) ?? null,
      reason: comparison?.accepted.get(warning)?.reason ?? null,
      remedies: remedies && (remedies.get(warning) ?? []).map(remedyEntryOf),
    };
  };
  return asJson({
    version: JSON_VERSION,
    warnings: [...warnings, ...forNote].map(entryOf),
    watched: watched.processes > 0,
    processes: watched.processes,
    gaps: watched.gaps,
    gone: comparison?.gone ?? [],
    notes,
    failures,
    tryNode: trial && {
      version: trial.node.version,
      passes: trial.verdict.passes,
      ending: trial.ending,
      exitCode: trial.later?.exitCode ?? null,
      verdict: trial.verdict.text,
    },
    fix: fix && fixJson(fix, project.cwd),
  });
}

/** GitHub ignores suppressions, so muted warnings are left out. */
function sarifReport(report: CommandReport): string {
  const { view, warnings, project, settings, version, notes, failures, watched, exitCode } = report;
  const options = {
    ...settings,
    version,
    roots: [project.repository],
    isIncomplete: exitCode !== 0 || watched.gaps.length > 0,
    describeRule,
    notes: [...notes, ...failures],
  };
  return asJson(sarifLog({ ...view, warnings: [...warnings, ...report.forNote], muted: [] }, options));
}
