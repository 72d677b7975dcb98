// Turns the quick fixes of the user's own calls into one step for each file.
import * as fs from 'node:fs';
import * as path from 'node:path';
import { fixerFor, withFixes, type Fix } from '../../guidance/fixes';
import { lineStartsIn } from '../../syntax/textFile';
import type { Edit, Finding, Step } from './types';

export function editSteps(findings: readonly Finding[]): Step[] {
  const files = new Set(findings.flatMap(({ ownCall }) => ownCall?.file ?? []));
  return [...files].flatMap(
    (file) =>
      stepFor(
        file,
        findings.filter(({ ownCall }) => ownCall?.file === file),
      ) ?? [],
  );
}

function stepFor(file: string, findings: readonly Finding[]): Step | undefined {
  const text = findings[0]?.ownCall?.text ?? '';
  const [fixAt, lineStarts] = [fixerFor(text, file), lineStartsIn(text)];
  const fixable = findings.flatMap((finding) => {
    const { code, line = 0, column = 0 } = finding.ownCall ?? {};
    const fix = fixAt(code, (lineStarts[line - 1] ?? 0) + column - 1);
    return fix ? { finding, fix } : [];
  });
  const byStart = new Map(fixable.map(({ fix }) => [fix.start, fix]));
  const fixes = [...byStart.values()].sort((a, b) => a.start - b.start);
  const edit = fixes.length > 0 ? editOf(file, text, fixes) : undefined;
  const replacements = new Set(fixes.map(({ title }) => title.replace('Replace with ', '')));
  const title = `Use ${[...replacements].join(', ')} in ${path.basename(file)}`;
  return (
    edit && {
      kind: 'edit',
      subject: file,
      title,
      findings: fixable.map(({ finding }) => finding),
      remedies: [],
      edit,
    }
  );
}

/** Every other byte stays. Undefined if the file has changed since the run, or cannot be written back as it is. */
function editOf(file: string, text: string, fixes: readonly Fix[]): Edit | undefined {
  const before = fs.existsSync(file) ? fs.readFileSync(file) : undefined;
  if (before?.toString().replace(/^\uFEFF/, '') !== text) return undefined;
  const mark = before.toString().startsWith('\uFEFF') ? '\uFEFF' : '';
  if (Buffer.from(mark + text).equals(before))
    return { file, before, after: Buffer.from(mark + withFixes(text, fixes)) };
  // In a legacy code page, each byte is one character.
  if (before.length !== text.length) return undefined;
  return { file, before, after: Buffer.from(withFixes(before.toString('latin1'), fixes), 'latin1') };
}
