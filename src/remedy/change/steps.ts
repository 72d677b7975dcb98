// The commands of each package manager. They run in the project's root.
import * as path from 'node:path';
import type { Manifest } from '../../project/manifests';
import type { Dependent } from '../dependent';
import { dependenciesAndPeersOf, isPackageName, type Dependency } from '../release';
import type { Facts } from '../search/facts';
import type { Option } from '../search/options';
import { SearchFailure, type Step } from '../types';

export function stepsFor(option: Option, facts: Facts): Step[] {
  const { kind, release, refreshed, outcome } = option;
  const { dependent } = facts;
  const declared = [
    dependent.dependency,
    ...outcome.members.flatMap(({ manifest }) => dependenciesAndPeersOf(manifest)),
  ];
  const moving = declared.filter(({ name, range }) => range !== undefined && refreshed.includes(name));
  const update = moving.length > 0 ? updateSteps(dependent, moving) : [];
  if (kind === 'update') return update;
  if (kind === 'upgrade')
    return [addStep(dependent, specOf(dependent.dependency, release.version)), ...update];
  return [...overrideSteps(facts, release.version), ...update];
}

const targetOf = ({ key, name }: Dependency, version: string) =>
  key === name ? version : `npm:${name}@${version}`;
const specOf = (dependency: Dependency, version: string) =>
  `${dependency.key}@${targetOf(dependency, version)}`;

/** Runs a command of the package manager for the package.json that declares the dependency. */
function inWorkspace(
  { manager, root, rootManifest, folder, manifest }: Dependent,
  verb: string,
  ...args: string[]
): Step {
  const place = `./${path.relative(root, folder).replaceAll(path.sep, '/')}`;
  const isRoot = place === './';
  if (manager === 'npm') return ['npm', verb, ...args, ...(isRoot ? [] : [`--workspace=${place}`])];
  if (manager === 'pnpm') return ['pnpm', ...(isRoot ? [] : ['--filter', place]), verb, ...args];
  if (isRoot) {
    const needsLeave = manager === 'yarn 1' && rootManifest.workspaces !== undefined;
    return ['yarn', verb, ...args, ...(needsLeave ? ['--ignore-workspace-root-check'] : [])];
  }
  const { name } = manifest;
  return typeof name === 'string' && isPackageName(name)
    ? ['yarn', 'workspace', name, verb, ...args]
    : ['yarn', '--cwd', place, verb, ...args];
}

export function addStep(dependent: Dependent, spec: string): Step {
  const { manager, section, isPnpmWorkspace, root, folder } = dependent;
  const prefix = manager.startsWith('yarn') ? '--' : '--save-';
  const flags = {
    dependencies: [],
    devDependencies: [`${prefix}dev`],
    optionalDependencies: [`${prefix}optional`],
  }[section];
  const atRoot = isPnpmWorkspace && root === folder ? ['--workspace-root'] : [];
  return inWorkspace(dependent, manager === 'npm' ? 'install' : 'add', spec, ...flags, ...atRoot);
}

/** Takes the entries of the packages in its arguments out of yarn.lock. */
const UNLOCK =
  "f='yarn.lock';fs.writeFileSync(f,fs.readFileSync(f,'utf8').split(/^(?=[^ ])/m)" +
  ".filter(e=>process.argv.slice(1).every(n=>e.replace(/^[^a-z0-9@]/i,'').indexOf(n+'@'))).join(''))";

function updateSteps(dependent: Dependent, dependencies: readonly Dependency[]): Step[] {
  const keys = new Set(dependencies.map(({ key }) => key));
  const names = new Set(dependencies.map(({ name }) => name));
  switch (dependent.manager) {
    case 'npm':
      return [['npm', 'update', ...keys]];
    case 'pnpm':
      return [
        ['pnpm', 'update', ...names, '--no-save', ...(dependent.isPnpmWorkspace ? ['--recursive'] : [])],
      ];
    case 'yarn 4':
      return [['yarn', 'up', '--recursive', ...keys]];
    case 'yarn 1':
      // Its `upgrade` takes only a direct dependency, with all that is below that, and does nothing for a workspace.
      return dependent.rootManifest.workspaces === undefined
        ? [['yarn', 'upgrade', dependent.dependency.key]]
        : [['node', '-e', UNLOCK, ...keys], INSTALL.yarn];
  }
}

/** An override holds for the parent alone, so other users of the package keep their version. */
function overrideSteps(facts: Facts, version: string): Step[] {
  const { dependent, overridden, config } = facts;
  const [declarer, dependency] = [facts.parentOf(overridden), overridden].map(
    (member) => member && facts.declarationOf(member),
  );
  if (!declarer || !dependency)
    throw new SearchFailure('The parent of the package at fault is not a declared dependency.');
  const { name: parent, key: parentKey } = declarer;
  const target = targetOf(dependency, version);
  switch (dependent.manager) {
    case 'npm':
      // Before 11.2, an install does not apply a new override to what is in the lock file.
      return [
        setInManifest(['overrides', parentKey, dependency.key], target),
        ['npm', 'update', dependency.key],
      ];
    case 'pnpm':
      return [
        setForPnpm('overrides', config.pnpm?.overrides, `${parent}>${dependency.key}`, target, facts),
        INSTALL.pnpm,
      ];
    case 'yarn 1':
      return [setInManifest(['resolutions', `**/${parentKey}/${dependency.key}`], target), INSTALL.yarn];
    case 'yarn 4':
      return [setInManifest(['resolutions', `${parent}/${dependency.key}`], target), INSTALL.yarn];
  }
}

export const INSTALL = {
  pnpm: ['pnpm', 'install', '--no-frozen-lockfile'],
  yarn: ['yarn', 'install'],
} as const;

/** `npm pkg` edits package.json for every package manager, and keeps its layout. */
export function setInManifest(keys: readonly string[], value: string): Step {
  const field = keys.map((key, index) =>
    /^[a-z][\w-]*$/i.test(key) ? `${index > 0 ? '.' : ''}${key}` : `[${key}]`,
  );
  return ['npm', 'pkg', 'set', `${field.join('')}=${value}`];
}

/** pnpm's settings moved from package.json to pnpm-workspace.yaml. Version 10 reads both, but does not merge them. */
export function setForPnpm(
  setting: string,
  inYaml: Manifest | undefined,
  key: string,
  value: string,
  { config }: Facts,
): Step {
  const major = config.pnpm?.major ?? 0;
  const set = ['pnpm', 'config', 'set', '--location=project'] as const;
  if (major >= 12) return [...set, `${setting}['${key}']`, value];
  if (major === 11 || inYaml) return [...set, '--json', setting, JSON.stringify({ ...inYaml, [key]: value })];
  return setInManifest(['pnpm', setting, key], value);
}
