// Finds the Node that `--try-node` names, and offers to download one that is missing.
import * as fs from 'node:fs';
import { createRequire } from 'node:module';
import * as path from 'node:path';
import { createInterface } from 'node:readline/promises';
import { majorOf } from '../../protocol/removals';
import type * as DownloadModule from '../../upgrade/download';
import { binariesIn, installedNode, nodeAt } from '../../upgrade/installedNodes';
import { mirrorOf, shownAddress } from '../../upgrade/mirror';
import type { LaterNode } from '../../upgrade/types';
import { UsageError, type Options } from '../options';
import { isForPerson } from '../remedies';

export const withLaterNode = async (options: Options): Promise<Options> =>
  options.tryNode === undefined
    ? options
    : { ...options, laterNode: await findNode(options.tryNode, options) };

async function findNode(given: string, options: Options): Promise<LaterNode> {
  if (!/^v?\d+$/.test(given)) return nodeByPath(given);
  const major = majorOf(given);
  const installed = installedNode(major);
  if (installed) return installed;

  const mirror = shownAddress(mirrorOf(process.env));
  const missing = `Node ${major} is not installed by nvm, fnm, Volta, mise, asdf, n or the CI runner`;
  if (!options.mayDownloadNode && !(await saysYes(`${missing}. Download it from ${mirror}? [y/N] `)))
    throw new UsageError(
      `${missing}. Install it, give its path, or add --download-node to get it from ${mirror}`,
    );
  if (isForPerson(options))
    process.stderr.write(`node-warnings: Downloading Node ${major} from ${mirror}…\n`);
  const { downloadNode } = createRequire(__filename)('./download.js') as typeof DownloadModule;
  return downloadNode(major, process.env);
}

function nodeByPath(given: string): LaterNode {
  const stats = fs.statSync(given, { throwIfNoEntry: false });
  if (!stats)
    throw new UsageError(
      `--try-node takes a major version, such as 26, or the path of a Node. There is no file "${given}"`,
    );
  const [file] = stats.isDirectory() ? binariesIn(given) : [given];
  const node = file === undefined ? undefined : nodeAt(path.resolve(file));
  if (!node) throw new UsageError(`--try-node: "${given}" is no Node that starts on this system`);
  return node;
}

/** Where nobody can be asked, the answer is no. */
async function saysYes(question: string): Promise<boolean> {
  const { stdin: input, stderr: output, env } = process;
  if (!input.isTTY || !output.isTTY || env.CI) return false;
  const lines = createInterface({ input, output, terminal: false });
  const closed = new Promise<string>((resolve) => lines.once('close', () => resolve('')));
  const answer = await Promise.race([lines.question(`node-warnings: ${question}`), closed]);
  lines.close();
  return /^y(?:es)?$/i.test(answer.trim());
}
