// The places in a project that still choose an older Node.
import * as fs from 'node:fs';
import * as path from 'node:path';
import type intersectsType from 'semver/ranges/intersects';
import { decode, splitLines } from '../protocol/text';

export interface Pin {
  readonly file: string;
  readonly line: number;
  readonly text: string;
}

interface PinKind {
  readonly folder?: string;
  readonly file: RegExp;
  /** Its first group has one or several versions, or a range. */
  readonly line: RegExp;
}

const IMAGE = /\bnode(?:js)?:(\d+)/;

const KINDS: readonly PinKind[] = [
  { file: /^\.(?:nvmrc|node-version)$/, line: /^\s*(v?\d.*|lts\/[a-z]+)/i },
  { file: /^(?:\.tool-versions|\.?mise\.toml)$/, line: /^\s*node(?:js)?[\s=]+(.+)/ },
  { file: /^(?:\.npmrc|pnpm-workspace\.yaml)$/, line: /^\s*use-?node-?version\s*[=:](.+)/i },
  // `engines` and `volta`.
  { file: /^package\.json$/, line: /"node"\s*:\s*"([<>=^~v\d][^"]*)"/ },
  { file: /^(?:Dockerfile|Containerfile)(?:\..+)?$|\.dockerfile$/i, line: /^\s*FROM\b.*\bnode:(\d+)/i },
  { file: /^(?:Dockerfile|Containerfile)(?:\..+)?$|\.dockerfile$/i, line: /^\s*ARG NODE_VERSION=(.+)/ },
  { file: /^(?:(?:docker-)?compose.*|\.gitlab-ci|bitbucket-pipelines)\.ya?ml$/, line: IMAGE },
  { folder: '.circleci', file: /\.ya?ml$/, line: IMAGE },
  { folder: '.github/workflows', file: /\.ya?ml$/, line: /\bnode(?:[-_]version)?s?:\s*(['"[\d].*)/i },
];

/** `folders` are the project's root and its repository's. */
export function pinsIn(folders: readonly string[], major: number): Pin[] {
  return [...new Set(folders)].flatMap((root) =>
    KINDS.flatMap((kind) => {
      const folder = path.join(root, kind.folder ?? '');
      return filesIn(folder)
        .filter((name) => kind.file.test(name))
        .flatMap((name) => pinsOfFile(path.join(folder, name), kind, major));
    }),
  );
}

function pinsOfFile(file: string, kind: PinKind, major: number): Pin[] {
  const lines = splitLines(decode(fs.readFileSync(file))).map((line) => line.replace(/(?:^|\s)#.*/, ''));
  return lines.flatMap((text, index) => {
    const versions = kind.line.exec(withListBelow(text, lines.slice(index + 1)))?.[1];
    const isPin = versions !== undefined && !allows(versions, major);
    return isPin
      ? { file, line: index + 1, text: `${text.trim()}${text.includes(versions) ? '' : ` ${versions}`}` }
      : [];
  });
}

/** YAML may have a list on the lines below its key. */
function withListBelow(line: string, below: readonly string[]): string {
  if (!line.trimEnd().endsWith(':')) return line;
  const end = below.findIndex((each) => !/^\s*- /.test(each));
  const items = below.slice(0, end < 0 ? undefined : end).map((each) => each.replace(/^\s*- /, ''));
  return items.length > 0 ? `${line} [${items.join(', ')}]` : line;
}

function allows(versions: string, major: number): boolean {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- few runs need it
  const intersects = require('semver/ranges/intersects') as typeof intersectsType;
  return versions.split(',').some((each) => {
    const range = each.replace(/['"[\]{}]/g, '').trim();
    try {
      return intersects(range.replace(/(?<=\d)-[a-z].*/, ''), `${major}.x`, true);
    } catch {
      // `latest` and `lts/*` move by themselves, but the name of a line does not.
      return !/^lts\/[a-z]/i.test(range);
    }
  });
}

function filesIn(folder: string): string[] {
  try {
    return fs
      .readdirSync(folder, { withFileTypes: true })
      .flatMap((entry) => (entry.isFile() ? entry.name : []));
  } catch {
    return [];
  }
}
