// What a program that is not Node may do to NODE_OPTIONS. No hook reaches into a shell, so its scripts are read.
import { findProgram, inFolder, interpreterLineOf, startOfFile, type Disk, type Start } from './programs';

const MOST_SCRIPTS = 20;
const MOST_WORDS = 200;

/** These start commands from files that we do not parse. Those that are named here are still read. */
const RUNNERS: readonly { readonly name: RegExp; readonly files?: readonly string[] }[] = [
  { name: /^g?make /, files: ['GNUmakefile', 'makefile', 'Makefile'] },
  { name: /^just /, files: ['justfile', 'Justfile'] },
  { name: /^task /, files: ['Taskfile.yml', 'Taskfile.yaml'] },
  { name: /^(?:pnpm|bun|deno|mise|node --run)[ =]/ },
  { name: /^(?:python[\d.]*|ruby|rake|perl|php|composer|bazel|gradlew?|mvnw?) / },
];

const SHELL = /(?:^|[/ ])(?:[bd]?a|[kz])?sh(?: |$)/;
const SHELL_FILE = /\.(?:sh|bash|zsh|mk)$|(?:^|\/)\.env[\w.]*$/;

/** `NODE_OPTIONS=--x jest`, but not `NODE_OPTIONS="$NODE_OPTIONS --x"`. cross-env's own agent speaks for it. */
const REPLACES_OPTIONS =
  /^(?!.*(?:[$%][{(]?NODE_OPTIONS|cross-env)).*\bNODE_OPTIONS\s*[:?]?=|\b(?:unset|-u)\s[\w ]*NODE_OPTIONS|\benv\s+(?:-i?|--ignore-environment)\s/m;

export interface Scripts {
  /** The command line, and the shell scripts that it leads to, without their comments. */
  readonly text: string;
  /** It names a program that starts others from files of its own. */
  readonly hasRunner: boolean;
}

export const replacesOptions = (text: string): boolean => REPLACES_OPTIONS.test(text);

const wordsIn = (text: string) => [...new Set(text.match(/[^\s"'`;&|()<>=]+/g))].slice(0, MOST_WORDS);

const BETWEEN_COMMANDS = /[\n;&|(]|\s-\w*c\s/;
const BEFORE_PROGRAM = /^\s*(?:(?:exec|env|time|then|do|else|\w+=\S*)\s+)*(?:\S*\/)?/;

function runnersIn(text: string): typeof RUNNERS {
  const commands = text.split(BETWEEN_COMMANDS).map((command) => `${command.replace(BEFORE_PROGRAM, '')} `);
  return RUNNERS.filter(({ name }) => commands.some((command) => name.test(command)));
}

export function scriptsOf(disk: Disk, start: Start): Scripts {
  const program = findProgram(disk, start.file, start);
  const isShellScript = (file: string) =>
    SHELL_FILE.test(file) || SHELL.test(interpreterLineOf(disk, file) ?? '');
  const files = new Set(program && isShellScript(program) ? [program] : []);
  const commandLine = [start.file, ...start.args.slice(1)].join(' ');
  // The arguments of any other program are its data, such as the message of a commit.
  const runsArguments = SHELL.test(start.file) || /(?:^|\/)env$/.test(start.file);
  const command = runsArguments ? commandLine : `${start.file.replace(/.*\//, '')} ${start.args[1] ?? ''}`;

  const texts: string[] = [];
  function follow(text: string, folder: string): void {
    texts.push(text);
    for (const file of runnersIn(text).flatMap((runner) => runner.files ?? []))
      files.add(inFolder(start.cwd, file));
    // Node reads such a file by itself, with the agent loaded.
    const words = wordsIn(text.replace(/--env-file\S*?[= ]\S+/g, ''));
    for (const word of words.filter((each) => /[./]/.test(each) && !each.startsWith('-'))) {
      // In `"$DIR/lib.sh"`, the variable is most often the script's own folder.
      const places = [inFolder(start.cwd, word), inFolder(folder, word.replace(/^(?:\$\{?\w+\}?)?\//, ''))];
      const file = places.find((place) => disk.existsSync(place));
      if (file && isShellScript(file)) files.add(file);
    }
  }
  follow(command, start.cwd);
  for (const file of files) {
    if (texts.length > MOST_SCRIPTS) break;
    follow(startOfFile(disk, file).replace(/^\s*#.*/gm, ''), file.replace(/\/[^/]*$/, ''));
  }
  const text = texts.join('\n');
  return { text, hasRunner: runnersIn(text).length > 0 };
}

/** False for `git`, or for a shell that runs `ls`. Their environments are then left as they are. */
export function mayStartNode(disk: Disk, start: Start, { text, hasRunner }: Scripts): boolean {
  const isScript = (word: string) => {
    const program = findProgram(disk, word, start);
    return program !== undefined && interpreterLineOf(disk, program) !== undefined;
  };
  return hasRunner || /\bnode(?:js)?\b/i.test(text) || [start.file, ...wordsIn(text)].some(isScript);
}
