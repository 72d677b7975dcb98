const REQUIRE = String.raw`--require (?:"(?:[^"\\]|\\.)*"|\S+)`;

/** Inside double quotes in NODE_OPTIONS, a backslash escapes the next character on every platform. */
export const requireOption = (file: string): string => `--require "${file.replace(/["\\]/g, '\\$&')}"`;

/**
 * Adds our options before the user's, so that warnings from their preloads are seen, but after
 * js-debug's own, which has to attach first.
 */
export function withOptions(existing: string, ours: string): string {
  const first = new RegExp(`^\\s*${REQUIRE}`).exec(existing)?.[0] ?? '';
  const before = /bootloader\.js"?$/.test(first) ? first : '';
  return [before, ours, existing.slice(before.length)]
    .map((part) => part.trim())
    .filter(Boolean)
    .join(' ');
}

/** The key under which an environment holds a variable. Windows ignores case. */
export function keyIn(env: object, name: string, platform: NodeJS.Platform = process.platform): string {
  return (platform === 'win32' && Object.keys(env).find((key) => key.toUpperCase() === name)) || name;
}
