import * as path from 'node:path';
import type { Files } from '../../project/files';
import { DEPENDENCY_SECTIONS } from '../../project/manifests';
import { dependencyChain, resolvePackage, type Evidence, type Package } from '../../project/packages';
import { packageNameOf } from '../../project/paths';
import type { Project } from '../../project/project';
import type { Import } from '../../syntax/imports';
import { entriesAt, siteOfRegion } from '../../syntax/json';
import { siteOfNode, type Site } from '../../syntax/sites';
import { perFile } from '../../syntax/textFile';

/** A line of the user's that names a direct dependency. */
export interface Mention {
  readonly package: Package;
  site(): Site;
}

export function importedPackages({ files }: Project, imports: readonly Import[]): Mention[] {
  return imports.flatMap((each) => {
    const name = packageNameOf(each.specifier);
    const found = name && resolvePackage(files, path.dirname(each.file.path), name);
    return found ? { package: found, site: () => siteOfNode(each.file, each.node) } : [];
  });
}

const declarationsIn = perFile((file) => DEPENDENCY_SECTIONS.flatMap((section) => entriesAt(file, section)));

/** The dependencies in the package.json files of these folders and those above, up to the workspace's. */
export function declaredPackages(project: Project, folders: readonly string[]): Mention[] {
  return project.foldersAround(folders).flatMap((folder) => {
    const file = project.ownFile(path.join(folder, 'package.json'));
    const entries = file ? declarationsIn(file) : [];
    return entries.flatMap((entry) => {
      const found = resolvePackage(project.files, folder, entry.name);
      return found ? { package: found, site: () => siteOfRegion(entry) } : [];
    });
  });
}

/**
 * The mention that leads to the last package of `onStack`: the outermost that is on the stack and depends
 * on it, else the one with the best chain of dependencies.
 */
export function leadingMention(
  files: Files,
  mentions: readonly Mention[],
  evidence: Evidence,
): { mention: Mention; chain: Package[] } | undefined {
  const { onStack } = evidence;
  const culprit = onStack.at(-1);
  if (!culprit) return undefined;
  const firstOf = ({ folder }: Package) => mentions.find((mention) => mention.package.folder === folder);
  const seen = onStack.flatMap((each) => firstOf(each) ?? []);
  for (const starts of [...seen.map((mention) => [mention]), mentions]) {
    const chain = dependencyChain(
      files,
      starts.map((mention) => mention.package),
      culprit,
      evidence,
    );
    const mention = chain?.[0] && firstOf(chain[0]);
    if (mention) return { mention, chain };
  }
  return undefined;
}
