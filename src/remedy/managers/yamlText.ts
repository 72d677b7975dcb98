// Reads and sets one value in a YAML file. The parser says where each node stands, and every other byte stays.
import {
  isAlias,
  isMap,
  isNode,
  isScalar,
  parseDocument,
  type Document,
  type Pair,
  type YAMLMap,
} from 'yaml';
import { fieldsOf } from '../../project/manifests';

type Keys = readonly string[];

interface Splice {
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

/** In this schema every value is text, so the version 1.10 does not become 1.1. */
const parse = (text: string) => parseDocument(text, { schema: 'failsafe', merge: true });

const singleQuoted = (text: string) => `'${text.replaceAll("'", "''")}'`;
const isPlain = (text: string) =>
  /^[a-z][\w./-]*$|^[~^]?\d+\.\d+\.[\w.-]+$/i.test(text) && !/^(?:true|false|null)$/i.test(text);
const quoted = (text: string) => (isPlain(text) ? text : singleQuoted(text));
const lineEndOf = (text: string) => (text.includes('\r\n') ? '\r\n' : '\n');
const insertion = (at: number, text: string): Splice => ({ start: at, end: at, text });

function rangeOf(node: unknown): { start: number; end: number } {
  const [start, end] = (isNode(node) ? node.range : undefined) ?? [];
  if (start === undefined || end === undefined) throw new Error('it has an entry with no value');
  return { start, end };
}

export function valueInYaml(text: string, keys: Keys): string | undefined {
  const document = parse(text.replace(/^\uFEFF/, ''));
  if (document.errors.length > 0) return undefined;
  const value = keys.reduce<unknown>((outer, key) => fieldsOf(outer)[key], document.toJS());
  return typeof value === 'string' ? value : undefined;
}

/** Sets a value that is there, or adds it with the sections that it needs. It throws rather than spoil the file. */
export function withYamlValue(whole: string, keys: Keys, value: string): string {
  const text = whole.replace(/^\uFEFF/, '');
  const document = parse(text);
  const [error] = document.errors;
  if (error) throw new Error(`it is not valid YAML: ${error.message.replace(/:?\n[^]*/, '')}`);
  const splice = new Editor(text, document, value).spliceFor(keys);
  const result = text.slice(0, splice.start) + splice.text + text.slice(splice.end);
  if (valueInYaml(result, keys) !== value) throw new Error('its layout does not allow that');
  return whole.slice(0, whole.length - text.length) + result;
}

/** Works out the one piece of text that sets a value. */
class Editor {
  constructor(
    private readonly text: string,
    private readonly document: Document,
    private readonly value: string,
  ) {}

  spliceFor(keys: Keys): Splice {
    const { contents } = this.document;
    if (isMap(contents)) return this.inMap(contents, keys);
    const end = contents ? rangeOf(contents).end : this.text.length;
    return this.linesAfter(end, keys, 0);
  }

  private inMap(map: YAMLMap, keys: Keys): Splice {
    const [key, ...rest] = keys;
    const pair = map.items.find((each) => isScalar(each.key) && each.key.value === key);
    if (!pair) return this.addedTo(map, keys);
    if (rest.length === 0) return this.replaced(pair.value, this.valueLike(pair.value));
    if (isMap(pair.value)) return this.inMap(pair.value, rest);
    if (isAlias(pair.value)) return this.inSharedMap(pair.value, pair.value.resolve(this.document), rest);
    return this.inEmptySection(pair, map, rest);
  }

  /** What the map has is changed at its anchor. A new entry is for this place alone, so the map is written out here. */
  private inSharedMap(alias: unknown, shared: unknown, keys: Keys): Splice {
    if (!isMap(shared)) throw new Error('one of its sections is not a map');
    if (shared.hasIn(keys)) return this.inMap(shared, keys);
    const entries = Object.entries(fieldsOf(shared.toJS(this.document)))
      .filter(([key]) => key !== keys[0])
      .map(([key, value]) => `${quoted(key)}: ${JSON.stringify(value)}`);
    return this.replaced(alias, `{ ${[...entries, this.flowEntry(keys)].join(', ')} }`);
  }

  private inEmptySection({ key, value }: Pair, parent: YAMLMap, keys: Keys): Splice {
    const { start, end } = rangeOf(value);
    if (!/^(?:~|null|)$/i.test(this.text.slice(start, end)))
      throw new Error('one of its sections is not a map');
    if (parent.flow || end > start) return this.replaced(value, `{ ${this.flowEntry(keys)} }`);
    return this.linesAfter(end, keys, this.indentAt(rangeOf(key).start) + 2);
  }

  private addedTo(map: YAMLMap, keys: Keys): Splice {
    const last = map.items.at(-1);
    if (!last) return insertion(rangeOf(map).start + 1, ` ${this.flowEntry(keys)} `);
    if (map.flow) return insertion(rangeOf(last.value ?? last.key).end, `, ${this.flowEntry(keys)}`);
    return this.linesAfter(rangeOf(last.value ?? last.key).end, keys, this.indentAt(rangeOf(last.key).start));
  }

  /** An anchor or a tag stands before a node's range, and a comment after it, so they stay. */
  private replaced(node: unknown, by: string): Splice {
    const { start, end } = rangeOf(node);
    const before = /\s/.test(this.text.charAt(start - 1)) ? '' : ' ';
    const after = this.text.charAt(end) === '#' ? ' ' : /\s*$/.exec(this.text.slice(start, end))?.[0];
    return { start, end, text: `${before}${by}${after}` };
  }

  private valueLike(node: unknown): string {
    const type = isScalar(node) ? node.type : undefined;
    if (type === 'QUOTE_DOUBLE') return JSON.stringify(this.value);
    return type === 'QUOTE_SINGLE' ? singleQuoted(this.value) : quoted(this.value);
  }

  private flowEntry([key = '', ...rest]: Keys): string {
    return `${quoted(key)}: ${rest.length > 0 ? `{ ${this.flowEntry(rest)} }` : quoted(this.value)}`;
  }

  /** Puts the entry, in block style, below the line in which a node ends. */
  private linesAfter(end: number, keys: Keys, indent: number): Splice {
    const lineEnd = lineEndOf(this.text);
    const lines = keys.map((key, depth) => `${' '.repeat(indent + 2 * depth)}${quoted(key)}:`);
    const entry = `${lines.join(lineEnd)} ${quoted(this.value)}${lineEnd}`;
    const lineBreak = this.text.indexOf('\n', end - 1);
    if (lineBreak >= 0) return insertion(lineBreak + 1, entry);
    return insertion(this.text.length, (this.text ? lineEnd : '') + entry);
  }

  private indentAt(offset: number): number {
    return this.text.slice(this.text.lastIndexOf('\n', offset) + 1).search(/[^ ]/);
  }
}
