import * as fs from 'node:fs';
import * as path from 'node:path';
import { parse, printParseErrorCode, type ParseError } from 'jsonc-parser';
import { docsFor, parseLinkPatterns } from '../guidance/links';
import { parseMutes, type Mute } from '../model/mutes';
import { parseSeverities } from '../model/severity';
import type { Presentation } from '../report/formats/commandReport';
import { causeOf } from '../protocol/messages';
import { decode, splitLines } from '../protocol/text';
import { relativeTo } from '../project/paths';
import { SETTINGS_FILE } from '../project/folders';

export interface Settings extends Presentation {
  readonly mutes: readonly Mute[];
  readonly problems: readonly string[];
}

type Values = Partial<Record<string, unknown>>;

/** The editor's settings for the project, so that it and the command agree. */
export function readSettings(root: string): Settings {
  const problems: string[] = [];
  const values = valuesIn(path.join(root, SETTINGS_FILE), problems);
  const valueOf = (key: string) =>
    values[`nodeWarnings.${key}`] ?? (values.nodeWarnings as Values | undefined)?.[key];
  const mutes = parseMutes(valueOf('mute') ?? [], (file) => relativeTo(root, file));
  const severities = parseSeverities(valueOf('severity'));
  const links = parseLinkPatterns(valueOf('docsLinks'));
  return {
    mutes: mutes.mutes,
    problems: [...problems, ...mutes.problems, ...severities.problems, ...links.problems],
    severityOf: severities.severityOf,
    docsOf: (warning) => docsFor(warning, links.patterns)?.url,
  };
}

/** Like the editor, this takes what it can from a file with mistakes in it. */
function valuesIn(file: string, problems: string[]): Values {
  try {
    const text = fs.existsSync(file) ? decode(fs.readFileSync(file)) : '';
    const errors: ParseError[] = [];
    const values: unknown = parse(text, errors, { allowTrailingComma: true, allowEmptyContent: true });
    const [first] = errors;
    const line = first && splitLines(text.slice(0, first.offset)).length;
    if (first)
      problems.push(
        `${file} has a mistake on line ${line} (${printParseErrorCode(first.error)}), so settings may be missing.`,
      );
    return typeof values === 'object' && values ? values : {};
  } catch (error) {
    problems.push(`${file} cannot be read: ${causeOf(error)}`);
    return {};
  }
}
