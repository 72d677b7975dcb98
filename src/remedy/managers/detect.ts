// Finds a project's root, and the adapter of its package manager.
import { detect } from 'package-manager-detector/detect';
import { ancestors } from '../../project/paths';
import { SearchFailure } from '../types';
import type { Adapter } from './manager';
import { npm } from './npm';
import { pnpm } from './pnpm';
import { textOf } from './textOf';
import { yarn1 } from './yarn1';
import { yarn4 } from './yarn4';

const ADAPTERS: Partial<Record<string, Adapter>> = { npm, pnpm, yarn: yarn1, 'yarn@berry': yarn4 };

export async function detectManager(start: string): Promise<{ adapter: Adapter; folder: string }> {
  const packageJsonParser = (text: string) =>
    JSON.parse(text.replace(/^\uFEFF/, '')) as Record<string, unknown>;
  // A workspace can have a `packageManager` field too, so a lock file above it counts first.
  for (const strategy of ['lockfile', 'install-metadata', 'packageManager-field'] as const) {
    for (const folder of ancestors(start)) {
      const found = await detect({ cwd: folder, stopDir: folder, strategies: [strategy], packageJsonParser });
      if (!found) continue;
      const hasModernLock = found.name === 'yarn' && /^__metadata:/m.test(textOf(folder, 'yarn.lock'));
      const adapter = hasModernLock ? yarn4 : (ADAPTERS[found.agent] ?? ADAPTERS[found.name]);
      if (adapter) return { adapter, folder };
      throw new SearchFailure(`This project uses ${found.name}. Remedies are found for npm, pnpm and Yarn.`);
    }
  }
  return { adapter: npm, folder: start };
}
