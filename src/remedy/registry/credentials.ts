// npm's libraries fetch for every package manager, but each has rules of its own for which request gets credentials.
// The search sends what the project's package manager would send, and nothing else.
import { fieldsOf, type Manifest } from '../../project/manifests';
import { keptToPortOf } from './redirects';

/** Whose rules hold, and the settings that they read, as that package manager lists them. */
export interface Login {
  readonly rules: 'npm' | 'pnpm' | 'yarn1' | 'yarn4';
  readonly settings?: Manifest;
}

export interface Target {
  readonly name: string;
  /** The address of a release's archive. Without it, the request is for the list of releases. */
  readonly archive?: string;
}

/** Returns options for npm's libraries. With `forceAuth`, they use no other credentials than those in it. */
type Rules = (target: Target, settings: Manifest, npmOptions: Manifest) => Manifest;

const textIn = (value: unknown) => (typeof value === 'string' && value !== '' ? value : undefined);
const base64 = (text: string) => Buffer.from(text).toString('base64');
const scopeOf = (name: string) => /^@([^/]+)\//.exec(name)?.[1];
const withoutProtocol = (url: string) => url.replace(/^https?:/i, '');
const withSlash = (url: string) => url.replace(/\/?$/, '/');

function registryIn(npmOptions: Manifest, name: string): string {
  const scope = scopeOf(name);
  return textIn(scope && npmOptions[`@${scope}:registry`]) ?? String(npmOptions.registry);
}

/** Its libraries forget the scope when they fetch an archive, and would take the token of the default registry. */
const npm: Rules = ({ name }, _, npmOptions) => ({ registry: registryIn(npmOptions, name) });

/** Only the address counts. npm would also give a registry's token to any other path on its host. */
const pnpm: Rules = (_, __, npmOptions) => ({
  forceAuth: Object.fromEntries(Object.entries(npmOptions).filter(([key]) => key.startsWith('//'))),
});

/** The credentials are those of the package's registry, or the global ones. A package with no scope needs `always-auth`. */
const yarn1: Rules = ({ name, archive }, settings, npmOptions) => {
  const registry = withSlash(registryIn(npmOptions, name));
  const address = withoutProtocol(registry);
  const prefixes = [`${registry}:`, `${address}:`, `${address.replace(/registry\/$/, '')}:`, ''];
  const setting = (key: string) => prefixes.map((prefix) => settings[prefix + key]).find(Boolean);

  const trusted = Object.keys(settings).flatMap(
    (key) => /^(\/\/[^:]+):(?:_authToken|_password)$/.exec(key)?.[1] ?? [],
  );
  const isBelow = (start: string) => withoutProtocol(archive ?? registry).startsWith(withSlash(start));
  const suffix = textIn(setting('custom-host-suffix'));
  const isOnHost = (host: string) => suffix && host.endsWith(suffix) && isBelow(`//${host}`);
  const isToRegistry = [address, ...trusted].some(isBelow) || isOnHost(new URL(registry).host);
  if (!isToRegistry || !(scopeOf(name) ?? setting('always-auth'))) return { forceAuth: {} };

  const [token, auth, username, password] = ['_authToken', '_auth', 'username', '_password'].map(setting);
  return { forceAuth: { token, auth, username, password } };
};

/**
 * The first entry that applies is the only one: the scope's if it has credentials, the registry's, or the top level.
 * A package with no scope needs `npmAlwaysAuth` in that entry. No .npmrc counts, for the registry either.
 */
const yarn4: Rules = ({ name }, settings) => {
  const scope = scopeOf(name);
  const ofScope = fieldsOf(scope && fieldsOf(settings.npmScopes)[scope]);
  const registry = String(ofScope.npmRegistryServer ?? settings.npmRegistryServer).replace(/\/$/, '');
  const registries = fieldsOf(settings.npmRegistries);
  const ofRegistry = registries[registry] ?? registries[withoutProtocol(registry)];
  const hasOwn = textIn(ofScope.npmAuthToken) ?? textIn(ofScope.npmAuthIdent);
  const entry = hasOwn ? ofScope : fieldsOf(ofRegistry ?? settings);

  const ident = textIn(entry.npmAuthIdent);
  const credentials = { token: entry.npmAuthToken, auth: ident?.includes(':') ? base64(ident) : ident };
  return {
    registry,
    ...(scope && { [`@${scope}:registry`]: registry }),
    scope: undefined,
    forceAuth: scope || entry.npmAlwaysAuth ? credentials : {},
  };
};

const RULES: Record<Login['rules'], Rules> = { npm, pnpm, yarn1, yarn4 };

const KEEP_TO_ONE_PORT: readonly Login['rules'][] = ['pnpm', 'yarn4'];

/** Calls `fetch` with npm's options, as they have to be for this target. */
export function withAccess<T>(
  { rules, settings = {} }: Login,
  target: Target,
  npmOptions: Manifest,
  fetch: (options: Manifest) => T,
): T {
  const options = { ...npmOptions, ...RULES[rules](target, settings, npmOptions) };
  if (!KEEP_TO_ONE_PORT.includes(rules)) return fetch(options);
  return keptToPortOf(target.archive ?? registryIn(options, target.name), () => fetch(options));
}
