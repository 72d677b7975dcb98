import * as path from 'node:path';
import { ancestors, decoded, toPath } from '../../project/paths';
import type { RunContext } from '../../protocol/runs';

const escaped = (text: string) => text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');

/** Applies a launch's `sourceMapPathOverrides`, in js-debug's syntax: the longest pattern that fits wins. */
export function overridden(source: string, overrides: Readonly<Record<string, string>>): string | undefined {
  const length = (pattern: string) => pattern.replaceAll('?:*', '*').length;
  const name = source.replaceAll('\\', '/');
  for (const [pattern, target] of Object.entries(overrides).sort(([a], [b]) => length(b) - length(a))) {
    if (typeof (target as unknown) !== 'string') continue;
    const result = /\$\d/.test(target) ? byRegExp(name, pattern, target) : byWildcard(name, pattern, target);
    if (result !== undefined) return result;
  }
  return undefined;
}

function byRegExp(name: string, pattern: string, target: string): string | undefined {
  try {
    const expression = new RegExp(`^${pattern}$`, 'i');
    return expression.test(name) ? name.replace(expression, target) : undefined;
  } catch {
    return undefined;
  }
}

/** `*` is carried over and `?:*` is skipped. With no `*`, the pattern is a folder. */
function byWildcard(name: string, pattern: string, target: string): string | undefined {
  const parts = pattern.replaceAll('\\', '/').split(/(\?:\*|\*)/);
  const body = parts
    .map((part) => (part === '*' ? '(.*?)' : part === '?:*' ? '.*?' : escaped(part)))
    .join('');
  const captures = parts.includes('*');
  const match = new RegExp(`^${body}${captures ? '' : '(/.*)?'}$`, 'i').exec(name);
  if (!match) return undefined;
  const rest = match[1] ?? '';
  return captures ? target.replace('*', () => rest) : target + rest;
}

/** The files that a map's source may mean, likeliest first. `base` is the folder of the map. */
export function sourceCandidates(source: string, base: string | undefined, context: RunContext): string[] {
  const { sourceMapPathOverrides = {}, cwd, roots } = context;
  // A source is a URL, but many tools write plain paths, percent signs and all.
  const spellings = new Set([source, decoded(source), decoded(source.replace(/\?[^/]*$/, ''))]);
  return [...spellings].flatMap((name) => {
    const override = overridden(name, sourceMapPathOverrides);
    const first =
      override === undefined ? [] : [toPath(override) ?? path.resolve(cwd ?? base ?? '', override)];
    const absolute = toPath(name);
    if (absolute) return [...first, absolute];

    // A bundler's URL is relative to a project folder that the map does not name.
    const bundled = /^[\w+.-]+:\/\/(?:.*?\/(?=\.\.?\/)|(?:@[^/]+\/)?[^/]*\/)(.*)$/.exec(name)?.[1];
    const folders = bundled === undefined ? [base] : [...(base ? ancestors(base) : []), cwd, ...roots];
    return [...first, ...folders.flatMap((folder) => (folder ? path.resolve(folder, bundled ?? name) : []))];
  });
}
