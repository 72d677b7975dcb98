import * as fs from 'node:fs';
import * as os from 'node:os';
import * as path from 'node:path';
import { createInterface } from 'node:readline';
import spawn from 'cross-spawn';
import * as semver from 'semver';
import { fieldsOf } from '../../project/manifests';
import { isPackageName, releaseLabel, type Release } from './release';
import { SearchFailure } from '../types';
import type { Contents } from './release';
import type { Login } from './credentials';
import { failureOf } from './failures';
import { MOST_UNPACKED_BYTES, TOO_LARGE, type Archive, type Reply, type Request } from './messages';
import { parseJson, toolEnvironment } from '../tools/tool';

/** npm would try again for over a minute. A time-out in the user's own settings comes later, and wins. */
const DEFAULTS = 'fetch-retries=0\nfetch-timeout=20000\n';

/** Lists and downloads releases, through one process that runs npm's libraries. It asks nothing twice. */
export class Registry {
  private readonly scratch = fs.mkdtempSync(path.join(os.tmpdir(), 'node-warnings-search-'));
  private readonly lists = new Map<string, Promise<Release[]>>();
  private readonly downloads = new Map<string, Promise<Contents>>();
  private readonly waiting = new Map<number, (reply: Reply) => void>();
  private readonly fetcher;
  /** Resolves with the cause, once the fetcher has gone. */
  private readonly ended: Promise<string>;

  constructor(
    npmrc: string,
    private readonly login: Login,
    signal: AbortSignal,
    private readonly onProgress: (text: string) => void,
  ) {
    fs.writeFileSync(path.join(this.scratch, 'package.json'), '{}');
    fs.writeFileSync(path.join(this.scratch, '.npmrc'), DEFAULTS + npmrc, { mode: 0o600 });
    this.fetcher = spawn('node', [path.join(__dirname, 'fetcher.js')], {
      cwd: this.scratch,
      env: toolEnvironment(),
      signal,
      stdio: ['pipe', 'pipe', 'ignore'],
      windowsHide: true,
    });
    const { stdin, stdout } = this.fetcher;
    this.ended = new Promise((resolve) => {
      this.fetcher.on('error', ({ message }) => resolve(`The search needs node on PATH: ${message}.`));
      this.fetcher.on('close', () => resolve('The process that asks the registry ended with no answer.'));
    });
    stdin?.on('error', () => undefined);
    if (stdout)
      createInterface({ input: stdout }).on('line', (line) => {
        // A preload in the user's NODE_OPTIONS may print lines of its own.
        const reply = parseJson(line) as Reply | undefined;
        if (reply) this.waiting.get(reply.id)?.(reply);
      });
  }

  /** Oldest first. Pre-releases are left out, unless the package has no others. */
  releasesOf(name: string): Promise<Release[]> {
    const list = this.lists.get(name) ?? this.list(name);
    this.lists.set(name, list);
    return list;
  }

  /** With the manifest from the archive, as some registries leave `main` and `exports` out of their lists. */
  download(release: Release): Promise<Contents> {
    const label = releaseLabel(release);
    const contents = this.downloads.get(label) ?? this.read(release);
    this.downloads.set(label, contents);
    return contents;
  }

  async dispose(): Promise<void> {
    // Windows does not remove a folder in which a process runs.
    this.fetcher.stdin?.end();
    await this.ended;
    await fs.promises
      .rm(this.scratch, { recursive: true, force: true, maxRetries: 10 })
      .catch(() => undefined);
  }

  private async list(name: string): Promise<Release[]> {
    if (!isPackageName(name)) throw new SearchFailure(`"${name}" is not the name of a package.`);
    this.onProgress(`Listing the releases of ${name}`);
    const all = ((await this.ask(name, { name })) as Release[])
      .filter(({ version }) => semver.valid(version) === version)
      .sort((a, b) => semver.compare(a.version, b.version));
    const stable = all.filter(({ version }) => !semver.prerelease(version));
    return stable.length > 0 ? stable : all;
  }

  private async read(release: Release): Promise<Contents> {
    const { name, version, listing } = release;
    const label = releaseLabel(release);
    if ((listing?.unpackedSize ?? 0) > MOST_UNPACKED_BYTES)
      throw new SearchFailure(`${label} was not fetched: ${TOO_LARGE}.`);
    this.onProgress(`Reading ${label}`);
    const texts = new Map((await this.ask(label, { name, version })) as Archive);
    const manifest = parseJson(texts.get('package.json')?.replace(/^\uFEFF/, '') ?? '');
    if (!manifest) throw new SearchFailure(`The archive of ${label} has no package.json that can be read.`);
    return {
      manifest: fieldsOf(manifest),
      files: { names: [...texts.keys()], read: (file) => texts.get(file) },
    };
  }

  private async ask(what: string, question: Pick<Request, 'name' | 'version'>): Promise<Reply['value']> {
    const id = this.waiting.size;
    const replied = new Promise<Reply>((resolve) => this.waiting.set(id, resolve));
    this.fetcher.stdin?.write(`${JSON.stringify({ id, ...question, login: this.login })}\n`);
    const reply = await Promise.race([replied, this.ended]);
    if (typeof reply === 'string') throw new SearchFailure(reply);
    if (reply.fault) throw failureOf(what, reply.fault);
    return reply.value;
  }
}
