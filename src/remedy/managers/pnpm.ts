import { fieldsOf, type Manifest } from '../../project/manifests';
import { parseJson } from '../tools/tool';
import { isDeprecated, latestOf, specOf } from '../registry/release';
import type { Action, Command, FileEdit } from '../types';
import type { Adapter, Root } from './manager';
import { rangeLike, sectionFlags, setInManifest, workspaceOf } from './manifestCommands';
import { minimumAgeNpmrc, networkNpmrc, projectNpmrc } from './npmrc';
import { overridesIn, pinOf } from './overrides';
import { textOf } from './textOf';

const SETTINGS_FILE = 'pnpm-workspace.yaml';
const INSTALL = ['pnpm', 'install', '--no-frozen-lockfile'] as const;

export const pnpm: Adapter = async (root) => {
  const config = fieldsOf(parseJson(await root.ask('pnpm', 'config', 'list', '--json')));
  const major = Number(/^pnpm\/(\d+)/.exec(String(settingIn(config, 'userAgent')))?.[1]);
  const hasWorkspaces = /^packages:/m.test(textOf(root.folder, SETTINGS_FILE));

  // Settings moved from package.json to the YAML file. Version 10 reads both, but does not merge them.
  const isInYaml = (setting: string) =>
    major >= 11 ||
    (major === 10 && !(setting in fieldsOf(root.manifest.pnpm)) && Boolean(settingIn(config, setting)));
  const entriesOf = (setting: string) =>
    fieldsOf(isInYaml(setting) ? settingIn(config, setting) : fieldsOf(root.manifest.pnpm)[setting]);
  const setInYaml = (keys: readonly string[], text: string): FileEdit => ({
    file: SETTINGS_FILE,
    keys,
    text,
    typed: configCommand(keys, text, config, major),
  });
  function set(setting: string, key: string, value: string): Action {
    if (isInYaml(setting)) return setInYaml([setting, key], value);
    return setInManifest(root, ['pnpm', setting, key], value);
  }
  const overrides = overridesIn({ ...fieldsOf(root.manifest.resolutions), ...entriesOf('overrides') }, []);

  return {
    npmrc: npmrcOf(root, config, major),
    login: { rules: 'pnpm' },
    overrides,
    settingsFile: SETTINGS_FILE,
    install: INSTALL,
    pick: (inRange) => latestOf(inRange.filter((each) => !isDeprecated(each))) ?? latestOf(inRange),
    update: ({ moving }) => [
      [
        'pnpm',
        'update',
        ...new Set(moving.map(({ name }) => name)),
        '--no-save',
        ...(hasWorkspaces ? ['--recursive'] : []),
      ],
    ],
    upgrade(dependent, version) {
      const { dependency, catalogPath } = dependent;
      const range = specOf(dependency, rangeLike(dependent.spec, version));
      const unpin =
        pinOf(overrides, dependency.key)?.path.map((selector) => set('overrides', selector, range)) ?? [];
      if (catalogPath) return [...unpin, setInYaml(catalogPath, range), INSTALL];
      const workspace = workspaceOf(root, dependent);
      const flags = [
        ...sectionFlags(dependent, '--save-'),
        ...(hasWorkspaces && !workspace ? ['--workspace-root'] : []),
      ];
      const filter = workspace ? ['--filter', workspace] : [];
      return [...unpin, ['pnpm', ...filter, 'add', `${dependency.key}@${range}`, ...flags]];
    },
    override: ({ parent, dependency, spec, existing }) => [
      set('overrides', existing?.path[0] ?? `${parent.name}>${dependency.key}`, spec),
      INSTALL,
    ],
    patchForm({ copy: { name }, version }) {
      const key = `${name}@${version}`;
      const patched = entriesOf('patchedDependencies');
      // pnpm takes one patch for a package, and ours would replace the user's.
      if (key in patched || name in patched) return Promise.resolve(undefined);
      const actions = (file: string) => [set('patchedDependencies', key, file), INSTALL];
      return Promise.resolve({ name: `${key.replace('/', '__')}.patch`, prefix: '', actions });
    },
  };
};

/** Versions 10 and 11 can only replace a whole setting, and earlier ones do not write the file. */
function configCommand(
  [setting = '', ...keys]: readonly string[],
  value: string,
  config: Manifest,
  major: number,
): Command | undefined {
  const set = ['pnpm', 'config', 'set', '--location=project'] as const;
  if (major >= 12) return [...set, setting + keys.map((key) => `['${key}']`).join(''), value];
  const withValue = (old: unknown, [key, ...rest]: readonly string[]): unknown =>
    key === undefined ? value : { ...fieldsOf(old), [key]: withValue(fieldsOf(old)[key], rest) };
  // A catalog that pnpm does not list would lose its other entries.
  const old = settingIn(config, setting);
  const isKnown = major >= 10 && (old !== undefined || !setting.startsWith('catalog'));
  return isKnown ? [...set, '--json', setting, JSON.stringify(withValue(old, keys))] : undefined;
}

/** Before version 11, most are listed with hyphens. */
const settingIn = (config: Manifest, name: string): unknown =>
  config[name] ?? config[name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)];

/** A newer pnpm puts no environment variable into a project's addresses and credentials, and does not list those. */
function withoutRefusedVariables(npmrc: string, config: Manifest, major: number): string {
  function isRefused(line: string): boolean {
    const key = line.replace(/=[^]*/, '').trim();
    const isForNetwork = /^(?:\/\/|_|\$)|(?:registry|proxy|username)$/.test(key);
    return isForNetwork && line.includes('${') && (major >= 12 || !(key in config));
  }
  return npmrc
    .split('\n')
    .filter((line) => !isRefused(line))
    .join('\n');
}

/** pnpm takes a token that names no registry for the registry of the same file, and npm does not take it at all. */
function withAddressedTokens(npmrc: string): string {
  const address = /^registry\s*=\s*"?https?:(\/\/[^\s"]+?)\/?"?\s*$/m.exec(npmrc)?.[1];
  return address ? npmrc.replace(/^_auth(?:Token)?\s*=/gm, (key) => `${address}/:${key}`) : npmrc;
}

function npmrcOf(root: Root, config: Manifest, major: number): string {
  // A newer pnpm does not show credentials. Those in an .npmrc are read by npm itself.
  const shown = Object.fromEntries(Object.entries(config).filter(([, value]) => value !== '(protected)'));
  return [
    withAddressedTokens(withoutRefusedVariables(projectNpmrc(root.folder), config, major)),
    networkNpmrc({
      'https-proxy': config.httpsProxy,
      proxy: config.httpProxy,
      noproxy: config.noProxy,
      ...shown,
    }),
    minimumAgeNpmrc(settingIn(config, 'minimumReleaseAge'), settingIn(config, 'minimumReleaseAgeExclude')),
  ].join('');
}
