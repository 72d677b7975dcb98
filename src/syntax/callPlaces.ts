// Finds a call by its text, however a formatter has laid out the call or the file.
import { nodesAt } from './nodes';
import { syntaxOf } from './parse';
import { siteAt, type Site } from './sites';
import { offsetOf, perFile, positionOf, type TextFile } from './textFile';

/** Offsets in a file's text. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

interface Token extends Span {
  readonly text: string;
}

/** A word or a sign. Spaces, commas, semicolons and escapes are a formatter's to choose. */
const TOKEN = /[\p{L}\p{N}_$]+|[^\s,;\\]/gu;
/** So are the quotes of `'key':` and the parentheses of `(value) =>`. */
const OPTIONAL_PAIR = /['"]([\w$]+)['"](?=\s*:)|\(([\w$]+)\)(?=\s*=>)/g;
/** The end of a text that was cut short, which may be half of a word or of such a pair. */
const CUT_END = /(?:\([\w$]*\)? ?=?|'[\w$]*'? ?|[\p{L}\p{N}_$]*)…$/u;

function tokensIn(code: string): Token[] {
  const bare = code.replace(OPTIONAL_PAIR, (pair) => ` ${pair.slice(1, -1)} `).replace(/["`]/g, "'");
  return [...bare.matchAll(TOKEN)].map(({ 0: text, index }) => ({
    text,
    start: index,
    end: index + text.length,
  }));
}

const tokensOf = perFile(({ text }) => tokensIn(text));
const spansByCall = perFile(() => new Map<string, readonly Span[]>());

/** Wherever the file has the call's text, be that in a comment. A text that ends in `…` is the start of a call. */
function spansOf(file: TextFile, call: string): readonly Span[] {
  const known = spansByCall(file).get(call);
  if (known) return known;
  const wanted = tokensIn(call.replace(CUT_END, ''));
  const tokens = tokensOf(file);
  const spans: Span[] = [];
  for (const [index, { start }] of tokens.entries()) {
    const last = tokens[index + wanted.length - 1];
    if (last && wanted.length > 0 && wanted.every(({ text }, step) => tokens[index + step]?.text === text))
      spans.push({ start, end: last.end });
  }
  spansByCall(file).set(call, spans);
  return spans;
}

const siteSpans = perFile(() => new Map<Site, Span>());

function spanOfSite(file: TextFile, site: Site): Span {
  const start = offsetOf(file, site);
  const span = siteSpans(file).get(site) ?? { start, end: start + (tokensIn(site.call).at(-1)?.end ?? 0) };
  siteSpans(file).set(site, span);
  return span;
}

const overlap = (a: Span, b: Span) => a.start === b.start || (a.start < b.end && b.start < a.end);

/** Whether a site of this file is that call. Their starts may differ, as a site is only a chain's link on its line. */
export function isCallAt(file: TextFile, call: string, site: Site): boolean {
  const own = spanOfSite(file, site);
  return spansOf(file, call).some((span) => (call.endsWith('…') ? overlap(span, own) : span.end === own.end));
}

/** How often the call stands in the file's code, apart from those sites. */
export function countCalls(file: TextFile, call: string, apartFrom: readonly Site[]): number {
  const taken = apartFrom.map((site) => spanOfSite(file, site));
  // A warning about a whole file has the file's first line for its call, and that may be empty.
  const spans = call === '' ? [{ start: 0, end: 0 }] : spansOf(file, call);
  return spans.filter((span) => !taken.some((other) => overlap(span, other)) && canBeSite(file, span)).length;
}

/** A comment cannot, nor a string, nor the `parse(text)` of `JSON.parse(text)`. */
function canBeSite(file: TextFile, { start }: Span): boolean {
  const isFirst = start <= (tokensOf(file)[0]?.start ?? 0);
  const root = isFirst || file.path.endsWith('.json') ? undefined : syntaxOf(file);
  if (!root) return true;
  const [innermost] = nodesAt(root, start);
  if (innermost?.start !== start || /^(?:TemplateElement|JSXText)$/.test(innermost.type)) return false;
  const position = positionOf(file, start);
  return siteAt(file, position).column === position.column;
}
