import { DEPENDENCY_SECTIONS, fieldsOf } from '../../project/manifests';
import { isYarnsDefault } from '../tools/tool';
import { latestOf } from '../registry/release';
import type { Command } from '../types';
import type { Adapter, Root, Update } from './manager';
import { setInManifest, workspaceOf } from './manifestCommands';
import { networkNpmrc, projectNpmrc } from './npmrc';
import { patchPackageForm } from './patchPackage';
import { addCommand, jsonLines, resolutionsOf, unpinCommands, yarnFor } from './yarn';

/** Without the flag, Yarn does not notice a package that is missing from node_modules. */
const INSTALL = ['yarn', 'install', '--check-files'] as const;

export const yarn1: Adapter = async (root) => {
  // Yarn lists its own settings, and then npm's, which win.
  const lists = jsonLines(await root.ask('yarn', 'config', 'list', '--json')).filter(
    ({ type }) => type === 'inspect',
  );
  const [{ registry, ...own } = {}, ofNpm] = lists.map(({ data }) => fieldsOf(data));
  const settings = { ...own, registry: isYarnsDefault(registry) ? undefined : registry, ...ofNpm };
  const atRoot = root.manifest.workspaces === undefined ? [] : ['--ignore-workspace-root-check'];
  const ignoresScripts = Object.entries(own).some(
    ([key, value]) => key.endsWith('ignore-scripts') && String(value) === 'true',
  );

  return {
    npmrc: projectNpmrc(root.folder) + networkNpmrc(settings),
    login: { rules: 'yarn1', settings: fieldsOf(ofNpm) },
    overrides: resolutionsOf(root),
    install: INSTALL,
    pick: latestOf,
    update: (update) => [upgradeWithinRanges(root, update)],
    upgrade: (dependent, version) => [
      ...unpinCommands(root, dependent, version),
      [...addCommand(root, dependent, version), ...(workspaceOf(root, dependent) ? [] : atRoot)],
    ],
    override: ({ parent, dependency, spec, existing }) => [
      setInManifest(root, existing?.path ?? ['resolutions', `**/${parent.key}/${dependency.key}`], spec),
      INSTALL,
    ],
    patchForm: (target) =>
      Promise.resolve(
        patchPackageForm(root, target, {
          add: ['yarn', 'add', 'patch-package', ...atRoot],
          install: INSTALL,
          ignoresScripts,
        }),
      ),
  };
};

/** `upgrade` takes only direct dependencies, with all that is below them. In a workspace, it needs their ranges too. */
function upgradeWithinRanges(root: Root, { dependent, directKeys }: Update): Command {
  if (root.manifest.workspaces === undefined) return ['yarn', 'upgrade', ...directKeys];
  const specOfKey = (key: string) =>
    DEPENDENCY_SECTIONS.map((section) => fieldsOf(dependent.manifest[section])[key]).find(Boolean);
  return yarnFor(root, dependent, 'upgrade', ...directKeys.map((key) => `${key}@${String(specOfKey(key))}`));
}
