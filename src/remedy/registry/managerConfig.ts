// npm does the fetching, as it alone can list and download a package without installing it. So each package
// manager is asked for its registries, proxies and credentials, and they are put in npm's terms.
import * as fs from 'node:fs';
import * as path from 'node:path';
import { fieldsOf, type Manifest } from '../../project/manifests';
import type { Dependent } from '../dependent';
import { SearchFailure, type Step } from '../types';
import { parseJson, runTool } from './tool';

const NETWORK_SETTING = /^(?:(?:@.+:)?registry|\/\/.+|(?:https-|no)?proxy|strict-ssl|cafile)$/;

export interface ManagerConfig {
  /** The text of an .npmrc that reaches the registries as the project's package manager does. */
  readonly npmrc: string;
  /** pnpm's major version, and the settings that it keeps outside package.json. */
  readonly pnpm?: { readonly major: number; readonly overrides?: Manifest; readonly patches?: Manifest };
}

type Ask = (...step: Step) => Promise<string>;

export async function managerConfigOf(
  { manager, root }: Dependent,
  signal: AbortSignal,
): Promise<ManagerConfig> {
  const ask: Ask = async (...step) => {
    const { isOk, stdout, stderr } = await runTool(step, root, signal);
    if (isOk) return stdout;
    throw new SearchFailure(
      `${step[0]} could not read its configuration: ${(stderr || stdout).trim().split('\n')[0]}`,
    );
  };
  if (manager === 'yarn 4') return { npmrc: npmrcOf(await modernYarnSettings(ask)) };
  const own = projectNpmrc(root);
  if (manager === 'npm') return { npmrc: own };
  if (manager === 'yarn 1') return { npmrc: own + npmrcOf(await classicYarnSettings(ask)) };

  const all = fieldsOf(parseJson(await ask('pnpm', 'config', 'list', '--json')));
  const major = Number(/^pnpm\/(\d+)/.exec(String(all.userAgent ?? all['user-agent']))?.[1]);
  const [overrides, patches] = [all.overrides, all.patchedDependencies ?? all['patched-dependencies']].map(
    (value) => (value ? fieldsOf(value) : undefined),
  );
  // A newer pnpm does not show credentials. Those in an .npmrc are read by npm itself.
  const shown = Object.fromEntries(Object.entries(all).filter(([, value]) => value !== '(protected)'));
  const network = { 'https-proxy': all.httpsProxy, proxy: all.httpProxy, noproxy: all.noProxy, ...shown };
  return { npmrc: own + npmrcOf(network), pnpm: { major, overrides, patches } };
}

/** npm runs in a scratch folder, so a relative path to a certificate has to become absolute. */
function projectNpmrc(root: string): string {
  const file = path.join(root, '.npmrc');
  const text = fs.existsSync(file) ? fs.readFileSync(file, 'utf8').replace(/^\uFEFF/, '') : '';
  const absolute = (_: string, key: string, name: string) =>
    key + JSON.stringify(path.resolve(root, name.trim()));
  return `${text.replace(/^(.*(?:ca|cert|key)file\s*=\s*)([\w.].*)/gm, absolute)}\n`;
}

function npmrcOf(config: Manifest): string {
  return Object.entries(config)
    .filter(
      ([key, value]) =>
        NETWORK_SETTING.test(key) && (typeof value === 'string' || typeof value === 'boolean'),
    )
    .map(([key, value]) => `${key}=${JSON.stringify(value)}\n`)
    .join('');
}

const jsonLines = (text: string) => text.split('\n').map((line) => fieldsOf(parseJson(line)));

/** Yarn 1 lists its own settings, and then npm's, which win. Its default registry mirrors npm's, so that is left out. */
async function classicYarnSettings(ask: Ask): Promise<Manifest> {
  const lists = jsonLines(await ask('yarn', 'config', 'list', '--json')).filter(
    ({ type }) => type === 'inspect',
  );
  const [{ registry, ...yarn } = {}, npm] = lists.map(({ data }) => fieldsOf(data));
  const isDefault = /^https:\/\/[\w.]+\.yarnpkg\.com\/?$/.test(String(registry));
  return { ...yarn, registry: isDefault ? undefined : registry, ...npm };
}

async function modernYarnSettings(ask: Ask): Promise<Manifest> {
  const changed = jsonLines(await ask('yarn', 'config', '--json')).filter(
    ({ source }) => source !== '<default>',
  );
  const valueOf = (name: string) => changed.find(({ key }) => key === name)?.effective;
  if (valueOf('enableNetwork') === false) throw new SearchFailure('Yarn’s enableNetwork setting is off.');
  // The list hides credentials, and what is nested.
  const inFull = async (name: string) =>
    valueOf(name) === undefined
      ? undefined
      : parseJson(await ask('yarn', 'config', 'get', name, '--json', '--no-redacted'));
  const [npmAuthToken, npmAuthIdent, scopes, registries] = await Promise.all(
    ['npmAuthToken', 'npmAuthIdent', 'npmScopes', 'npmRegistries'].map(inFull),
  );

  const registry = valueOf('npmRegistryServer');
  const config: Record<string, unknown> = {
    registry,
    proxy: valueOf('httpProxy'),
    'https-proxy': valueOf('httpsProxy'),
    'strict-ssl': valueOf('enableStrictSsl'),
    cafile: valueOf('httpsCaFilePath'),
    ...credentialsFor(registry, { npmAuthToken, npmAuthIdent }),
  };
  for (const [url, entry] of Object.entries(fieldsOf(registries)))
    Object.assign(config, credentialsFor(url, entry));
  for (const [scope, entry] of Object.entries(fieldsOf(scopes))) {
    const url = fieldsOf(entry).npmRegistryServer;
    Object.assign(config, { [`@${scope}:registry`]: url }, credentialsFor(url, entry));
  }
  return config;
}

function credentialsFor(url: unknown, entry: unknown): Manifest {
  if (typeof url !== 'string') return {};
  const { npmAuthToken: token, npmAuthIdent: ident } = fieldsOf(entry);
  const prefix = `${url.replace(/^https?:/, '').replace(/\/?$/, '/')}:`;
  if (token) return { [`${prefix}_authToken`]: token };
  if (typeof ident !== 'string') return {};
  return { [`${prefix}_auth`]: ident.includes(':') ? Buffer.from(ident).toString('base64') : ident };
}
