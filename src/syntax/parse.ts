import type * as Parser from '@babel/parser';
import type { Node } from '@babel/types';
import { LIMITS } from '../protocol/limits';
import { descendants } from './nodes';
import { perFile } from './textFile';

function parse(
  text: string,
  fileName: string,
  { errorRecovery }: { errorRecovery: boolean },
): Node | undefined {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- the parser loads on first use
  const parser = require('@babel/parser') as typeof Parser;
  const plugins: Parser.ParserPlugin[] = ['decorators-legacy', 'deprecatedImportAssert'];
  if (/\.[cm]?tsx?$/.test(fileName)) plugins.push('typescript');
  if (!/\.[cm]?ts$/.test(fileName)) plugins.push('jsx');
  try {
    return parser.parse(text, {
      sourceType: 'unambiguous',
      allowReturnOutsideFunction: true,
      attachComment: false,
      errorRecovery,
      plugins,
    }).program;
  } catch {
    return undefined;
  }
}

/** For finding a place, which small errors do not hinder. Undefined if the file is too large, or is not code. */
export const syntaxOf = perFile(({ path, text }) =>
  text.length > LIMITS.parsedBytes ? undefined : parse(text, path, { errorRecovery: true }),
);

/** For changing or comparing code: all its nodes, outer ones first. Undefined if it has any syntax error. */
export function nodesOf(text: string, fileName: string): Node[] | undefined {
  const root = parse(text, fileName, { errorRecovery: false });
  return root && descendants(root);
}
