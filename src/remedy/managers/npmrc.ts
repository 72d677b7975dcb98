// npm does the fetching for every package manager, so their network settings are put in npm's terms.
import * as path from 'node:path';
import type { Manifest } from '../../project/manifests';
import { textOf } from './textOf';

const NETWORK_SETTING = /^(?:(?:@.+:)?registry|\/\/.+|(?:https-|no)?proxy|strict-ssl|cafile)$/;

/** npm runs in a scratch folder, so a relative path to a certificate has to become absolute. */
export function projectNpmrc(root: string): string {
  const absolute = (_: string, key: string, name: string) =>
    key + JSON.stringify(path.resolve(root, name.trim()));
  return `${textOf(root, '.npmrc').replace(/^(.*(?:ca|cert|key)file\s*=\s*)([\w.].*)/gm, absolute)}\n`;
}

export function networkNpmrc(settings: Manifest): string {
  return Object.entries(settings)
    .filter(
      ([key, value]) =>
        NETWORK_SETTING.test(key) && (typeof value === 'string' || typeof value === 'boolean'),
    )
    .map(([key, value]) => `${key}=${JSON.stringify(value)}\n`)
    .join('');
}

/** For a package manager that installs no release younger than some minutes, but for those of the `exempt` packages. */
export function minimumAgeNpmrc(minutes: unknown, exempt: unknown): string {
  if (!(Number(minutes) > 0)) return '';
  const before = new Date(Date.now() - Number(minutes) * 60_000).toISOString();
  const exemptions = [exempt ?? []]
    .flat()
    .map((name) => `min-release-age-exclude[]=${JSON.stringify(name)}\n`);
  return `before=${before}\n${exemptions.join('')}`;
}
