// Reads the overrides that a project has, in the notation of any package manager.
import { fieldsOf } from '../../project/manifests';

export interface Override {
  /** The keys that lead to it in its file: `['overrides', 'a', 'b']`. */
  readonly path: readonly string[];
  /** The package that it forces. */
  readonly key: string;
  /** It holds only below these packages. */
  readonly parents: readonly string[];
  /** A range or an alias, or `$name` for the range of one of the user's dependencies. */
  readonly spec: string;
}

/** The packages in a selector, such as `a/@b/c`, `a@1>c` or `c@^1`. */
function namesIn(selector: string): string[] {
  const parts = selector
    .split(/(?<![ @|])>(?![=\d])/)
    .flatMap((part) => part.match(/(?:^|(?<=\/))(?:@[^/]+\/)?[^/]+/g) ?? []);
  return parts.flatMap((part) => /^(?:@[\w.-]+\/)?\w[\w.-]*/.exec(part) ?? []);
}

/** npm nests them, and has `.` for the parent itself. */
export function overridesIn(
  field: unknown,
  path: readonly string[],
  outer: readonly string[] = [],
): Override[] {
  return Object.entries(fieldsOf(field)).flatMap(([selector, spec]) => {
    const names = [...outer, ...namesIn(selector)];
    if (typeof spec !== 'string') return overridesIn(spec, [...path, selector], names);
    return { path: [...path, selector], key: names.at(-1) ?? '', parents: names.slice(0, -1), spec };
  });
}

/** The most specific override that holds for a package below these ancestors. */
export function overrideFor(
  overrides: readonly Override[],
  key: string,
  ancestors: readonly string[],
): Override | undefined {
  return overrides
    .filter((override) => override.key === key && override.parents.every((name) => ancestors.includes(name)))
    .sort((a, b) => b.parents.length - a.parents.length)[0];
}

export const isReference = ({ spec }: Override): boolean => spec.startsWith('$');

/** The override that would hold one of the user's own dependencies at its version, whatever package.json asks for. */
export function pinOf(overrides: readonly Override[], key: string): Override | undefined {
  const override = overrideFor(overrides, key, []);
  return override && !isReference(override) ? override : undefined;
}
