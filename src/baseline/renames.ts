// Tells whether two messages differ only in the name of a file that has been renamed or moved.
import * as fs from 'node:fs';
import * as path from 'node:path';
import { ancestors, below } from '../project/paths';
import { fold } from '../protocol/messages';
import type { Accepted } from './file';

const PATH_START = /(?<![^\s'"`(<[=:,])(?:\.\/)?(?=\S)/g;
const REST_OF_NAME = /^\.?[\p{L}\p{N}_#/-]/u;
const looksLikePath = (text: string) => /\/|\.\w+$/.test(text);

/** A name as an entry's message has it, alone or in a URL. */
const spellingsOf = (name: string) => [fold(name), fold(encodeURI(name))];

/** A message, cut into the paths in it and the texts before, between and after those. */
interface Template {
  readonly texts: readonly string[];
  readonly paths: readonly string[];
}

export class Renames {
  private readonly listings = new Map<string, readonly string[]>();
  private readonly templates = new Map<Accepted, Template>();

  constructor(private readonly root: string) {}

  /** Each path that differs must be gone from the disk, or else be that of the entry's own file in both. */
  explains(earlier: Accepted, today: Accepted): boolean {
    const { texts, paths } = this.templateOf(today);
    const oldPaths = paths.length > 0 ? partsBetween(texts, earlier.message) : undefined;
    const isRenamed = (oldPath: string, newPath = '') => {
      if (oldPath === newPath) return true;
      if (namesOwnFile(earlier, oldPath) && namesOwnFile(today, newPath)) return true;
      return looksLikePath(oldPath) && this.pathAtStart(oldPath, earlier) === undefined;
    };
    return oldPaths?.every((oldPath, index) => isRenamed(oldPath, paths[index])) ?? false;
  }

  private templateOf(entry: Accepted): Template {
    const known = this.templates.get(entry);
    if (known) return known;
    const { message } = entry;
    const paths: string[] = [];
    const texts: string[] = [];
    let end = 0;
    for (const { 0: dot, index } of message.matchAll(PATH_START)) {
      const start = index + dot.length;
      const found = start >= end ? this.pathAtStart(message.slice(start), entry) : undefined;
      if (found === undefined) continue;
      texts.push(message.slice(end, start));
      paths.push(found);
      end = start + found.length;
    }
    const template = { texts: [...texts, message.slice(end)], paths };
    this.templates.set(entry, template);
    return template;
  }

  /** The path that the text starts with, if that exists from the root or from a folder around the entry's file. */
  private pathAtStart(text: string, { file = '.' }: Accepted): string | undefined {
    const around = ancestors(path.resolve(this.root, file)).filter((folder) => below(this.root, folder));
    return [this.root, ...around].flatMap((folder) => this.pathsAtStart(text, folder)).find(looksLikePath);
  }

  /** A message has `#` for the numbers in a name, so the folder's names are compared with it one by one. */
  private pathsAtStart(text: string, folder: string): string[] {
    return this.namesIn(folder).flatMap((name) => {
      const spelling = spellingsOf(name).find((each) => text.startsWith(each));
      if (spelling === undefined) return [];
      const rest = text.slice(spelling.length);
      if (!rest.startsWith('/')) return REST_OF_NAME.test(rest) ? [] : spelling;
      return this.pathsAtStart(rest.slice(1), path.join(folder, name)).map((tail) => `${spelling}/${tail}`);
    });
  }

  private namesIn(folder: string): readonly string[] {
    if (!this.listings.has(folder)) this.listings.set(folder, listing(folder));
    return this.listings.get(folder) ?? [];
  }
}

/** What a message has between these texts, if it starts and ends with them. */
function partsBetween([first = '', ...others]: readonly string[], message: string): string[] | undefined {
  const last = others.pop() ?? '';
  if (!message.startsWith(first) || !message.endsWith(last)) return undefined;
  let rest = message.slice(first.length, message.length - last.length);
  const parts: string[] = [];
  for (const text of others) {
    const end = rest.indexOf(text, 1);
    if (end < 0) return undefined;
    parts.push(rest.slice(0, end));
    rest = rest.slice(end + text.length);
  }
  return [...parts, rest];
}

const namesOwnFile = ({ file }: Accepted, named: string) =>
  file !== undefined && spellingsOf(file).some((spelling) => `/${spelling}`.endsWith(`/${named}`));

function listing(folder: string): string[] {
  try {
    return fs.readdirSync(folder);
  } catch {
    return [];
  }
}
