// Turns our quick fixes into a patch, in the form that the project's package manager applies at each install.
import { createHash } from 'node:crypto';
import * as fs from 'node:fs';
import * as path from 'node:path';
import { createTwoFilesPatch, FILE_HEADERS_ONLY } from 'diff';
import { allFixes, type Fix } from '../../guidance/fixes';
import type { PackageFiles } from '../../project/installed';
import { fieldsOf } from '../../project/manifests';
import type { Package } from '../../project/packages';
import { isPackageName, releaseLabel } from '../release';
import type { Facts } from '../search/facts';
import type { Remedy, Step } from '../types';
import { allCodeOf } from '../use/loadedFiles';
import { addStep, INSTALL, setForPnpm, setInManifest } from './steps';

const COPY = "fs.mkdirSync('patches',{recursive:true});fs.copyFileSync(process.argv[1],process.argv[2])";
/** npm and Yarn 1 run each of these after an install. */
const INSTALL_SCRIPTS = ['postinstall', 'prepare', 'postprepare'];

/** How a package manager takes a patch. */
interface Form {
  /** The name of the patch in the folder `patches`. */
  readonly name: string;
  /** What stands before a file's path within the package. */
  readonly prefix: string;
  readonly steps: (file: string) => Step[];
}

/** Undefined unless the fixes leave no such use in the package. */
export function patchFor(facts: Facts, files: PackageFiles, draftFolder: string): Remedy | undefined {
  const { culprit, use, problem, dependent } = facts;
  const { name, version, manifest, copy } = culprit;
  const form = copy && isPackageName(name) && /^[\w.+-]+$/.test(version) ? formFor(facts, copy) : undefined;
  if (!form) return undefined;

  const edits = allCodeOf(files).flatMap((file) => {
    const before = files.read(file) ?? '';
    const fixes = allFixes(before, file, problem.packageCodes);
    return fixes.length > 0 ? { file, before, after: withFixes(before, fixes), fixes } : [];
  });
  const read = (file: string) => edits.find((edit) => edit.file === file)?.after ?? files.read(file);
  if (edits.length === 0 || use.presenceIn({ manifest, files: { ...files, read } }) === 'present')
    return undefined;

  const text = edits.map(({ file, before, after }) => diffOf(form.prefix + file, before, after)).join('');
  const draft = path.join(
    draftFolder,
    `${createHash('sha256').update(text).digest('hex').slice(0, 12)}.patch`,
  );
  fs.mkdirSync(draftFolder, { recursive: true });
  fs.writeFileSync(draft, text);

  const file = `patches/${form.name}`;
  const fixes = edits.flatMap((edit) => edit.fixes);
  const replacements = [...new Set(fixes.map(({ title }) => title.replace('Replace with ', '')))];
  const places = fixes.length === 1 ? 'one place' : `${fixes.length} places`;
  return {
    kind: 'patch',
    package: name,
    version,
    evidence: `The patch puts ${replacements.join(', ')} in ${places}, and leaves no ${use.label} in the files that ${releaseLabel(culprit)} loads.`,
    change: {
      cwd: dependent.root,
      patch: { file, text },
      steps: [['node', '-e', COPY, draft, file], ...form.steps(file)],
    },
  };
}

const withFixes = (text: string, fixes: readonly Fix[]) =>
  fixes.reduceRight((result, fix) => result.slice(0, fix.start) + fix.text + result.slice(fix.end), text);

function diffOf(file: string, before: string, after: string): string {
  const [a, b] = [`a/${file}`, `b/${file}`];
  const options = { context: 3, headerOptions: FILE_HEADERS_ONLY };
  return `diff --git ${a} ${b}\n${createTwoFilesPatch(a, b, before, after, undefined, undefined, options)}`;
}

function formFor(facts: Facts, copy: Package): Form | undefined {
  const { manager } = facts.dependent;
  if (manager === 'pnpm') return pnpmForm(facts);
  return manager === 'yarn 4' ? yarnForm(facts, copy) : patchPackageForm(facts, copy);
}

/** pnpm and Yarn take one patch for a package, and ours would replace the user's. */
function pnpmForm(facts: Facts): Form | undefined {
  const { culprit, dependent, config } = facts;
  const key = `${culprit.name}@${culprit.version}`;
  const relative = (file: unknown) =>
    path.relative(dependent.root, path.resolve(dependent.root, String(file))).replaceAll(path.sep, '/');
  const inYaml =
    config.pnpm?.patches &&
    Object.fromEntries(Object.entries(config.pnpm.patches).map(([each, file]) => [each, relative(file)]));
  const patched = { ...inYaml, ...fieldsOf(fieldsOf(dependent.rootManifest.pnpm).patchedDependencies) };
  if (key in patched || culprit.name in patched) return undefined;
  return {
    name: `${key.replace('/', '__')}.patch`,
    prefix: '',
    steps: (file) => [setForPnpm('patchedDependencies', inYaml, key, file, facts), INSTALL.pnpm],
  };
}

function yarnForm({ culprit: { name, version }, dependent, chain }: Facts, copy: Package): Form | undefined {
  if (JSON.stringify([dependent.rootManifest, dependent.manifest]).includes(`patch:${name}@`))
    return undefined;
  const parent = chain.at(-2)?.name;
  const selector = parent ? `${parent}/${copy.installedAs}` : dependent.dependency.key;
  return {
    name: `${name.replace('/', '__')}@${version}.patch`,
    prefix: '',
    steps: (file) => [
      setInManifest(['resolutions', selector], `patch:${name}@${version}#./${file}`),
      INSTALL.yarn,
    ],
  };
}

/** patch-package finds the package by the patch's name, and only in the root's node_modules. */
function patchPackageForm({ culprit, dependent }: Facts, copy: Package): Form | undefined {
  const folder = path.relative(fs.realpathSync.native(dependent.root), copy.folder).replaceAll(path.sep, '/');
  const [outside, ...nesting] = `/${folder}`.split('/node_modules/');
  const scripts = fieldsOf(dependent.rootManifest.scripts);
  const isSetUp = INSTALL_SCRIPTS.some((script) => String(scripts[script]).includes('patch-package'));
  const freeScript = INSTALL_SCRIPTS.find((script) => !(script in scripts));
  if (outside !== '' || !nesting.every(isPackageName) || (!isSetUp && !freeScript)) return undefined;

  const stem = `${nesting.map((name) => name.replace('/', '+')).join('++')}+${culprit.version}`;
  const patches = path.join(dependent.root, 'patches');
  const earlier = (fs.existsSync(patches) ? fs.readdirSync(patches) : []).filter((name) =>
    name.startsWith(stem),
  ).length;
  const inRoot = { ...dependent, folder: dependent.root, manifest: dependent.rootManifest };
  const setUp = isSetUp
    ? []
    : [addStep(inRoot, 'patch-package'), setInManifest(['scripts', freeScript ?? ''], 'patch-package')];
  return {
    name: `${stem}${earlier > 0 ? `+${String(earlier + 1).padStart(3, '0')}+node-warnings` : ''}.patch`,
    prefix: `${folder}/`,
    steps: () => [...setUp, dependent.manager === 'npm' ? ['npm', 'install'] : INSTALL.yarn],
  };
}
