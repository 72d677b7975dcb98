// `require` has read a file with no extension as CommonJS, whatever its package.json said.
import type { Frame } from '../../protocol/frames';
import { frameAt } from '../observe/sourceText';
import { builtin, parse } from '../preload/builtins';
import { readPlainFile } from '../record/diskScripts';

/** Outside a line of comment. */
const COMMONJS_NAME = /^(?![ \t]*(?:\/\/|\/?\*)).*?(?<![\w$.])(?=require\(|module\.exports|exports\.)/m;
const MODULE_SYNTAX = /^(?:import|export)[ {*]/m;

/** The first use of CommonJS in a required file that a later Node takes for an ES module. */
export function commonJsInBareFile(file: string, text: string): Frame | undefined {
  if (builtin('path').extname(file) !== '' || typeOfPackageAround(file) !== 'module') return undefined;
  const match = MODULE_SYNTAX.test(text) ? null : COMMONJS_NAME.exec(text);
  return match ? frameAt(file, text, match.index + match[0].length) : undefined;
}

function typeOfPackageAround(file: string): unknown {
  const path = builtin('path');
  const folder = path.dirname(file);
  if (folder === file || path.basename(folder) === 'node_modules') return undefined;
  const manifest = readPlainFile(path.join(folder, 'package.json'));
  return manifest ? (parse(manifest) as { type?: unknown }).type : typeOfPackageAround(folder);
}
