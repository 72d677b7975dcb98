// Recognises a build's output, and reads the labels that bundlers put on its modules.
import * as path from 'node:path';
import { ancestors } from '../../project/paths';
import type { Project } from '../../project/project';
import { perFile, type TextFile } from '../../syntax/textFile';

const BUILD_FOLDER =
  /[\\/]\.(?:next|nuxt|output|svelte-kit|astro|angular|vite|vinxi|nitro|parcel-cache|serverless|wrangler)[\\/]/;
/** Only a bundler defines these. The user's own code may mention them. */
const RUNTIME =
  /^(?:\/\*{6}\/\s*)?function __webpack_require__\(|^\/\*{3}\/ "|\(+__turbopack_context__\)|^const RUNTIME_PUBLIC_PATH = /m;

const LABELS = [
  // webpack, in development
  /^\/\*{3}\/ "(?:\([\w-]+\)\/)?([^"?!]*)/,
  // Turbopack
  /^(?:module\.exports ?= ?\[|.{0,6})"\[\w+\]\/(.+?) \[/,
];

export const isBuildOutput = perFile((file) => BUILD_FOLDER.test(file.path) || RUNTIME.test(file.text));

const labelsIn = perFile((file) =>
  file.lines.flatMap((text, index) => {
    const head = text.slice(0, 1000);
    const name = LABELS.map((label) => label.exec(head)?.[1]).find((found) => found !== undefined);
    return name === undefined ? [] : { line: index + 1, name };
  }),
);

/** The file that the module around a line was made from. */
export function sourceAround(project: Project, bundle: TextFile, line: number): string | undefined {
  const label = labelsIn(bundle)
    .filter((each) => each.line <= line)
    .at(-1);
  return label && sourceNamed(project, bundle, label.name);
}

/** The files of the user's that a bundle was made from. */
export function ownSourcesIn(project: Project, bundle: TextFile): string[] {
  const labels = labelsIn(bundle).filter(({ name }) => !name.includes('node_modules/'));
  return labels.flatMap(({ name }) => sourceNamed(project, bundle, name) ?? []);
}

/** A label is relative to the project's folder, which is one of those above the bundle. */
function sourceNamed({ files }: Project, bundle: TextFile, name: string): string | undefined {
  const folders = ancestors(path.dirname(bundle.path)).filter(
    (folder) => !BUILD_FOLDER.test(folder + path.sep),
  );
  return folders
    .map((folder) => path.join(folder, name))
    .find((file) => file !== bundle.path && files.isFile(file));
}
