// Turns the quick fixes of the user's own calls into one step for each file, and says why the other calls are left.
import * as fs from 'node:fs';
import * as path from 'node:path';
import { deprecationOf } from '../../guidance/catalogue';
import { fixableCodes, Fixer, withEdits, type Fix, type TextEdit } from '../../guidance/fixes';
import { lineStartsIn } from '../../syntax/textFile';
import type { Advice, Edit, Finding, Step } from './types';

type Kind = 'edit' | 'breakingEdit';
type Objection = (kind: Kind, file: string, finding: Finding) => string | undefined;

export interface OwnCodePlan {
  readonly steps: readonly Step[];
  /** For the findings that have a rewrite which no step makes. */
  readonly advice: ReadonlyMap<Finding, Advice>;
}

interface Fixable {
  readonly finding: Finding;
  readonly fix: Fix;
}

const CHANGED = 'The file has changed since the run.';
const MIXED_ENCODINGS = 'The file mixes UTF-8 with another encoding, so a rewrite could damage its text.';
const WAITING = 'Another step rewrites this file first.';

const kindOf = ({ caveat }: Fix): Kind => (caveat ? 'breakingEdit' : 'edit');

export function planOwnCode(findings: readonly Finding[], objectionTo: Objection): OwnCodePlan {
  const files = new Set(findings.flatMap(({ ownCall }) => ownCall?.file ?? []));
  const plans = [...files].map((file) =>
    planFile(
      file,
      findings.filter(({ ownCall }) => ownCall?.file === file),
      objectionTo,
    ),
  );
  return {
    steps: plans.flatMap(({ steps }) => steps),
    advice: new Map(plans.flatMap(({ advice }) => [...advice])),
  };
}

function planFile(file: string, findings: readonly Finding[], objectionTo: Objection): OwnCodePlan {
  const text = findings[0]?.ownCall?.text ?? '';
  const [fixer, lineStarts] = [new Fixer(text, file), lineStartsIn(text)];
  const advice = new Map<Finding, Advice>();
  const leave = ({ finding, fix }: Fixable, reason: string) =>
    advice.set(finding, {
      reason: fix.caveat ? `${fix.replacement} can differ here: ${fix.caveat}. ${reason}` : reason,
      next: `${fix.caveat ? 'If that does no harm, use' : 'Use'} ${fix.replacement} there.`,
    });

  const allowed: Fixable[] = [];
  for (const finding of findings) {
    const { code, line = 0, column = 0 } = finding.ownCall ?? {};
    const fix = fixer.fixAt(code, (lineStarts[line - 1] ?? 0) + column - 1);
    if (!fix) continue;
    if ('refusal' in fix) {
      advice.set(finding, { ...finding.advice, reason: `It was not rewritten, because ${fix.refusal}.` });
      continue;
    }
    if (fix.rival) {
      advice.set(finding, {
        reason: `It needs ${fix.replacement} or ${fix.rival.replacement}, and the file does not show which.`,
        next: `Choose by hand, or on the lightbulb. With ${fix.replacement}, ${fix.caveat}.`,
      });
      continue;
    }
    const objection = objectionTo(kindOf(fix), file, finding);
    if (objection) leave({ finding, fix }, objection);
    else allowed.push({ finding, fix });
  }

  // A step is undone as a whole, so the rewrites that can differ get the next round to themselves.
  const exact = allowed.filter(({ fix }) => !fix.caveat);
  const chosen = exact.length > 0 ? exact : allowed;
  const [first] = chosen;
  if (!first) return { steps: [], advice };
  const hidden = chosen.some(({ finding }) => finding.isCrash) ? exactFixesOfRemovals(fixer) : [];
  const fixes = [...chosen.map(({ fix }) => fix), ...hidden];
  const edit = editOf(file, text, fixer.editsFor(fixes));
  if (typeof edit === 'string') {
    for (const each of allowed) leave(each, edit);
    return { steps: [], advice };
  }
  for (const each of allowed) if (!chosen.includes(each)) leave(each, WAITING);
  const title = titleOf(file, fixes);
  const ended = chosen.map(({ finding }) => finding);
  return {
    steps: [{ kind: kindOf(first.fix), subject: file, title, findings: ended, remedies: [], edit }],
    advice,
  };
}

/** A crash hides the uses that come after it, and each would take a round. */
function exactFixesOfRemovals(fixer: Fixer): Fix[] {
  const removed = fixableCodes().filter((code) => deprecationOf(code)?.removed);
  return fixer.allFixes(removed).filter(({ caveat }) => !caveat);
}

function titleOf(file: string, fixes: readonly Fix[]): string {
  const replacements = new Set(fixes.map(({ replacement }) => replacement));
  const caveats = new Set(fixes.flatMap(({ caveat }) => caveat ?? []));
  const warning = caveats.size > 0 ? ` (can differ: ${[...caveats].join('; ')})` : '';
  return `Use ${[...replacements].join(', ')} in ${path.basename(file)}${warning}`;
}

/** Every other byte stays. Returns why, if the file cannot be written back as it is. */
function editOf(file: string, text: string, edits: readonly TextEdit[]): Edit | string {
  const before = fs.existsSync(file) ? fs.readFileSync(file) : undefined;
  if (before?.toString().replace(/^\uFEFF/, '') !== text) return CHANGED;
  const mark = before.toString().startsWith('\uFEFF') ? '\uFEFF' : '';
  if (Buffer.from(mark + text).equals(before))
    return { file, before, after: Buffer.from(mark + withEdits(text, edits)) };
  // In a legacy code page, each byte is one character. A comment that an edit moves has lost its bytes.
  if (before.length !== text.length) return MIXED_ENCODINGS;
  if (edits.some((edit) => edit.text.includes('\uFFFD')))
    return 'The file is not in UTF-8, so a rewrite would damage a comment.';
  return { file, before, after: Buffer.from(withEdits(before.toString('latin1'), edits), 'latin1') };
}
