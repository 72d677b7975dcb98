// Finds a function in its source by the words that a compiler leaves in it.
import type { Node } from '@babel/types';
import { nodesIn } from './listeners';
import { descendants, isFunction } from './nodes';
import type { TextFile } from './textFile';

/** The share of their words that two texts must have in common. */
const LEAST_LIKENESS = 0.75;

const COMMENT = /\/\*[^]*?\*\/|(?<![:'"`\\])\/\/.*/g;
/** Istanbul's counters, as in `cov_1a2b().s[3]++`. */
const COUNTER = /cov_\w+\(\)\.\w(?:\[\d+\])+\+\+/g;
/** Words that compilers add or drop: keywords, their helpers, and their names for imported modules. */
const UNSTEADY =
  /^(?:function|const|let|var|return|void|undefined|null|this|default|exports|async|await|yield|public|private|protected|0|_.*|import_.*|.*_\d+)$/;
const TYPE = /^TS(?:Type(?:Annotation|Parameter\w*|Reference)|\w+Keyword)$/;

/** A compiler numbers a name that hides another. */
function wordsOf(code: string): Set<string> {
  const words =
    code
      .replace(COMMENT, ' ')
      .replace(COUNTER, ' ')
      .match(/[\w$]+/g) ?? [];
  return new Set(words.filter((word) => !UNSTEADY.test(word)).map((word) => word.replace(/(?<=\D)\d$/, '')));
}

function withoutTypes({ text }: TextFile, fn: Node): string {
  const start = fn.start ?? 0;
  let code = text.slice(start, fn.end ?? 0);
  for (const type of descendants(fn).filter((node) => TYPE.test(node.type))) {
    const [from, to] = [(type.start ?? 0) - start, (type.end ?? 0) - start];
    code = code.slice(0, from) + ' '.repeat(to - from) + code.slice(to);
  }
  return code.replace(/\bas\s{2}/g, '');
}

function likeness(a: ReadonlySet<string>, b: ReadonlySet<string>): number {
  const shared = [...a].filter((word) => b.has(word)).length;
  return a.size + b.size === 0 ? 1 : (2 * shared) / (a.size + b.size);
}

/** The files that have enough of a compiled function's words. Finding them takes no parsing. */
export function filesLike(compiled: string, files: readonly TextFile[]): TextFile[] {
  const words = [...wordsOf(compiled)];
  return files.filter(
    ({ text }) => words.filter((word) => text.includes(word)).length >= LEAST_LIKENESS * words.length,
  );
}

/** The functions in these files that are most like the compiled one. There are several if they are equally so. */
export function sourcesOf(compiled: string, files: readonly TextFile[]): { file: TextFile; node: Node }[] {
  const words = wordsOf(compiled);
  const scored = files.flatMap((file) =>
    nodesIn(file)
      .filter(isFunction)
      .map((node) => ({ file, node, score: likeness(words, wordsOf(withoutTypes(file, node))) })),
  );
  const best = scored.reduce((most, { score }) => Math.max(most, score), LEAST_LIKENESS);
  return scored.filter(({ score }) => score === best);
}
