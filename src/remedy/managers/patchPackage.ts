// npm and Yarn 1 have no patches of their own, so patch-package applies them after each install.
import * as fs from 'node:fs';
import * as path from 'node:path';
import { fieldsOf } from '../../project/manifests';
import { isPackageName } from '../registry/release';
import type { Command } from '../types';
import type { PatchForm, PatchTarget, Root } from './manager';
import { setInManifest } from './manifestCommands';

/** npm and Yarn 1 run each of these after an install. */
const INSTALL_SCRIPTS = ['postinstall', 'prepare', 'postprepare'];
const SCRIPTS_ARE_OFF = 'Your configuration has ignore-scripts, so no install would run patch-package.';

interface Installer {
  /** Adds patch-package to `dependencies`. An install without dev dependencies runs the script too. */
  readonly add: Command;
  readonly install: Command;
  readonly ignoresScripts: boolean;
}

/** patch-package finds the package by the patch's name, and only in the root's node_modules. */
export function patchPackageForm(
  root: Root,
  target: PatchTarget,
  installer: Installer,
): PatchForm | undefined {
  const { copy, version, dependent } = target;
  const folder = path.relative(fs.realpathSync.native(root.folder), copy.folder).replaceAll(path.sep, '/');
  const [outside, ...nesting] = `/${folder}`.split('/node_modules/');
  const setUp = setUpCommands(root, installer);
  if (outside !== '' || !nesting.every(isPackageName) || !setUp) return undefined;

  const stem = `${nesting.map((name) => name.replace('/', '+')).join('++')}+${version}`;
  // With this ending, patch-package does not fail where the package is not installed.
  const ending = dependent.section === 'dependencies' ? '.patch' : '.dev.patch';
  return {
    name: `${stem}${sequenceAfter(stem, path.join(root.folder, 'patches'))}${ending}`,
    prefix: `${folder}/`,
    actions: () => [...setUp, installer.install],
    obstacle: installer.ignoresScripts ? SCRIPTS_ARE_OFF : undefined,
    patchedFolder: copy.folder,
  };
}

/** Undefined if every script that could run it is taken. */
function setUpCommands(root: Root, { add }: Installer): Command[] | undefined {
  const scripts = fieldsOf(root.manifest.scripts);
  if (INSTALL_SCRIPTS.some((script) => String(scripts[script]).includes('patch-package'))) return [];
  const free = INSTALL_SCRIPTS.find((script) => !(script in scripts));
  return free ? [add, setInManifest(root, ['scripts', free], 'patch-package')] : undefined;
}

/** A further patch of one package has a number. */
function sequenceAfter(stem: string, patches: string): string {
  const earlier = (fs.existsSync(patches) ? fs.readdirSync(patches) : []).filter((name) =>
    name.startsWith(stem),
  );
  return earlier.length > 0 ? `+${String(earlier.length + 1).padStart(3, '0')}+node-warnings` : '';
}
