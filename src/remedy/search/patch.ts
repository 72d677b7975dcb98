// Turns our quick fixes into a patch, in the form that the project's package manager applies at each install.
import { createHash } from 'node:crypto';
import * as fs from 'node:fs';
import * as path from 'node:path';
import { createTwoFilesPatch, FILE_HEADERS_ONLY } from 'diff';
import { fixableCodes, Fixer, withEdits } from '../../guidance/fixes';
import type { PackageFiles } from '../../project/installed';
import { installationOf } from '../managers/projectTools';
import { isPackageName, releaseLabel } from '../registry/release';
import type { Facts } from './facts';
import type { Command, Remedy } from '../types';
import { allCodeOf } from './loadedFiles';

const COPY = "fs.mkdirSync('patches',{recursive:true});fs.copyFileSync(process.argv[1],process.argv[2])";

/** Undefined unless the fixes leave no such use in the package. */
export async function patchFor(
  facts: Facts,
  files: PackageFiles,
  draftFolder: string | undefined,
): Promise<Remedy | undefined> {
  const { culprit, use, problem, dependent, tools } = facts;
  const { name, version, manifest, copy } = culprit;
  if (!copy || !isPackageName(name) || !/^[\w.+-]+$/.test(version)) return undefined;
  // A crash hides the uses that come after it, and some package managers take no second patch.
  const codes = problem.removedApi ? fixableCodes() : problem.packageCodes;

  const edits = allCodeOf(files).flatMap((file) => {
    const before = files.read(file) ?? '';
    const fixer = new Fixer(before, file);
    const fixes = fixer.allFixes(codes);
    return fixes.length > 0 ? { file, before, after: withEdits(before, fixer.editsFor(fixes)), fixes } : [];
  });
  const read = (file: string) => edits.find((edit) => edit.file === file)?.after ?? files.read(file);
  if (edits.length === 0 || use.presenceIn({ manifest, files: { ...files, read } }) === 'present')
    return undefined;

  const form = await tools.manager.patchForm({
    dependent,
    copy,
    version,
    parentName: facts.parentOf(culprit)?.name,
  });
  if (!form) return undefined;

  const text = edits.map(({ file, before, after }) => diffOf(form.prefix + file, before, after)).join('');
  const file = `patches/${form.name}`;
  const fixes = edits.flatMap((edit) => edit.fixes);
  const replacements = [...new Set(fixes.map(({ replacement }) => replacement))];
  const differences = fixes.flatMap(({ replacement, caveat }) =>
    caveat ? `${replacement} can differ: ${caveat}.` : [],
  );
  const caveats = [...new Set(differences)];
  const places = fixes.length === 1 ? 'one place' : `${fixes.length} places`;
  return {
    kind: 'patch',
    package: name,
    version,
    evidence: [
      `The patch puts ${replacements.join(', ')} in ${places}, and leaves no ${use.label} in the files that ${releaseLabel(culprit)} loads.`,
      ...caveats,
    ].join(' '),
    caveats,
    obstacle: form.obstacle,
    change: {
      kind: 'patch',
      place: file,
      actions: [
        { file, text, typed: draftFolder === undefined ? undefined : copying(text, draftFolder, file) },
        ...form.actions(file),
      ],
      installation: installationOf(tools, dependent.folder),
      patch: { file, text },
      patchedFolder: form.patchedFolder,
    },
  };
}

/** A patch is too long to type, so it waits in a file. */
function copying(text: string, draftFolder: string, file: string): Command {
  const draft = path.join(
    draftFolder,
    `${createHash('sha256').update(text).digest('hex').slice(0, 12)}.patch`,
  );
  fs.mkdirSync(draftFolder, { recursive: true });
  fs.writeFileSync(draft, text);
  return ['node', '-e', COPY, draft, file];
}

function diffOf(file: string, before: string, after: string): string {
  const [a, b] = [`a/${file}`, `b/${file}`];
  const options = { context: 3, headerOptions: FILE_HEADERS_ONLY };
  return `diff --git ${a} ${b}\n${createTwoFilesPatch(a, b, before, after, undefined, undefined, options)}`;
}
