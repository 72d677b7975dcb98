// The entry of the process that talks to the registry. It runs on the user's Node, as npm's libraries need that.
// Archives are read in memory: nothing in them is written to the project, or run.
import { createInterface } from 'node:readline';
import type { Readable, Writable } from 'node:stream';
import { fieldsOf, type Manifest } from '../../project/manifests';
import type { Release } from './release';
import { withAccess, type Login } from './credentials';
import { MOST_UNPACKED_BYTES, TOO_LARGE, type Archive, type Reply, type Request } from './messages';
import { loadNpm, type NpmLibraries, type TarEntry } from './npmLibraries';
import { guardRedirects } from './redirects';

const FIELDS = [
  ...['deprecated', 'engines', 'type', 'main', 'exports', 'imports'],
  ...['dependencies', 'optionalDependencies', 'peerDependencies', 'bundleDependencies'],
];
/** Scripts, commands, which have no extension, and the manifest. */
const WORTH_READING = /\.[cm]?js$|(?:^|\/)[^./]+$|^package\.json$/;

const packumentCache = new Map<string, unknown>();

/** A release that is too new to install is still read, so that the answer can say that it has the fix. */
const optionsOf = ({ config }: NpmLibraries): Manifest => ({
  ...config.flat,
  before: undefined,
  fullMetadata: true,
  packumentCache,
});

async function releasesOf(name: string, npm: NpmLibraries, login: Login): Promise<Release[]> {
  const packument = await withAccess(login, { name }, optionsOf(npm), (options) =>
    npm.pacote.packument(name, { ...options, preferOnline: true }),
  );
  const newestAllowed = newestAllowedTime(name, npm);
  return Object.entries(fieldsOf(packument.versions)).map(([version, entry]) => {
    const fields = fieldsOf(entry);
    const time = String(fieldsOf(packument.time)[version]);
    const listing = {
      isLatest: version === fieldsOf(packument['dist-tags']).latest,
      date: /^\d{4}-\d\d-\d\d/.exec(time)?.[0],
      isTooNew: Date.parse(time) > newestAllowed,
      unpackedSize: Number(fieldsOf(fields.dist).unpackedSize) || undefined,
    };
    return { name, version, listing, manifest: Object.fromEntries(FIELDS.map((key) => [key, fields[key]])) };
  });
}

/** npm turns `min-release-age` into `before`. */
function newestAllowedTime(name: string, { config }: NpmLibraries): number {
  const matchesName = (glob: unknown) =>
    new RegExp(
      `^${String(glob)
        .replace(/[^\w*]/g, '\\$&')
        .replace(/\*+/g, '.*')}$`,
    ).test(name);
  const { before } = config.flat;
  const isExempt = [config.get('min-release-age-exclude') ?? []].flat().some(matchesName);
  return before instanceof Date && !isExempt ? before.getTime() : Infinity;
}

function unpack(source: Readable, parser: Writable): Promise<Archive> {
  return new Promise((resolve, reject) => {
    const files = new Map<string, Buffer[]>();
    let bytes = 0;
    parser.on('entry', (entry: TarEntry) => {
      // Everything is in one folder, which is usually called `package`.
      const name = entry.path.replace(/^(?:\.\/)?[^/]+\//, '');
      const chunks: Buffer[] = [];
      bytes += entry.size;
      if (bytes > MOST_UNPACKED_BYTES) source.destroy(new Error(TOO_LARGE));
      if (entry.type !== 'Directory') files.set(name, chunks);
      if (WORTH_READING.test(name)) entry.on('data', (chunk: Buffer) => chunks.push(chunk));
      else entry.resume();
    });
    parser.on('end', () =>
      resolve([...files].map(([name, chunks]) => [name, Buffer.concat(chunks).toString()])),
    );
    parser.on('error', reject);
    source.on('error', reject);
    source.on('data', (chunk) => parser.write(chunk)).on('end', () => parser.end());
  });
}

let loading: Promise<NpmLibraries> | undefined;

async function replyTo({ id, name, version, login }: Request): Promise<Reply> {
  try {
    const npm = await (loading ??= loadNpm());
    if (version === undefined) return { id, value: await releasesOf(name, npm, login) };
    const read = (source: Readable) => unpack(source, npm.tarParser());
    const spec = `${name}@${version}`;
    // Given its hash, npm takes an archive from its cache without asking again.
    const { _resolved: resolved, _integrity: integrity } = await withAccess(
      login,
      { name },
      optionsOf(npm),
      (options) => npm.pacote.manifest(spec, options),
    );
    const value = await withAccess(login, { name, archive: String(resolved) }, optionsOf(npm), (options) =>
      npm.pacote.tarball.stream(spec, read, { ...options, resolved, integrity }),
    );
    return { id, value };
  } catch (error) {
    const { code, message } = fieldsOf(error);
    return { id, fault: { code: String(code), message: String(message) } };
  }
}

guardRedirects();
createInterface({ input: process.stdin })
  .on('line', (line) => {
    void replyTo(JSON.parse(line) as Request).then((reply) =>
      process.stdout.write(`${JSON.stringify(reply)}\n`),
    );
  })
  .on('close', () => process.exit());
