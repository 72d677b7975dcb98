import { parseJson } from '../tools/tool';
import { specOf } from '../registry/release';
import { SearchFailure, type FileEdit } from '../types';
import type { Adapter, Manager, PatchForm, PatchTarget, Root } from './manager';
import { fieldOf, rangeLike, setInManifest } from './manifestCommands';
import { minimumAgeNpmrc, networkNpmrc } from './npmrc';
import { addCommand, jsonLines, resolutionsOf, unpinCommands } from './yarn';

const SETTINGS_FILE = '.yarnrc.yml';
/** In CI, Yarn would refuse to change the lock file. */
const INSTALL = ['yarn', 'install', '--no-immutable'] as const;

export const yarn4: Adapter = async (root) => ({
  ...(await networkOf(root)),
  overrides: resolutionsOf(root),
  settingsFile: SETTINGS_FILE,
  install: INSTALL,
  pick: (inRange) => inRange.at(-1),
  update: ({ moving }) => [['yarn', 'up', '--recursive', ...new Set(moving.map(({ key }) => key))]],
  upgrade(dependent, version) {
    const { catalogPath, dependency, spec } = dependent;
    const unpin = unpinCommands(root, dependent, version);
    if (!catalogPath) return [...unpin, addCommand(root, dependent, version)];
    return [...unpin, setInYaml(catalogPath, specOf(dependency, rangeLike(spec, version))), INSTALL];
  },
  override: ({ parent, dependency, spec, existing }) => [
    setInManifest(root, existing?.path ?? ['resolutions', `${parent.name}/${dependency.key}`], spec),
    INSTALL,
  ],
  patchForm: (target) => Promise.resolve(patchFormOf(root, target)),
});

const setInYaml = (keys: readonly string[], text: string): FileEdit => ({
  file: SETTINGS_FILE,
  keys,
  text,
  typed: ['yarn', 'config', 'set', fieldOf(keys), text],
});

function patchFormOf(
  root: Root,
  { copy, version, dependent, parentName }: PatchTarget,
): PatchForm | undefined {
  const { name } = copy;
  // Yarn takes one patch for a package, and ours would replace the user's.
  if (JSON.stringify([root.manifest, dependent.manifest]).includes(`patch:${name}@`)) return undefined;
  const selector = parentName ? `${parentName}/${copy.installedAs}` : dependent.dependency.key;
  return {
    name: `${name.replace('/', '__')}@${version}.patch`,
    prefix: '',
    actions: (file) => [
      setInManifest(root, ['resolutions', selector], `patch:${name}@${version}#./${file}`),
      INSTALL,
    ],
  };
}

async function networkOf({ ask }: Root): Promise<Pick<Manager, 'npmrc' | 'login'>> {
  const list = jsonLines(await ask('yarn', 'config', '--json'));
  const entryOf = (name: string) => list.find(({ key }) => key === name) ?? {};
  const isSet = (name: string) => (entryOf(name).source ?? '<default>') !== '<default>';
  const valueOf = (name: string) => (isSet(name) ? entryOf(name).effective : undefined);
  if (valueOf('enableNetwork') === false) throw new SearchFailure('Yarn’s enableNetwork setting is off.');
  // The list hides credentials, and what is nested.
  const inFull = async (name: string) =>
    isSet(name) ? parseJson(await ask('yarn', 'config', 'get', name, '--json', '--no-redacted')) : undefined;
  const [npmAuthToken, npmAuthIdent, npmScopes, npmRegistries] = await Promise.all(
    ['npmAuthToken', 'npmAuthIdent', 'npmScopes', 'npmRegistries'].map(inFull),
  );
  const settings = {
    npmRegistryServer: entryOf('npmRegistryServer').effective,
    npmAlwaysAuth: valueOf('npmAlwaysAuth'),
    npmAuthToken,
    npmAuthIdent,
    npmScopes,
    npmRegistries,
  };

  const network = networkNpmrc({
    proxy: valueOf('httpProxy'),
    'https-proxy': valueOf('httpsProxy'),
    'strict-ssl': valueOf('enableStrictSsl'),
    cafile: valueOf('httpsCaFilePath'),
  });
  const minimumAge = minimumAgeNpmrc(
    entryOf('npmMinimalAgeGate').effective,
    valueOf('npmPreapprovedPackages'),
  );
  return { npmrc: network + minimumAge, login: { rules: 'yarn4', settings } };
}
