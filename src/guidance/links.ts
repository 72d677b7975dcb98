import { adviceFor } from './advice';

const NODE_DOCS = 'https://nodejs.org/api/';

export interface Link {
  readonly url: string;
  readonly label: string;
}

export interface Subject {
  readonly type: string;
  readonly code?: string;
  readonly message: string;
  readonly detail?: string;
  /** The package whose warning it is, where it is not Node's or the user's. */
  readonly author?: { readonly name: string; readonly homepage?: string; readonly issues?: string };
}

export interface LinkPattern {
  readonly pattern: RegExp;
  readonly template: string;
}

/** Messages, package.json files and workspace settings are not trusted to name any other scheme. */
export function webUrl(text: string | undefined): string | undefined {
  try {
    const url = new URL(text ?? '');
    return url.protocol === 'https:' || url.protocol === 'http:' ? url.href : undefined;
  } catch {
    return undefined;
  }
}

/** Reads `nodeWarnings.docsLinks`: codes, with `*` for any text, to URLs, with `{code}` for the code. */
export function parseLinkPatterns(value: unknown): { patterns: LinkPattern[]; problems: string[] } {
  const patterns: LinkPattern[] = [];
  const problems: string[] = [];
  for (const [glob, template] of Object.entries(typeof value === 'object' && value ? value : {})) {
    if (typeof template === 'string' && webUrl(template)) {
      const body = glob.split('*').map((part) => part.replace(/\W/g, '\\$&'));
      patterns.push({ pattern: new RegExp(`^${body.join('.*')}$`), template });
    } else {
      problems.push(`"${glob}" in nodeWarnings.docsLinks is ignored: its value is not an http or https URL.`);
    }
  }
  return { patterns, problems };
}

export const deprecationUrl = (code: string): string => `${NODE_DOCS}deprecations.html#${code}`;

/** Without the punctuation of the sentence around it. */
function urlIn(text: string): string | undefined {
  const found = /https?:\/\/[^\s<>"'`]+/.exec(text)?.[0].replace(/[.,;:!?\]]{1,3}$/, '');
  return found?.includes('(') ? found : found?.replace(/\)$/, '');
}

/** A lone surrogate in a code would make `encodeURIComponent` throw. */
const encoded = (code: string) => encodeURIComponent(Buffer.from(code).toString());

export function docsLink(subject: Subject, patterns: readonly LinkPattern[]): Link | undefined {
  const { code = '', message, detail = '', author } = subject;
  const configured = code ? patterns.find(({ pattern }) => pattern.test(code)) : undefined;
  const section = adviceFor(subject)?.section;
  const candidates = [
    [configured?.template.replaceAll('{code}', encoded(code)), 'Docs'],
    [/^DEP\d{4}$/.test(code) ? deprecationUrl(code) : undefined, 'Node’s docs'],
    [section && !author ? NODE_DOCS + section : undefined, 'Node’s docs'],
    [urlIn(`${message} ${detail}`), 'Link in the message'],
    [author?.homepage, `Homepage of ${author?.name}`],
    [author?.issues, `Issues of ${author?.name}`],
    [section && NODE_DOCS + section, 'Node’s docs'],
  ] as const;
  for (const [text, label] of candidates) {
    const url = text && webUrl(text);
    if (url) return { url, label };
  }
  return undefined;
}

interface Blamed extends Omit<Subject, 'author'> {
  readonly whose: string;
  readonly chain: readonly NonNullable<Subject['author']>[];
  readonly raiser?: Subject['author'];
}

/** The link for a warning whose package is known. Failing all else, it is the page of the package at fault. */
export function docsFor(warning: Blamed, patterns: readonly LinkPattern[]): Link | undefined {
  const { type, code, message, detail, whose, chain, raiser } = warning;
  const culprit = chain.at(-1);
  const author = whose === 'feature' ? culprit : raiser;
  return (
    docsLink({ type, code, message, detail, author }, patterns) ??
    docsLink({ type, message, author: culprit }, [])
  );
}
