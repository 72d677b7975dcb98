import * as path from 'node:path';
import { isInNodeModules } from '../protocol/frames';
import type { RunContext } from '../protocol/runs';
import type { TextFile } from '../syntax/textFile';
import type { Files } from './files';
import { isTool, manifestIn } from './manifests';
import { packageAt, type Package } from './packages';
import { ancestors, below, installedPackage, moved, toLocal, toPath, withoutVirtual } from './paths';

/** `generated` is a tool's output inside node_modules, which a source map may yet lead out of. */
export type Owner = 'user' | 'generated' | Package;

/** Says where a run's files are on this machine, and whose they are. */
export class Project {
  private readonly owners = new Map<string, Owner>();

  constructor(
    readonly files: Files,
    readonly context: RunContext,
  ) {}

  /**
   * The one form that every path has from here on: on this machine, spelled as on disk, and below the path
   * under which the editor opened its folder. Node reports real paths, in whatever case they were required.
   */
  pathOf(name: string): string | undefined {
    const file = toPath(name);
    if (file === undefined) return undefined;
    const { files, context } = this;
    const local = files.spelled(toLocal(withoutVirtual(file), context));
    const inRoot = (spell: (root: string) => string) =>
      context.roots.map((root) => moved(local, spell(root), root)).find(Boolean);
    return inRoot((root) => files.spelled(root)) ?? inRoot((root) => files.real(root)) ?? local;
  }

  ownerOf(file: string): Owner {
    const owner = this.owners.get(file) ?? this.findOwner(file);
    this.owners.set(file, owner);
    return owner;
  }

  /** Undefined if the file is missing, or is not the user's. */
  ownFile(file: string): TextFile | undefined {
    return this.ownerOf(file) === 'user' ? this.files.read(file) : undefined;
  }

  /** These folders and those above them, up to the workspace's. */
  foldersAround(starts: readonly string[]): string[] {
    const inWorkspace = (folder: string) =>
      this.context.roots.some((root) => below(root, folder) !== undefined);
    const folders = starts.flatMap((start) =>
      ancestors(start).filter((folder) => inWorkspace(folder) || !inWorkspace(start)),
    );
    return [...new Set(folders)];
  }

  private findOwner(file: string): Owner {
    const { files, context } = this;
    const inWorkspace = context.roots.map((root) => below(root, file)).find((rest) => rest !== undefined);
    const own = inWorkspace === undefined ? file : `/${inWorkspace}`;

    if (isInNodeModules(own)) {
      const installed = installedPackage(file);
      if (!installed) return 'generated';
      // With --preserve-symlinks, or in a source map, a linked workspace package keeps its link's path.
      const real = files.real(file);
      if (!isInNodeModules(real)) return this.ownerOf(this.pathOf(real) ?? real);
      return packageAt(files, installed.folder, installed.installedAs);
    }
    // A package manager that is checked in beside the project's code.
    if (/[\\/]\.(?:yarn[\\/]|pnp\.)/.test(own)) return 'generated';
    if (inWorkspace !== undefined) return 'user';

    const folder = ancestors(path.dirname(file)).find((parent) => manifestIn(files, parent)?.name);
    const isLaunched = [context.cwd, context.program].some(
      (f) => f && folder && below(folder, f) !== undefined,
    );
    const manifest = folder === undefined || isLaunched ? undefined : manifestIn(files, folder);
    return folder && manifest && isTool(manifest) ? packageAt(files, folder, String(manifest.name)) : 'user';
  }
}
