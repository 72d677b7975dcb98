// Whether a release that has become ESM-only still works for the code that loads it.
import { posix } from 'node:path';
import * as semver from 'semver';
import type { PackageFiles } from '../../project/installed';
import { textOf } from '../managers/textOf';
import { entriesOf, isEsmOnly, type Release } from '../registry/release';
import type { Facts } from './facts';

const NODES_THAT_REQUIRE_ESM = '^20.19.0 || >=22.12.0';
const DEFAULT_EXPORT = /\bexport\s+default\b|\bexport\s*\{[^}]*\bdefault\s*[,}]/;
/** An ES module can name what `require` returns. */
const EXPORT_FOR_REQUIRE = /\bas\s*['"]module\.exports['"]/;
const LOAD = /(\}\s*=\s*)?(\brequire\s*\(|\bimport\s*\(|\bfrom|\bimport)\s*['"]([^'"]+)['"](\s*\)\s*\.)?/g;

/** Code that loads a package with `require`. */
interface Requirer {
  readonly who: string;
  /** It takes names from the package, as in `const { a } = require('b')`, and not the package as one value. */
  readonly takesNames: boolean;
}

export function becomesEsmOnly(release: Release, { chain }: Facts): boolean {
  const installed = chain.find(({ name }) => name === release.name);
  return installed !== undefined && isEsmOnly(release.manifest) && !isEsmOnly(installed.manifest);
}

export function moduleObstacle(release: Release, files: PackageFiles, facts: Facts): string | undefined {
  const requirer = becomesEsmOnly(release, facts) ? requirerOf(release, facts) : undefined;
  if (!requirer) return undefined;
  const problem = `It is ESM-only, and ${requirer.who} requires it`;
  const canBeRequired =
    facts.problem.nodes.every((node) => semver.satisfies(node, NODES_THAT_REQUIRE_ESM)) &&
    entriesOf(release.manifest, ['import', 'module']).length > 0;
  if (!canBeRequired) return `${problem}.`;

  const entry = entriesOf(release.manifest)
    .map((file) => files.read(posix.normalize(file)) ?? '')
    .join('\n');
  const valueMoves = DEFAULT_EXPORT.test(entry) && !EXPORT_FOR_REQUIRE.test(entry);
  return valueMoves && !requirer.takesNames
    ? `${problem}, which would now find its export under “default”.`
    : undefined;
}

function requirerOf(release: Release, facts: Facts): Requirer | undefined {
  const parent = facts.chain[facts.chain.findIndex(({ name }) => name === release.name) - 1];
  if (!parent) return requirerInUsersCode(facts);
  return parent.manifest.type === 'module' ? undefined : { who: parent.name, takesNames: false };
}

/** TypeScript compiles an `import` to a `require`, unless the file or its package says that it is a module. */
function requirerInUsersCode({ problem: { siteFile: file }, dependent }: Facts): Requirer | undefined {
  if (!file || file.endsWith('.json')) return undefined;
  const loads = [...textOf(file).matchAll(LOAD)];
  const [, pattern, how, , member] =
    loads.find((load) => `${load[3]}/`.startsWith(`${dependent.key}/`)) ?? [];
  const isModule =
    /\.m[jt]s$/.test(file) || (dependent.manifest.type === 'module' && !/\.c[jt]s$/.test(file));
  const isCompiled = !isModule && (how === undefined || /\.c?tsx?$/.test(file));
  const isRequired = how?.endsWith('(') ? how.startsWith('require') : isCompiled;
  return isRequired
    ? { who: 'your code', takesNames: Boolean(pattern ?? member) || how === 'from' }
    : undefined;
}
