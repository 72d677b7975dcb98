// Loads the libraries of the user's own npm, so that its proxies, certificates, credentials and cache all apply.
import * as fs from 'node:fs';
import { createRequire } from 'node:module';
import * as path from 'node:path';
import type { Readable, Writable } from 'node:stream';
import spawn from 'cross-spawn';
import type { Manifest } from '../../project/manifests';

interface Pacote {
  packument(name: string, options: Manifest): Promise<Manifest>;
  manifest(spec: string, options: Manifest): Promise<Manifest>;
  tarball: {
    stream<T>(spec: string, read: (archive: Readable) => Promise<T>, options: Manifest): Promise<T>;
  };
}

export interface TarEntry extends Readable {
  readonly path: string;
  readonly type: string;
  readonly size: number;
}

interface Config {
  load(): Promise<void>;
  get(setting: string): unknown;
  readonly flat: Manifest;
}

export interface NpmLibraries {
  readonly pacote: Pacote;
  /** A stream that takes an archive, and emits an `entry` for each of its files. */
  readonly tarParser: () => Writable;
  readonly config: Config;
}

/** With the settings that npm would have in the working directory. */
export async function loadNpm(): Promise<NpmLibraries> {
  const npmPath = folderOnPath() ?? folderByAsking();
  if (!npmPath) throw Object.assign(new Error(), { code: 'ENONPM' });
  const load = createRequire(path.join(npmPath, 'package.json'));
  // They moved in npm 9.
  const olderDefinitions = path.join(npmPath, 'lib/utils/config/index.js');
  const definitions = load(
    fs.existsSync(olderDefinitions) ? olderDefinitions : '@npmcli/config/lib/definitions',
  ) as Manifest;
  const NpmConfig = load('@npmcli/config') as new (options: Manifest) => Config;
  const config = new NpmConfig({ ...definitions, npmPath, argv: ['node', 'npm', '--no-workspaces'] });
  await config.load();
  const tar = load('tar') as { t(): Writable };
  return { pacote: load('pacote') as Pacote, tarParser: () => tar.t(), config };
}

const isNpm = (folder: string) => fs.existsSync(path.join(folder, 'bin/npm-cli.js'));

/** The command is a link into npm's folder or, on Windows, a script beside it. */
function folderOnPath(): string | undefined {
  const commands = (process.env.PATH ?? '')
    .split(path.delimiter)
    .map((folder) => path.resolve(folder, 'npm'));
  const command = commands.find((file) => fs.existsSync(file));
  if (!command) return undefined;
  return [path.join(fs.realpathSync(command), '../..'), path.join(command, '../node_modules/npm')].find(
    isNpm,
  );
}

/** Behind a version manager's shim, only npm knows. Its usage text ends with its folder. */
function folderByAsking(): string | undefined {
  const { stdout } = spawn.sync('npm', [], { encoding: 'utf8', windowsHide: true }) as {
    stdout: string | null;
  };
  const folder = /^npm@\S+ (.+?)\r?$/m.exec(stdout ?? '')?.[1];
  return folder && isNpm(folder) ? folder : undefined;
}
