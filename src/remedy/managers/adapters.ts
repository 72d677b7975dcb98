import { SearchFailure } from '../types';
import type { Detected } from './detect';
import type { Adapter } from './manager';
import { npm } from './npm';
import { pnpm } from './pnpm';
import { yarn1 } from './yarn1';
import { yarn4 } from './yarn4';

const ADAPTERS: Partial<Record<string, Adapter>> = { npm, pnpm, yarn: yarn1, 'yarn@berry': yarn4 };

export function adapterOf({ name, kind }: Detected): Adapter {
  const adapter = ADAPTERS[kind];
  if (adapter) return adapter;
  throw new SearchFailure(`This project uses ${name}. Remedies are found for npm, pnpm and Yarn.`);
}
