/** The codemods in nodejs/userland-migrations, with the numbers of the codes that each handles. */
const RECIPES: Readonly<Record<string, readonly number[]>> = {
  'create-require-from-path': [130],
  'createCredentials-to-createSecureContext': [10],
  'crypto-createcipheriv-migration': [106],
  'crypto-fips-to-getFips': [93],
  'crypto-rsa-pss-update': [154],
  'dirent-path-to-parent-path': [178],
  'err-invalid-callback': [159],
  'fs-access-mode-constants': [176],
  'fs-truncate-fd-deprecation': [81],
  'http-classes-with-new': [195],
  'http-outgoingmessage-headers': [66],
  'http2-priority-signaling': [194],
  'node-url-to-whatwg-url': [116, 169],
  'process-assert-to-node-assert': [100],
  'process-main-module': [138],
  'repl-builtin-modules': [142, 191],
  'repl-classes-with-new': [185],
  rmdir: [147],
  'slow-buffer-to-buffer-alloc-unsafe-slow': [30],
  'timers-deprecations': [95, 96, 126, 127],
  'tls-create-secure-pair-to-tls-socket': [64],
  'tmpdir-to-tmpdir': [22],
  'types-is-native-error': [197],
  'util-extend-to-object-assign': [60],
  'util-is': [44, 45, 46, 47, 48, 49, 50, 51, 52, 53, 54, 55, 56, 57, 58],
  'util-log-to-console-log': [59],
  'util-print-to-console-log': [26, 27, 28, 29],
  'zlib-bytesread-to-byteswritten': [108],
};

export function recipeUrl(code: string | undefined): string | undefined {
  const number = Number(/^DEP(\d{4})$/.exec(code ?? '')?.[1]);
  const name = Object.keys(RECIPES).find((recipe) => RECIPES[recipe]?.includes(number));
  return name && `https://github.com/nodejs/userland-migrations/tree/main/recipes/${name}`;
}
