// With `catalog:` or `catalog:name` in package.json, the range is in a YAML file of pnpm's or Yarn's.
import { textOf } from './textOf';
import { valueInYaml } from './yamlText';

export interface CatalogEntry {
  readonly path: readonly string[];
  readonly spec: string;
}

export function catalogEntryOf(file: string, key: string, spec: unknown): CatalogEntry | undefined {
  if (typeof spec !== 'string' || !spec.startsWith('catalog:')) return undefined;
  const name = spec.slice('catalog:'.length) || 'default';
  const paths = [['catalogs', name, key], ...(name === 'default' ? [['catalog', key]] : [])];
  const text = textOf(file);
  const entries = paths.map((path) => ({ path, spec: valueInYaml(text, path) ?? '' }));
  // One that cannot be read is still a catalog's, and must not be overwritten in package.json.
  return entries.find((entry) => entry.spec) ?? entries.at(-1);
}
