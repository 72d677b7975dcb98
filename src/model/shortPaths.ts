/** Makes the paths in a text relative to the workspace, and hides the home folder in the rest. */
export function pathShortener(roots: readonly string[], home: string): (text: string) => string {
  const prefixes = [...roots.map((root) => [root, ''] as const), [home, '~/'] as const].flatMap(
    ([folder, short]) => {
      const parts = folder.split(/[\\/]/).filter(Boolean);
      const spellings = (part: string) =>
        [part, encodeURI(part)].map((p) => p.replace(/[^\w]/g, '\\$&')).join('|');
      const body = parts.map((part) => `(?:${spellings(part)})`).join('[\\\\/]');
      return parts.length > 0
        ? { pattern: new RegExp(`(?<![\\w.-])(?:file://)?/?${body}[\\\\/]`, 'gi'), short }
        : [];
    },
  );
  return (text) => prefixes.reduce((result, { pattern, short }) => result.replace(pattern, short), text);
}
