// What a program that is not Node may do to NODE_OPTIONS. No hook reaches into a shell, so its scripts are read.
import { findProgram, inFolder, interpreterLineOf, startOfFile, type Disk, type Start } from './programs';

const MOST_SCRIPTS = 20;
const MOST_WORDS = 200;

interface Runner {
  readonly name: RegExp;
  readonly files?: readonly string[];
}

/** These start commands from files of their own. Where none of those is read, what they start is not known. */
const RUNNERS: readonly Runner[] = [
  { name: /^(?:g?make|\$[({]MAKE[)}]) /, files: ['GNUmakefile', 'makefile', 'Makefile'] },
  { name: /^just /, files: ['justfile', 'Justfile'] },
  { name: /^task /, files: ['Taskfile.yml', 'Taskfile.yaml'] },
  { name: /^(?:pnpm|bun|deno|mise|node --run)[ =]/ },
  { name: /^(?:python[\d.]*|ruby|rake|perl|php|composer|bazel|gradlew?|mvnw?) / },
];

const SHELL = /(?:^|[/ ])(?:[bd]?a|[kz])?sh(?: |$)/;
const SHELL_FILE = /\.(?:sh|bash|zsh|mk)$|(?:^|\/)\.env[\w.]*$/;

/** `NODE_OPTIONS=--x jest`, but not `NODE_OPTIONS="$NODE_OPTIONS --x"`. cross-env's own agent speaks for it. */
const REPLACES_OPTIONS =
  /^(?!.*(?:[$%][{(]?NODE_OPTIONS|cross-env)).*\bNODE_OPTIONS\s*:?=|\b(?:unset|-u)\s[\w ]*NODE_OPTIONS|\benv\s+(?:-i?|--ignore-environment)\s/m;

export interface Scripts {
  /** The command line, and the shell scripts that it leads to, without their comments. */
  readonly text: string;
  /** It names a program that starts others from files which were not read. */
  readonly isPartial: boolean;
}

/** `${NODE_OPTIONS:---x}`, and make's `NODE_OPTIONS ?= --x`. Our preload in that variable would keep the default out. */
const GIVES_DEFAULT =
  /\$\{NODE_OPTIONS:?[-=][^}]|\bNODE_OPTIONS\s*\?=|-z\s+"?\$\{?NODE_OPTIONS|ifndef NODE_OPTIONS/;

export const replacesOptions = (text: string): boolean => REPLACES_OPTIONS.test(text);

export const givesDefaultOptions = (text: string): boolean => GIVES_DEFAULT.test(text);

const wordsIn = (text: string) => [...new Set(text.match(/[^\s"'`;&|()<>=]+/g))].slice(0, MOST_WORDS);

const BETWEEN_COMMANDS = /[\n;&|]|(?<!\$)\(|\$\((?!MAKE)|\s-\w*c\s/;
const BEFORE_PROGRAM = /^[\s@+-]*(?:(?:exec|env|time|then|do|else|\w+=\S*)\s+)*(?:\S*\/)?/;

const commandsIn = (text: string) =>
  text.split(BETWEEN_COMMANDS).map((command) => `${command.replace(BEFORE_PROGRAM, '')} `);

function runnersIn(text: string): Runner[] {
  const commands = commandsIn(text);
  return RUNNERS.filter(({ name }) => commands.some((command) => name.test(command)));
}

/** The programs of installed packages that the text starts by name, as an npm script does. */
function packageProgramsIn(disk: Disk, text: string, start: Start): string[] {
  const folders = start.path.split(':').filter((folder) => folder.endsWith('node_modules/.bin'));
  if (folders.length === 0) return [];
  const names = new Set(commandsIn(text).flatMap((command) => /^[\w.-]+(?= )/.exec(command) ?? []));
  return [...names].flatMap((name) => findProgram(disk, name, { ...start, path: folders.join(':') }) ?? []);
}

export function scriptsOf(disk: Disk, start: Start): Scripts {
  const program = findProgram(disk, start.file, start);
  const isShellScript = (file: string) =>
    SHELL_FILE.test(file) || SHELL.test(interpreterLineOf(disk, file) ?? '');
  const files = new Set(program && isShellScript(program) ? [program] : []);
  const ownLine = [start.file.replace(/.*\//, ''), ...start.args.slice(1)].join(' ');
  // The arguments of any other program are its data, such as the message of a commit.
  const runsArguments = SHELL.test(start.file) || /(?:^|\/)env$/.test(start.file);
  const isRunner = runnersIn(ownLine.replace(/[\n;&|(].*/s, '')).length > 0;

  const texts: string[] = [];
  const unread: (Runner | string)[] = [];
  function follow(text: string, folder: string): void {
    texts.push(text);
    for (const runner of runnersIn(text)) {
      const own = filesOfRunner(disk, runner, text, [start.cwd, folder]);
      own.forEach((file) => files.add(file));
      const hasComputedFolder = /(?:-C|\bcd)\s+"?\$/.test(text);
      if (own.length === 0 || hasComputedFolder) unread.push(runner);
    }
    for (const file of packageProgramsIn(disk, text, start).filter(isShellScript))
      files.add(disk.realPath(file));
    // Node reads such a file by itself, with the agent loaded.
    const words = wordsIn(text.replace(/--env-file\S*?[= ]\S+/g, ''));
    for (const word of words.filter((each) => /[./]/.test(each) && !each.startsWith('-'))) {
      const found = placesOf(word, start.cwd, folder).filter((place) => disk.existsSync(place));
      for (const file of found.filter(isShellScript)) files.add(disk.realPath(file));
      if (found.length === 0 && word.includes('$') && SHELL_FILE.test(word)) unread.push(word);
    }
  }
  follow(runsArguments || isRunner ? ownLine : start.file, start.cwd);
  for (const file of files) {
    if (texts.length > MOST_SCRIPTS) break;
    follow(startOfFile(disk, file).replace(/^\s*#.*/gm, ''), file.replace(/\/[^/]*$/, ''));
  }
  return { text: texts.join('\n'), isPartial: unread.length > 0 || files.size > MOST_SCRIPTS };
}

/** In `"$ROOT/build.sh"`, the variable is most often the script's own folder, or one above that. */
function placesOf(word: string, cwd: string, folder: string): string[] {
  const rest = word.replace(/^(?:\$\{?\w+\}?)?\//, '');
  const folders = rest === word ? [folder] : [cwd, folder, `${folder}/..`, `${folder}/../..`];
  return [inFolder(cwd, word), ...folders.map((each) => inFolder(each, rest))];
}

/** Its usual files, in the folders that the text is in or names, and any that the text gives it with `-f`. */
function filesOfRunner(disk: Disk, { files }: Runner, text: string, folders: readonly string[]): string[] {
  if (!files) return [];
  const after = (flag: RegExp) => [...text.matchAll(flag)].map(([, word = '']) => word);
  const named = after(/(?:\s-\w*C\s*|--directory[= ]|\bcd\s+)([^\s;&|)]+)/g);
  const places = folders.flatMap((folder) => [folder, ...named.map((each) => inFolder(folder, each))]);
  const names = [...files, ...after(/(?:\s-\w*f\s+|--(?:make|just|task)?file[= ])([^\s;&|)]+)/g)];
  const candidates = places.flatMap((place) => names.map((name) => inFolder(place, name)));
  return candidates.filter((file) => disk.existsSync(file));
}

/** False for `git`, or for a shell that runs `ls`. Their environments are then left as they are. */
export function mayStartNode(disk: Disk, start: Start, { text, isPartial }: Scripts): boolean {
  const isScript = (word: string) => {
    const program = findProgram(disk, word, start);
    return program !== undefined && interpreterLineOf(disk, program) !== undefined;
  };
  return isPartial || /\bnode(?:js)?\b/i.test(text) || [start.file, ...wordsIn(text)].some(isScript);
}
