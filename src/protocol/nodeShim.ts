// A shell can replace NODE_OPTIONS where no agent sees it, as in `NODE_OPTIONS=--experimental-vm-modules jest`.
// The command then puts a `node` of its own first on that shell's PATH. It is no shell script, as a shell changes the
// environment. Its `#!` line names the real Node, which preloads it, and it takes itself off the PATH and loads the agent.
import { refusesPreload } from './nodeOptions';
import {
  findProgram,
  inFolder,
  interpreterLineOf,
  isNodeBinary,
  startOfFile,
  type Disk,
  type Start,
} from './programs';
import { givesDefaultOptions, replacesOptions, type Scripts } from './shellScripts';

/** Linux cuts a longer `#!` line. */
const LONGEST_FIRST_LINE = 127;
const MAY_EXECUTE = 1;

/** With any of these, a script would notice the shim, get another Node than it asked for, or pass the shim by. */
const OBSTACLES: Record<string, RegExp> = {
  'looks Node up': /\b(?:command\s+-[vV]|which|type(?:\s+-\w+)?|whereis|hash)\s+node\b/,
  'chooses a Node': /\b(?:nvm|fnm|nvs|volta|asdf)\b/,
  'rewrites the PATH': /\bPATH\s*:?=(?!.*\$[{(]?PATH\b)|\$\{PATH[/#%]|\$PATH"?\s*\|/,
  'starts Node by its path': /(?<!\$basedir)\/node(?![\w./-])|\$\{?(?:NODE|NODE_BIN|npm_node_execpath)\b/,
  'empties the environment': /\benv\s+(?:-i?|--ignore-environment)\s/,
};

export interface ShimRun {
  readonly disk: Disk;
  readonly recordFolder: string;
  /** The path by which the agent is required. */
  readonly preload: string;
  /** Whether NODE_OPTIONS would be unset without us. */
  readonly isOnlyOurs: boolean;
}

export interface Shim {
  /** The PATH to start the program with, if that changes. */
  readonly path?: string;
  /** The program is to get no NODE_OPTIONS, so that its own default holds. */
  readonly dropsOptions?: boolean;
  /** Why a Node that it starts may go unwatched. */
  readonly gap?: string;
}

export function shimFor(run: ShimRun, start: Start, { text, isPartial }: Scripts): Shim {
  const dropsOptions = run.isOnlyOurs && givesDefaultOptions(text);
  const isNeeded = dropsOptions || replacesOptions(text);
  if (!isNeeded && !isPartial) return {};
  const obstacle = obstacleIn(text, run.disk, start);
  const path = start.path.split(':').filter((folder) => !folder.startsWith(`${run.recordFolder}/bin-`));
  const folder = obstacle ? undefined : shimFolder(run, { ...start, path: path.join(':') });
  if (folder) return { path: [folder, ...path].join(':'), dropsOptions };
  const cause = obstacle ?? 'has a Node on its PATH that no script can stand in for';
  return isNeeded ? { gap: `a script replaces NODE_OPTIONS, and ${cause}`, dropsOptions } : {};
}

function obstacleIn(text: string, disk: Disk, { cwd }: Start): string | undefined {
  if (refusesPreload(text)) return 'uses the permission model';
  const inFront = [...text.matchAll(/\bPATH\s*:?=\s*(.*?):\$[{(]?PATH\b/g)].flatMap(([, folders = '']) =>
    folders
      .replace(/["']/g, '')
      .replace(/\$[{(]?(?:PWD|CURDIR|pwd)[})]?/g, '.')
      .split(':'),
  );
  const mayHoldNode = (folder: string) =>
    /[$~`]/.test(folder)
      ? !folder.endsWith('node_modules/.bin')
      : disk.existsSync(`${inFolder(cwd, folder)}/node`);
  if (inFront.some(mayHoldNode)) return 'puts a folder first on the PATH that may hold another Node';
  return Object.keys(OBSTACLES).find((name) => OBSTACLES[name]?.test(text));
}

/** Writes the shim for the Node that is first on the PATH. */
function shimFolder({ disk, recordFolder, preload }: ShimRun, start: Start): string | undefined {
  try {
    const node = findProgram(disk, 'node', start);
    // macOS lets no script be the interpreter of another.
    const firstLine = `#!${process.platform === 'linux' ? '' : '/usr/bin/env '}${node} -r`;
    const fitsLine = node?.startsWith('/') && !/[\s=]/.test(node) && firstLine.length <= LONGEST_FIRST_LINE;
    if (!node || !fitsLine || !isPlainNode(disk, node)) return undefined;

    const folder = `${recordFolder}/bin-${hashOf(node)}`;
    if (!disk.existsSync(`${folder}/node`)) {
      disk.mkdirSync(folder, { recursive: true });
      writeWhole(disk, `${folder}/package.json`, '{ "type": "commonjs" }\n');
      writeWhole(disk, `${folder}/node`, `${firstLine}\n${shimSource(folder, preload)}`);
    }
    // The temporary folder may be mounted so that nothing in it can run.
    disk.accessSync(`${folder}/node`, MAY_EXECUTE);
    return folder;
  } catch {
    return undefined;
  }
}

/** Node itself, or Yarn's script that starts this very Node. A version manager's would look on the PATH, and find ours. */
function isPlainNode(disk: Disk, file: string): boolean {
  if (interpreterLineOf(disk, file) !== undefined) return startOfFile(disk, file).includes(process.execPath);
  return isNodeBinary(disk.realPath(file));
}

/** It runs on any Node, so it is plain ES5. */
const shimSource = (folder: string, preload: string) => `// node-warnings has put this first on the PATH.
var folder = ${JSON.stringify(folder)}, preload = ${JSON.stringify(preload)};
function isOther(path) { return path !== folder && path !== folder + '/node'; }
delete require.cache[__filename];
if (process.execArgv[0] === '-r' && !isOther(process.execArgv[1])) process.execArgv.splice(0, 2);
if (process.env.PATH) process.env.PATH = process.env.PATH.split(':').filter(isOther).join(':');
var required = (process._preload_modules || []).filter(isOther);
var hasAgent = required.some(function (file) { return file.indexOf('/node-warnings.') >= 0; });
try {
  Object.defineProperty(process, '_preload_modules', { value: hasAgent ? required : [preload].concat(required) });
  if (!hasAgent) require(preload);
} catch (error) {}
`;

/** Another process may be about to run it. */
function writeWhole(disk: Disk, file: string, text: string): void {
  const draft = `${file}.${process.pid}.${Math.round(process.uptime() * 1e6)}`;
  const fd = disk.openSync(draft, 'w', 0o700);
  try {
    disk.writeSync(fd, text);
  } finally {
    disk.closeSync(fd);
  }
  disk.renameSync(draft, file);
}

const hashOf = (text: string) =>
  Array.from(text)
    .reduce((hash, character) => (Math.imul(hash, 31) + character.charCodeAt(0)) >>> 0, 0)
    .toString(36);
