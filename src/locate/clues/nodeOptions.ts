// The warnings that a Node option or an environment variable causes, and how to know one in a text.
import type { WarningText } from '../../protocol/records';
import type { Region } from '../../syntax/json';

export interface NodeOption {
  /** Its spellings, without the dashes. */
  readonly names: readonly string[];
  /** It only lets the program use a feature, and it is that use which warns. */
  readonly enablesFeature?: boolean;
}

const OPTIONS: readonly (NodeOption & { readonly message: RegExp })[] = [
  { message: /^`?--experimental-loader|^Custom ESM Loaders/, names: ['experimental-loader', 'loader'] },
  {
    message: /^The Node\.js specifier resolution/,
    names: ['experimental-specifier-resolution', 'es-module-specifier-resolution'],
  },
  { message: /^Type Stripping /, names: ['experimental-strip-types', 'experimental-transform-types'] },
  { message: /^Transform Types /, names: ['experimental-transform-types'] },
  { message: /^Permission is/, names: ['experimental-permission'] },
  { message: /^Policies are/, names: ['experimental-policy'] },
  { message: /^Watch mode /, names: ['watch', 'watch-path'] },
  { message: /^Frozen intri/, names: ['frozen-intrinsics'] },
  { message: /^Network Imports /, names: ['experimental-network-imports'] },
  { message: /^Package maps /, names: ['experimental-package-map'] },
  {
    message: /^--experimental-config-file /,
    names: ['experimental-config-file', 'experimental-default-config-file'],
  },
  { message: /^Using insecure HTTP parsing/, names: ['insecure-http-parser'] },
  { message: /^VM Modules /, names: ['experimental-vm-modules'], enablesFeature: true },
];

/** Other messages start with the option: "The flag --allow-worker must be used with extreme caution." */
const NAMES_ITS_OPTION = /^(?:The flag |The |Using |Enabling )?--([\w-]+) (?!option is not)/;

export function nodeOptionOf({ message }: WarningText): NodeOption | undefined {
  const named = NAMES_ITS_OPTION.exec(message)?.[1];
  return OPTIONS.find((option) => option.message.test(message)) ?? (named ? { names: [named] } : undefined);
}

/** A stretch of text that may set an option. */
export interface Setter extends Region {
  /** Options stand there without their dashes, as in a .mocharc. */
  readonly isDashless?: boolean;
}

/** The first place in the text that passes the option to Node. */
export function findOption(setter: Setter, { names }: NodeOption): Region | undefined {
  const spellings = names.map((name) => name.replaceAll('-', '[-_]')).join('|');
  const lead = setter.isDashless ? '(?:--)?' : '(?:--|(?<=(?:--node-option| -n)[= ]))';
  const pattern = new RegExp(String.raw`(?<![\w./-])${lead}(?:${spellings})(?![\w./-])`, 'g');
  return matchesIn(setter, pattern).find(
    ({ text, before }) => text.includes('experimental') || isForNode(before),
  );
}

/** The first place in the text that gives the variable a value. */
export function findVariable(setter: Setter, name: string): Region | undefined {
  return matchesIn(setter, new RegExp(String.raw`\b${name}(?=["']?\s*[:=](?!=))`, 'g'))[0];
}

/** Other programs have a `--watch` and a `--loader` too. An option that follows no program is in a list for Node. */
function isForNode(before: string): boolean {
  const command = before.split(/[&|;"'`]/).at(-1) ?? '';
  return /^\s*(?:-|$)|\b(?:node|nodemon|mocha|tsx|NODE_OPTIONS)\b/.test(command);
}

/** Each match outside a comment, with what stands before it on its line. */
function matchesIn({ file, offset, text }: Region, pattern: RegExp): (Region & { before: string })[] {
  const matches = [...text.matchAll(pattern)].map((match) => ({
    file,
    offset: offset + match.index,
    text: match[0],
    before: text.slice(text.lastIndexOf('\n', match.index) + 1, match.index),
  }));
  return matches.filter(({ before }) => !/(?:^|\s)(?:#(?!!)|\/\/|\/\*)|^\s*[;*]/.test(before));
}
