import * as path from 'node:path';
import type { InstalledPackages } from '../../project/installed';
import { hasLockFile, lockFilesIn } from './lockFiles';
import type { Adapter, Manager, Root } from './manager';
import { Registry } from '../registry/registry';
import { askTool } from '../tools/tool';
import { type Command, type Installation } from '../types';

export interface Surroundings {
  readonly installed: InstalledPackages;
  readonly signal: AbortSignal;
  readonly onProgress: (text: string) => void;
}

/** What all searches in one project share. */
export interface ProjectTools {
  readonly root: Root;
  readonly manager: Manager;
  readonly registry: Registry;
  readonly catalogFile?: string;
}

export async function openProject(
  folder: string,
  adapter: Adapter,
  surroundings: Surroundings,
): Promise<ProjectTools> {
  const { installed, signal, onProgress } = surroundings;
  const ask = (...command: Command) => askTool(command, folder, signal);
  const root = { folder, manifest: installed.manifestIn(folder) ?? {}, ask };
  const manager = await adapter(root);
  const catalogFile = manager.settingsFile && path.join(folder, manager.settingsFile);
  return {
    root,
    manager,
    catalogFile,
    registry: new Registry(manager.npmrc, manager.login, signal, onProgress),
  };
}

export function installationOf(
  { root, manager, catalogFile }: ProjectTools,
  workspace: string,
): Installation {
  const manifests = [root.folder, workspace].map((folder) => path.join(folder, 'package.json'));
  return {
    root: root.folder,
    hasLockFile: hasLockFile(root.folder),
    files: [...new Set([...manifests, ...lockFilesIn(root.folder), ...(catalogFile ? [catalogFile] : [])])],
    install: manager.install,
    checkCleanInstall: manager.checkCleanInstall,
  };
}
