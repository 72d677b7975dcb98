// One cause can raise many messages, which differ only in a name, a quoted word or a number.
import { firstLine, fold } from '../protocol/messages';
import type { Warning } from './warning';

const WORD = /(['"`])[^'"`\n]*\1\S*|\S+/g;
const QUOTED = /^[(]?['"`[{<]/;
const LEAST_COMMON_WORDS = 2;
const WORDS_AROUND = 2;

const wordsOf = (message: string): string[] => message.match(WORD) ?? [];

/** The places at which a message's words differ from another's, numbers and ids aside. */
const differences = (words: readonly string[], others: readonly string[]): number[] =>
  words.flatMap((word, index) =>
    word === others[index] || fold(word) === fold(others[index] ?? '') ? [] : index,
  );

/** Any quoted words may differ, but only one bare word: with more, the two say different things. */
function areVariants(words: readonly string[], others: readonly string[]): boolean {
  if (words.length !== others.length) return false;
  const differing = differences(words, others);
  const bare = differing.filter((index) => !QUOTED.test(words[index] ?? ''));
  return bare.length <= 1 && words.length - differing.length >= LEAST_COMMON_WORDS;
}

export const isVariantOf = (message: string, other: string): boolean =>
  areVariants(wordsOf(message), wordsOf(other));

/** Sorts warnings from one raising place and site into sets of variants, in their order. */
export function variantSets(warnings: readonly Warning[]): Warning[][] {
  const sets: { readonly words: readonly string[]; readonly members: Warning[] }[] = [];
  for (const warning of warnings) {
    const words = wordsOf(warning.message);
    const set = sets.find((each) => areVariants(words, each.words));
    if (set) set.members.push(warning);
    else sets.push({ words, members: [warning] });
  }
  return sets.map(({ members }) => members);
}

function varyingPlaces(variants: readonly string[]): number[] {
  const [first = [], ...others] = variants.map(wordsOf);
  return [...new Set(others.flatMap((words) => differences(words, first)))].sort((a, b) => a - b);
}

/** What tells each variant from the others: `'cat'`, `'cd'`. */
export function variantNames(variants: readonly string[]): string[] {
  const places = varyingPlaces(variants);
  return variants.map(wordsOf).map((words) => places.map((index) => words[index]).join(' '));
}

/** The same with the words around it: `property 'cd' of module`. */
export function variantPhrases(variants: readonly string[]): string[] {
  const places = varyingPlaces(variants);
  const [start, end] = [Math.max(0, (places[0] ?? 0) - 1), (places.at(-1) ?? 0) + 1 + WORDS_AROUND];
  return variants.map((message) => wordsOf(message).slice(start, end).join(' '));
}

/** The longest part of a warning's first line that all its occurrences share. */
export function steadyPart({ message, variants = [] }: Pick<Warning, 'message' | 'variants'>): string {
  const words = wordsOf(message);
  const line = varyingPlaces(variants).reduce(
    (rest, index) => rest.replace(words[index] ?? '', '0'),
    firstLine(message),
  );
  const parts = line.split(/\S*\d\S*/).map((part) => part.trim().slice(0, 100));
  const shared = parts.filter((part) => variants.every((variant) => variant.includes(part)));
  return shared.sort((a, b) => b.length - a.length)[0] ?? '';
}
