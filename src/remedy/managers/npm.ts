import { fieldsOf } from '../../project/manifests';
import type { Dependent } from './dependent';
import { isDeprecated, latestOf, runsOn, specOf } from '../registry/release';
import type { Command } from '../types';
import type { Adapter, NewOverride, Root } from './manager';
import { fieldOf, operatorOf, rangeLike, sectionFlags, setInManifest, workspaceOf } from './manifestCommands';
import { projectNpmrc } from './npmrc';
import { overridesIn, pinOf, type Override } from './overrides';
import { patchPackageForm } from './patchPackage';

const INSTALL = ['npm', 'install'] as const;

export const npm: Adapter = async (root) => {
  const overrides = overridesIn(root.manifest.overrides, ['overrides']);
  // An older `npm ci` deletes node_modules even in a dry run.
  const cleanInstall = parseInt(await root.ask('npm', '--version')) >= 11 ? 'ci' : 'install';
  return {
    npmrc: projectNpmrc(root.folder),
    login: { rules: 'npm' },
    overrides,
    install: INSTALL,
    checkCleanInstall: ['npm', cleanInstall, '--dry-run', '--ignore-scripts', '--no-audit'],
    pick: (inRange, nodes) =>
      latestOf(
        inRange.filter((each) => !isDeprecated(each) && nodes.every((node) => runsOn(each.manifest, node))),
      ) ?? latestOf(inRange),
    update: ({ moving }) => [['npm', 'update', ...new Set(moving.map(({ key }) => key))]],
    upgrade: (dependent, version) =>
      upgrade(root, dependent, version, pinOf(overrides, dependent.dependency.key)),
    // Before 11.2, an install does not apply a new override to what is in the lock file.
    override: (override) => [...setOverride(root, override), ['npm', 'update', override.dependency.key]],
    patchForm: async (target) =>
      patchPackageForm(root, target, {
        add: [...INSTALL, 'patch-package', '--save-prod'],
        install: INSTALL,
        ignoresScripts: (await root.ask('npm', 'config', 'get', 'ignore-scripts')).trim() === 'true',
      }),
  };
};

function upgrade(root: Root, dependent: Dependent, version: string, pin: Override | undefined): Command[] {
  const { dependency, section } = dependent;
  const workspace = workspaceOf(root, dependent);
  const where = workspace ? [`--workspace=${workspace}`] : [];
  if (!pin)
    return [
      [
        ...INSTALL,
        `${dependency.key}@${specOf(dependency, version)}`,
        ...sectionFlags(dependent, '--save-'),
        ...rangeFlags(root, dependent),
        ...where,
      ],
    ];
  // npm refuses to install unless the dependency and its override are spelled alike.
  const spec = specOf(dependency, rangeLike(dependent.spec, version));
  return [
    setInManifest(root, pin.path, spec),
    [...setInManifest(root, [section, dependency.key], spec), ...where],
    INSTALL,
  ];
}

/** npm installs the very version that it is given, and saves the kind of range that its settings say. */
function rangeFlags(root: Root, { spec }: Dependent): string[] {
  const operator = operatorOf(spec);
  if (operator === '') return ['--save-exact'];
  const hasOwnSetting = /^\s*save-(?:exact|prefix)\b/m.test(projectNpmrc(root.folder));
  if (hasOwnSetting) return ['--no-save-exact', `--save-prefix=${operator}`];
  return operator === '~' ? ['--save-prefix=~'] : [];
}

function setOverride(root: Root, { parent, dependency, spec, existing }: NewOverride): Command[] {
  // An override of one of the user's own dependencies has to stay as that is spelled.
  const isTied =
    existing?.parents.length === 0 &&
    dependency.key in { ...fieldsOf(root.manifest.dependencies), ...fieldsOf(root.manifest.devDependencies) };
  if (existing && !isTied) return [setInManifest(root, existing.path, spec)];
  const parentPath = ['overrides', parent.key];
  const add = setInManifest(root, [...parentPath, dependency.key], spec);
  const ofParent = fieldsOf(root.manifest.overrides)[parent.key];
  if (typeof ofParent !== 'string') return [add];
  // The parent's own override moves to the key `.`, to make room.
  return [
    ['npm', 'pkg', 'delete', fieldOf(parentPath)],
    setInManifest(root, [...parentPath, '.'], ofParent),
    add,
  ];
}
