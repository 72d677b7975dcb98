import { firstLine, fold } from '../protocol/messages';
import type { Kind } from './pauses';
import { breakingFirst } from './removal';
import { culpritOf, packageLabel, type Warning } from './warning';

export const GROUPINGS = ['type', 'file', 'package'] as const;
export type Grouping = (typeof GROUPINGS)[number];

export interface Group {
  readonly id: string;
  /** What its warnings have in common. `message` stands in for a missing code. */
  readonly by: Grouping | 'code' | 'message' | 'muted' | 'accepted' | 'breaks';
  /** The type, code, message, path or package; empty for those that have no file or no package. */
  readonly name: string;
  readonly warnings: readonly Warning[];
  /** Where there are none, the warnings are its rows. */
  readonly groups?: readonly Group[];
  readonly kind?: Kind;
}

const compare = (a: string, b: string) => (a < b ? -1 : Number(a > b));

export const bySite = ({ site: a }: Warning, { site: b }: Warning): number =>
  a && b ? compare(a.file, b.file) || a.line - b.line || a.column - b.column : Number(!a) - Number(!b);

/** What will break comes first, and then the order is that of the sites. A baseline gives out its places in this order. */
export const inReportOrder = (warnings: readonly Warning[]): Warning[] =>
  breakingFirst([...warnings].sort(bySite), (warning) => [warning]);

/** Sorted by key, with the empty key last. */
export function partition<T>(items: readonly T[], keyOf: (item: T) => string): [string, [T, ...T[]]][] {
  const parts = new Map<string, [T, ...T[]]>();
  for (const item of items) {
    const key = keyOf(item);
    const part = parts.get(key);
    if (part) part.push(item);
    else parts.set(key, [item]);
  }
  return [...parts].sort(([a], [b]) => Number(!a) - Number(!b) || compare(a, b));
}

function byCode(parent: string, warnings: readonly Warning[]): Group[] {
  const keyOf = ({ type, code, message }: Warning) =>
    code ? `0${code}\n${type}` : `1${fold(firstLine(message))}\n${type}`;
  return breakingFirst(partition(warnings, keyOf), ([, members]) => members).map(([key, members]) => {
    const [{ type, code, message }] = members;
    const common = { id: `${parent}\n${key}`, warnings: members.sort(bySite) };
    return code
      ? { ...common, by: 'code', name: code, kind: { type, code } }
      : { ...common, by: 'message', name: firstLine(message) };
  });
}

const TOP_KEY: Record<Grouping, (warning: Warning) => string> = {
  type: ({ type }) => type,
  file: ({ site }) => site?.file ?? '',
  package: (warning) => {
    const culprit = culpritOf(warning);
    return culprit ? packageLabel(culprit) : '';
  },
};

export function groupsOf(warnings: readonly Warning[], by: Grouping, parent = ''): Group[] {
  return breakingFirst(partition(warnings, TOP_KEY[by]), ([, members]) => members).map(([name, members]) => {
    const id = `${parent}${by}\n${name}`;
    return {
      id,
      by,
      name,
      warnings: members,
      groups: byCode(id, members),
      kind: by === 'type' ? { type: name } : undefined,
    };
  });
}

/** What will break comes before any grouping. */
export function topGroups(warnings: readonly Warning[], by: Grouping): Group[] {
  const breaking = partition(
    warnings.filter(({ breakage }) => breakage),
    ({ breakage }) => `Breaks on Node ${breakage?.breaksOn}`,
  );
  const others = warnings.filter(({ breakage }) => !breakage);
  const first = breaking.map(([name, members]): Group => ({
    id: name,
    by: 'breaks',
    name,
    warnings: members,
    groups: byCode(name, members),
  }));
  return [...first, ...groupsOf(others, by)];
}

const APART = { muted: 'Muted', accepted: 'Accepted' };

/** The warnings that need no attention stand apart, at the end of the list. */
export function groupApart(kind: keyof typeof APART, warnings: readonly Warning[], by: Grouping): Group {
  return { id: kind, by: kind, name: APART[kind], warnings, groups: groupsOf(warnings, by, `${kind}\n`) };
}

export const isApart = ({ by }: Group): boolean => by in APART;

/** A group, and the subgroups that have all its warnings. One row says what they all would. */
export function withOnlySubgroups(group: Group): [Group, ...Group[]] {
  const [only, another] = group.groups ?? [];
  return only && !another && !isApart(group) && group.by !== 'breaks'
    ? [group, ...withOnlySubgroups(only)]
    : [group];
}
