// Downloads an official build of Node. It is a bundle of its own, and runs only when the user has said yes.
import { createHash } from 'node:crypto';
import * as fs from 'node:fs';
import * as path from 'node:path';
import { extract } from 'tar/extract';
import { causeOf } from '../protocol/messages';
import { majorOf } from '../protocol/removals';
import { BINARY, binariesIn, compareVersions, downloadFolder, nodeAt } from './installedNodes';
import { mirrorOf, shownAddress } from './mirror';
import type { LaterNode } from './types';

const VERSION = /^v\d+\.\d+\.\d+(?:-[\w.]+)?$/;
const TIME_LIMIT_MS = 600_000;

/** Gets the newest release of a major. Nothing is kept unless it has the checksum that the release lists. */
export async function downloadNode(major: number, env: NodeJS.ProcessEnv): Promise<LaterNode> {
  const mirror = mirrorOf(env);
  const version = newestIn(await get(`${mirror}index.json`), major);
  if (!version) throw new Error(`${shownAddress(mirror)} lists no release of Node ${major}`);

  const { platform, arch } = process;
  const name = platform === 'win32' ? `win-${arch}/${BINARY}` : `node-${version}-${platform}-${arch}.tar.gz`;
  const sums = (await get(`${mirror}${version}/SHASUMS256.txt`)).toString().split('\n');
  const [listed] = sums.map((line) => line.trim().split(/\s+\*?/)).find(([, file]) => file === name) ?? [];
  if (!listed) throw new Error(`the SHASUMS256.txt of Node ${version} lists no ${name}`);
  const bytes = await get(`${mirror}${version}/${name}`);
  if (createHash('sha256').update(bytes).digest('hex') !== listed.toLowerCase())
    throw new Error(`${name} does not have the checksum that SHASUMS256.txt lists, so it was not used`);
  return install(bytes, path.join(downloadFolder(env), version));
}

function newestIn(index: Buffer, major: number): string | undefined {
  let releases: unknown;
  try {
    releases = JSON.parse(index.toString());
  } catch {
    throw new Error('the index.json of the mirror is not JSON');
  }
  const versions = (Array.isArray(releases) ? releases : []).map((each) =>
    String((each as { version?: unknown } | null)?.version),
  );
  return versions
    .filter((each) => VERSION.test(each) && majorOf(each) === major)
    .sort(compareVersions)
    .at(-1);
}

async function get(address: string): Promise<Buffer> {
  const shown = shownAddress(address);
  try {
    // `fetch` refuses an address with credentials.
    const { username, password } = new URL(address);
    const credentials = Buffer.from(decodeURIComponent(`${username}:${password}`)).toString('base64');
    const headers = username ? { authorization: `Basic ${credentials}` } : undefined;
    const response = await fetch(shown, { headers, signal: AbortSignal.timeout(TIME_LIMIT_MS) });
    if (!response.ok) throw new Error(`it answered with ${response.status}`);
    return Buffer.from(await response.arrayBuffer());
  } catch (error) {
    throw new Error(`cannot download ${shown}: ${causeOf((error as Error).cause ?? error)}`, {
      cause: error,
    });
  }
}

/** Another process finds the whole installation, or none. */
function install(bytes: Buffer, folder: string): LaterNode {
  fs.mkdirSync(path.dirname(folder), { recursive: true });
  const draft = fs.mkdtempSync(path.join(path.dirname(folder), 'draft-'));
  try {
    if (process.platform === 'win32') fs.writeFileSync(path.join(draft, BINARY), bytes);
    else extract({ cwd: draft, strip: 1, sync: true, strict: true, preserveOwner: false }).end(bytes);
    const [binary] = binariesIn(draft);
    const node = binary === undefined ? undefined : nodeAt(binary);
    if (!node) throw new Error('the downloaded Node does not start on this system');
    if (!fs.existsSync(folder)) fs.renameSync(draft, folder);
    return { ...node, path: path.join(folder, path.relative(draft, node.path)) };
  } finally {
    fs.rmSync(draft, { recursive: true, force: true });
  }
}
