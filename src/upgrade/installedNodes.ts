// Finds a Node among those that are installed. Each binary is asked for its version.
import { spawnSync } from 'node:child_process';
import * as fs from 'node:fs';
import * as os from 'node:os';
import * as path from 'node:path';
import { majorOf } from '../protocol/removals';
import { stateFolder } from '../records/agentFile';
import type { LaterNode } from './types';

type Env = NodeJS.ProcessEnv;

interface Manager {
  readonly name: string;
  /** Where it may keep its data. `~` is the home folder, and `$NAME` a variable. */
  readonly homes: readonly string[];
  /** From there to the folder that has one folder for each version. */
  readonly versions: string;
  /** From a version's folder to the installation. */
  readonly inside?: string;
}

const MANAGERS: readonly Manager[] = [
  { name: 'nvm', homes: ['$NVM_DIR', '~/.nvm', '$XDG_CONFIG_HOME/nvm'], versions: 'versions/node' },
  { name: 'nvm for Windows', homes: ['$NVM_HOME', '$APPDATA/nvm'], versions: '.' },
  {
    name: 'fnm',
    homes: [
      '$FNM_DIR',
      '$XDG_DATA_HOME/fnm',
      '~/.local/share/fnm',
      '~/.fnm',
      '~/Library/Application Support/fnm',
      '$APPDATA/fnm',
    ],
    versions: 'node-versions',
    inside: 'installation',
  },
  { name: 'Volta', homes: ['$VOLTA_HOME', '~/.volta', '$LOCALAPPDATA/Volta'], versions: 'tools/image/node' },
  {
    name: 'mise',
    homes: ['$MISE_DATA_DIR', '$XDG_DATA_HOME/mise', '~/.local/share/mise', '$LOCALAPPDATA/mise'],
    versions: 'installs/node',
  },
  { name: 'asdf', homes: ['$ASDF_DATA_DIR', '~/.asdf'], versions: 'installs/nodejs' },
  { name: 'n', homes: ['$N_CACHE_PREFIX', '$N_PREFIX', '/usr/local'], versions: 'n/versions/node' },
  {
    name: 'a CI runner',
    homes: ['$RUNNER_TOOL_CACHE', '$AGENT_TOOLSDIRECTORY'],
    versions: 'node',
    inside: process.arch,
  },
];

export const BINARY = process.platform === 'win32' ? 'node.exe' : 'node';

/** Where the builds are kept that the user has let us download. */
export const downloadFolder = (env: Env): string => path.join(stateFolder(process.platform, env), 'nodes');

/** Undefined for a file that is no Node, or that does not start here. */
export function nodeAt(file: string, cwd?: string): LaterNode | undefined {
  const env = { ...process.env, NODE_OPTIONS: '', ELECTRON_RUN_AS_NODE: undefined };
  const options = { cwd, env, encoding: 'utf8', timeout: 30_000, windowsHide: true } as const;
  const { stdout } = spawnSync(file, ['--version'], options) as { stdout: string | null };
  const version = /^v\d+\.\d+\.\d+\S*/.exec(stdout ?? '')?.[0];
  return version === undefined ? undefined : { path: file, version };
}

/** The newest release of a major. */
export function installedNode(major: number, env: Env = process.env): LaterNode | undefined {
  const stores = MANAGERS.flatMap(({ homes, versions, inside }) =>
    homes
      .flatMap((home) => expanded(home, env) ?? [])
      .map((home) => ({ folder: path.join(home, versions), inside })),
  );
  const installations = [...stores, { folder: downloadFolder(env), inside: undefined }].flatMap(
    ({ folder, inside = '' }) =>
      namesIn(folder)
        .filter((name) => majorOf(name) === major)
        .map((name) => ({ name, folder: path.join(folder, name, inside) })),
  );
  const folders = installations.sort((a, b) => compareVersions(b.name, a.name)).map(({ folder }) => folder);
  for (const file of folders.flatMap(binariesIn)) {
    const node = nodeAt(file);
    if (node && majorOf(node.version) === major) return node;
  }
  return undefined;
}

export const binariesIn = (installation: string): string[] =>
  [path.join(installation, 'bin', BINARY), path.join(installation, BINARY)].filter((file) =>
    fs.existsSync(file),
  );

/** An alpha comes before its release. */
export function compareVersions(a: string, b: string): number {
  const [[releaseA = '', ...alphaA], [releaseB = '', ...alphaB]] = [
    a.replace(/^v/, '').split('-'),
    b.replace(/^v/, '').split('-'),
  ];
  const byNumbers = (x: string, y: string) => x.localeCompare(y, 'en', { numeric: true });
  const byStage = Number(alphaB.length > 0) - Number(alphaA.length > 0);
  return byNumbers(releaseA, releaseB) || byStage || byNumbers(alphaA.join('-'), alphaB.join('-'));
}

function expanded(home: string, env: Env): string | undefined {
  const [, start, rest = ''] = /^(~|\$\w+)(.*)$/.exec(home) ?? [];
  if (start === undefined) return home;
  const base = start === '~' ? os.homedir() : env[start.slice(1)];
  return base ? path.join(base, rest) : undefined;
}

function namesIn(folder: string): string[] {
  try {
    return fs.readdirSync(folder);
  } catch {
    // This manager is not installed.
    return [];
  }
}
