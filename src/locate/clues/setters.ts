// The places in a project that can give a process its options and its environment.
import * as path from 'node:path';
import { entriesAt, type Entry, type Region } from '../../syntax/json';
import type { TextFile } from '../../syntax/textFile';
import type { Clues } from './clues';
import type { Setter } from './nodeOptions';

interface Tool {
  readonly name: string;
  readonly files: RegExp;
  /** Its key in package.json. */
  readonly key?: string;
  readonly isDashless?: boolean;
  /** It starts the user's script by itself, so the process does not show whether the tool is in use. */
  readonly leavesNoTrace?: boolean;
}

const TOOLS: readonly Tool[] = [
  { name: 'mocha', files: /^\.mocharc\.\w+$/, key: 'mocha', isDashless: true },
  { name: 'ava', files: /^ava\.config\.\w+$/, key: 'ava' },
  { name: 'tap', files: /^\.taprc$/, key: 'tap' },
  { name: 'vitest', files: /^vite(?:st)?\.(?:config|workspace)\.\w+$/ },
  { name: 'nodemon', files: /^nodemon\.json$/, key: 'nodemonConfig', leavesNoTrace: true },
  { name: 'pm2', files: /^ecosystem\.(?:config\.\w+|json)$/, leavesNoTrace: true },
  { name: 'config-file', files: /^node\.config\.json$/, isDashless: true, leavesNoTrace: true },
];

const ENV_FILE = /^\.env(?:rc|\.(?!example|sample|template|dist).+)?$/;
const CODE_FILE = /\.[cm]?[jt]sx?$/;
const MANAGER_CONFIG = /^(?:\.npmrc|pnpm-workspace\.yaml)$/;

const whole = (file: TextFile): Setter => ({ file, offset: 0, text: file.text });
const wordsOf = ({ text }: Region) => text.split(/(?:[\s"'=,&|;[\]]|\\")+/);

/** The place that sets something for a warning's process. Of two equally likely places, neither is taken. */
export function findSetting(clues: Clues, find: (setter: Setter) => Region | undefined): Region | undefined {
  for (const setters of new Setters(clues).likeliestFirst()) {
    const [found, another] = setters.flatMap((setter) => find(setter) ?? []);
    if (found) return another ? undefined : found;
  }
  return undefined;
}

class Setters {
  /** From the working directory up. */
  private readonly folders: readonly string[];

  constructor(private readonly clues: Clues) {
    this.folders = clues.project.foldersAround(clues.cwd ? [clues.cwd] : []);
  }

  *likeliestFirst(): Generator<readonly Setter[]> {
    const { project, request } = this.clues;
    const { packageScript } = request.origin;
    const scripts = this.entriesIn('package.json', 'scripts');
    const launches = this.entriesIn('.vscode/launch.json', 'configurations');

    // The commands that are known to have led to the process, and what they bring in.
    const launch = launches.filter(({ name }) => name === project.context.launchName);
    // Only the launch can tell for a warning that was read from the console.
    const hasRun = (name: string) =>
      packageScript === undefined ? launch.some((each) => runsScript(each, name)) : name === packageScript;
    const script = scripts.filter(({ name }) => hasRun(name)).slice(0, 1);
    const commands = [...script, ...launch];
    yield script;
    yield launch;
    yield this.filesNamedBy(commands);
    yield TOOLS.filter((tool) => this.isInUse(tool, commands)).flatMap((tool) => this.configsOf(tool));
    for (const { name } of script) {
      yield this.filesLike(MANAGER_CONFIG);
      yield scripts.filter((other) => runsScript(other, name));
    }
    yield this.clues.ownCode.files.map(setterInCode);

    // What may have been read with no sign of it.
    yield this.filesLike(ENV_FILE);
    yield TOOLS.filter((tool) => tool.leavesNoTrace).flatMap((tool) => this.configsOf(tool));
    if (commands.length === 0) {
      const tasks = this.entriesIn('.vscode/tasks.json', 'tasks');
      yield [...tasks, ...scripts, ...launches].filter((command) => this.startsThisProgram(command));
    }
  }

  private isInUse({ name }: Tool, commands: readonly Region[]): boolean {
    const owner = this.clues.entryOwner;
    const isRunning = typeof owner === 'object' && owner.name === name;
    return isRunning || commands.flatMap(wordsOf).includes(name);
  }

  private startsThisProgram(command: Region): boolean {
    const { entryOwner, request } = this.clues;
    const program =
      typeof entryOwner === 'object' ? entryOwner.name : path.basename(request.origin.script ?? '');
    return program !== '' && wordsOf(command).some((word) => word.split(/[\\/]/).includes(program));
  }

  private configsOf({ files, key, isDashless }: Tool): Setter[] {
    const inManifest = this.entriesIn('package.json').filter(({ name }) => name === key);
    // A tool reads the nearest, and prefers a file of its own.
    return [...this.filesLike(files), ...inManifest].slice(0, 1).map((setter) => ({ ...setter, isDashless }));
  }

  /** An env file, a shell script or a config file that a command is given. */
  private filesNamedBy(commands: readonly Region[]): Setter[] {
    const { project } = this.clues;
    const names = new Set(commands.flatMap(pathsIn));
    const isDashless = TOOLS.some((tool) => tool.isDashless && this.isInUse(tool, commands));
    return [...names]
      .filter((name) => project.files.isFile(name) && path.basename(name) !== 'package.json')
      .flatMap((name) => this.read(name))
      .flatMap((setter) =>
        CODE_FILE.test(setter.file.path) ? setterInCode(setter.file) : { ...setter, isDashless },
      );
  }

  private filesLike(pattern: RegExp): Setter[] {
    return this.folders.flatMap((folder) => {
      const found = this.clues.project.files
        .list(folder)
        .filter(({ name, isFolder }) => !isFolder && pattern.test(name));
      return found.flatMap(({ name }) => this.read(path.join(folder, name)));
    });
  }

  private entriesIn(name: string, ...keys: string[]): Entry[] {
    const files = this.folders.flatMap((folder) => this.read(path.join(folder, name)));
    return files.flatMap(({ file }) => entriesAt(file, ...keys));
  }

  private read(name: string): Setter[] {
    const file = this.clues.project.ownFile(name);
    return file ? [whole(file)] : [];
  }
}

/** Whether a command runs a script, as `"test": "cross-env A=1 npm run unit"` does. */
function runsScript(command: Region, name: string): boolean {
  const words = wordsOf(command);
  const runner = words.findIndex((word) => /^(?:npm|pnpm|yarn|turbo|run-[sp]|npm-run-all|--run)$/.test(word));
  return runner >= 0 && words.slice(runner).includes(name);
}

/** The paths that the words of a command would be. One in quotes may hold spaces. */
function pathsIn(command: Region): string[] {
  const folder = path.dirname(command.file.path).replace(/[\\/]\.vscode$/, '');
  const words = [...wordsOf(command), ...command.text.split(/\\?["']/)];
  return words.map((word) => path.resolve(folder, word.replace('${workspaceFolder}', '.')));
}

/** Code sets options in its shebang, or for a child or a worker. Any other mention is only talk of them. */
function setterInCode(file: TextFile): Setter {
  if (/child_process|execArgv\s*:/.test(file.text)) return whole(file);
  return { file, offset: 0, text: /^#!.*/.exec(file.text)?.[0] ?? '' };
}
