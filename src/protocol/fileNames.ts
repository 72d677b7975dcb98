/** Equal for two names that a file system which ignores case takes for the same. macOS also ignores how an accent is encoded. */
export const foldedName = (name: string): string => name.normalize('NFC').toLowerCase();

/** A Windows short name, such as `JULIAN~1`. */
export const hasShortName = (file: string): boolean =>
  /(?:^|[\\/])[^\\/~]{1,6}~\w{1,3}(?:\.\w{1,3})?(?:[\\/]|$)/.test(file);
