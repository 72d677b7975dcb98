// The tools that start a project's programs, and what a gate has to know about them.
import * as fs from 'node:fs';
import { installedPackage } from '../project/paths';

/** Their own processes run none of the project's code. */
const LAUNCHERS = new Set(
  `npm npx corepack pnpm pnpx yarn yarnpkg cli-dist turbo nx lerna lage wireit cross-env cross-env-shell dotenv-cli
  env-cmd concurrently npm-run-all npm-run-all2 nyc c8 node-warnings`.split(/\s+/),
);

/** These start no process for a task that they have in their cache, unless the variable is set. */
export const CACHING_TOOLS = [
  { title: 'Turborepo', launchers: ['turbo'], variable: 'TURBO_FORCE' },
  { title: 'Nx', launchers: ['nx', 'lerna'], variable: 'NX_SKIP_NX_CACHE' },
] as const;

/** Nx runs a task such as Jest inside this script of its own. */
const RUNS_TASKS = /[\\/]run-executor\.js$/;

/** The launcher that a process's script belongs to, if it is one. */
export function launcherOf(script: string | undefined): string | undefined {
  if (script === undefined || RUNS_TASKS.test(script)) return undefined;
  const file = fs.existsSync(script) ? fs.realpathSync(script) : script;
  const installed = installedPackage(file)?.installedAs.replace(/^@yarnpkg\//, '');
  // Outside node_modules: `/usr/share/yarn/bin/yarn.js`, `.yarn/releases/yarn-4.9.2.cjs`, and Corepack's cache.
  const managerOutside =
    /[\\/](?:bin|releases|[\d.]+)[\\/](np[mx]|pnpm|yarn)(?:-cli|-[\d.]+)?(?:\.[cm]?js)?$/.exec(file)?.[1];
  const name = installed ?? managerOutside;
  return name !== undefined && LAUNCHERS.has(name) ? name : undefined;
}
