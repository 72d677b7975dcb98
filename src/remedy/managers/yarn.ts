// What Yarn 1 and Yarn 4 have in common.
import { fieldsOf, type Manifest } from '../../project/manifests';
import type { Dependent } from './dependent';
import { parseJson } from '../tools/tool';
import { isPackageName, specOf } from '../registry/release';
import type { Command } from '../types';
import type { Root } from './manager';
import { rangeLike, sectionFlags, setInManifest, workspaceOf } from './manifestCommands';
import { overridesIn, pinOf, type Override } from './overrides';

export const jsonLines = (text: string): Manifest[] =>
  text.split('\n').map((line) => fieldsOf(parseJson(line)));

export const resolutionsOf = ({ manifest }: Root): Override[] =>
  overridesIn(manifest.resolutions, ['resolutions']);

/** Runs Yarn for the package.json that declares the dependency. */
export function yarnFor(root: Root, dependent: Dependent, ...args: readonly string[]): Command {
  const workspace = workspaceOf(root, dependent);
  const { name } = dependent.manifest;
  if (!workspace) return ['yarn', ...args];
  const hasName = typeof name === 'string' && isPackageName(name);
  return hasName ? ['yarn', 'workspace', name, ...args] : ['yarn', '--cwd', workspace, ...args];
}

export function addCommand(root: Root, dependent: Dependent, version: string): Command {
  const { dependency } = dependent;
  return yarnFor(
    root,
    dependent,
    'add',
    `${dependency.key}@${specOf(dependency, rangeLike(dependent.spec, version))}`,
    ...sectionFlags(dependent, '--'),
  );
}

/** A resolution of the dependency itself has to move with it. */
export function unpinCommands(root: Root, { dependency, spec }: Dependent, version: string): Command[] {
  const pin = pinOf(resolutionsOf(root), dependency.key);
  return pin ? [setInManifest(root, pin.path, specOf(dependency, rangeLike(spec, version)))] : [];
}
