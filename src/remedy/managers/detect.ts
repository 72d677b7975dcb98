// Finds a project's root, and its package manager.
import { detect } from 'package-manager-detector/detect';
import { ancestors } from '../../project/paths';
import { textOf } from './textOf';

export interface Detected {
  /** The name of its command. */
  readonly name: string;
  /** That, or `yarn@berry` from Yarn 2 on. */
  readonly kind: string;
  readonly folder: string;
}

export async function detectManager(start: string): Promise<Detected> {
  const packageJsonParser = (text: string) =>
    JSON.parse(text.replace(/^\uFEFF/, '')) as Record<string, unknown>;
  // A workspace can have a `packageManager` field too, so a lock file above it counts first.
  for (const strategy of ['lockfile', 'install-metadata', 'packageManager-field'] as const) {
    for (const folder of ancestors(start)) {
      const found = await detect({ cwd: folder, stopDir: folder, strategies: [strategy], packageJsonParser });
      if (!found) continue;
      const { name, agent } = found;
      const isBerry =
        agent === 'yarn@berry' || (name === 'yarn' && /^__metadata:/m.test(textOf(folder, 'yarn.lock')));
      return { name, kind: isBerry ? 'yarn@berry' : name, folder };
    }
  }
  return { name: 'npm', kind: 'npm', folder: start };
}
