import * as fs from 'node:fs';
import * as os from 'node:os';
import * as path from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import * as semver from 'semver';
import type { PackageFiles } from '../../project/installed';
import { fieldsOf, type Manifest } from '../../project/manifests';
import { isPackageName, releaseLabel, type Release } from '../release';
import { SearchFailure } from '../types';
import { MOST_UNPACKED_BYTES, readArchive, tooLarge } from './archive';
import { failureOf } from './failures';
import { parseJson, runTool } from './tool';

const AT_ONCE = 4;
const BATCH_MS = 20;
const FIELDS = [
  ...['name', 'version', 'deprecated', 'engines', 'type', 'main', 'exports', 'imports'],
  ...['dependencies', 'optionalDependencies', 'peerDependencies', 'bundleDependencies'],
  ...['dist.unpackedSize', 'dist-tags.latest'],
];
/** npm would try again for over a minute. A time-out in the user's own settings comes later, and wins. */
const DEFAULTS = 'fetch-retries=0\nfetch-timeout=20000\n';
const FLAGS = ['--json', '--ignore-scripts', '--loglevel=error', '--logs-max=0', '--no-workspaces'];

/** Lists and downloads releases with npm, in a scratch folder. It asks nothing twice, and npm caches the archives. */
export class Registry {
  private readonly scratch = fs.mkdtempSync(path.join(os.tmpdir(), 'node-warnings-search-'));
  private readonly lists = new Map<string, Promise<Release[]>>();
  private readonly archives = new Map<string, Promise<string>>();
  private readonly waiting: (() => void)[] = [];
  private readonly ending = new AbortController();
  private running = 0;
  private batch: { readonly releases: Release[]; readonly folder: Promise<string> } | undefined;

  constructor(
    npmrc: string,
    signal: AbortSignal,
    private readonly onProgress: (text: string) => void,
  ) {
    if (signal.aborted) this.ending.abort();
    signal.addEventListener('abort', () => this.ending.abort());
    fs.writeFileSync(path.join(this.scratch, 'package.json'), '{}');
    fs.writeFileSync(path.join(this.scratch, '.npmrc'), DEFAULTS + npmrc, { mode: 0o600 });
  }

  /** Oldest first, without pre-releases. */
  releasesOf(name: string): Promise<Release[]> {
    const list = this.lists.get(name) ?? this.list(name);
    this.lists.set(name, list);
    return list;
  }

  /** The day on which a release was published, if the registry says. */
  async dateOf({ name, version }: Release): Promise<string | undefined> {
    const [times] = [
      await this.npm(name, `Looking up ${name}`, ['view', `${name}@${version}`, 'time']),
    ].flat();
    return /^\d{4}-\d\d-\d\d/.exec(String(fieldsOf(times)[version]))?.[0];
  }

  async download(release: Release): Promise<PackageFiles> {
    const label = releaseLabel(release);
    if (Number(release.manifest['dist.unpackedSize']) > MOST_UNPACKED_BYTES) throw tooLarge(label);
    const archive = this.archives.get(label) ?? this.fetchArchive(release);
    this.archives.set(label, archive);
    return readArchive(await archive, label);
  }

  async dispose(): Promise<void> {
    // A search that has failed can leave others under way, which Windows lets hold the folder.
    this.ending.abort();
    await fs.promises
      .rm(this.scratch, { recursive: true, force: true, maxRetries: 10 })
      .catch(() => undefined);
  }

  /** Returns its file. Releases that are asked for at the same moment are fetched by one run of npm. */
  private async fetchArchive(release: Release): Promise<string> {
    if (!this.batch) {
      const releases: Release[] = [];
      const folder = delay(BATCH_MS).then(() => {
        this.batch = undefined;
        return this.pack(releases);
      });
      this.batch = { releases, folder };
    }
    this.batch.releases.push(release);
    const { name, version } = release;
    return path.join(await this.batch.folder, `${name.replace('@', '').replace('/', '-')}-${version}.tgz`);
  }

  /** Returns the folder that has the archives. */
  private async pack(releases: readonly Release[]): Promise<string> {
    const folder = fs.mkdtempSync(path.join(this.scratch, 'archives-'));
    const labels = releases.map(releaseLabel).join(', ');
    const specs = releases.map(({ name, version }) => `${name}@${version}`);
    const flags = ['--prefer-offline', '--no-dry-run', `--pack-destination=${path.basename(folder)}`];
    await this.npm(labels, `Reading ${labels}`, ['pack', ...specs, ...flags]);
    return folder;
  }

  private async list(name: string): Promise<Release[]> {
    if (!isPackageName(name)) throw new SearchFailure(`"${name}" is not the name of a package.`);
    // `x` is the range of all releases. `*` would mean the latest.
    const answer = await this.npm(name, `Listing the releases of ${name}`, ['view', `${name}@x`, ...FIELDS]);
    const manifests: Manifest[] = [answer].flat().map(fieldsOf);
    return manifests
      .flatMap((manifest) => {
        const version = semver.valid(String(manifest.version));
        return version && !semver.prerelease(version) ? { name, version, manifest } : [];
      })
      .sort((a, b) => semver.compare(a.version, b.version));
  }

  private async npm(what: string, progress: string, args: readonly string[]): Promise<unknown> {
    if (this.running++ >= AT_ONCE) await new Promise<void>((resolve) => this.waiting.push(resolve));
    try {
      if (this.ending.signal.aborted) throw new SearchFailure('The search was cancelled.');
      this.onProgress(progress);
      const output = await runTool(['npm', ...args, ...FLAGS], this.scratch, this.ending.signal);
      if (!output.isOk) throw failureOf(what, output);
      return parseJson(output.stdout);
    } finally {
      this.running--;
      this.waiting.shift()?.();
    }
  }
}
