import type { Location } from '../locate/types';
import type { Snapshot } from '../syntax/textFile';
import { decode } from '../protocol/text';
import type * as EditsModule from './edits';
import { withPlaces } from './leaks';
import type { SourceFrame } from './warning';

interface Version {
  /** Null once the file is deleted. */
  readonly text: string | null;
  readonly edits: WeakMap<Snapshot, EditsModule.Edits>;
}

/** The present text of the files that hold sites, and where that puts each site. */
export class Sources {
  private readonly versions = new Map<string, Version>();
  private readonly snapshots = new Map<string, Snapshot>();

  /** Makes all sites in one version of a file share one copy of its text. */
  intern(location: Location): Location {
    const { site } = location;
    if (!site) return location;
    const known = this.snapshots.get(site.file);
    const snapshot = known && sameText(known, site.snapshot) ? known : site.snapshot;
    this.snapshots.set(site.file, snapshot);
    return { ...location, site: { ...site, snapshot } };
  }

  /** Returns whether that was news. */
  set(file: string, content: string | Uint8Array | null): boolean {
    const text = content instanceof Uint8Array ? decode(content) : content;
    if (this.versions.get(file)?.text === text) return false;
    this.versions.set(file, { text, edits: new WeakMap() });
    return true;
  }

  keepOnly(files: ReadonlyMap<string, unknown>): void {
    for (const map of [this.versions, this.snapshots]) {
      for (const file of map.keys()) if (!files.has(file)) map.delete(file);
    }
  }

  /** Undefined if the site's call is gone. */
  follow(location: Location): Location | undefined {
    const { site } = location;
    const version = site && this.versions.get(site.file);
    if (!version || sameText(version, site.snapshot)) return location;
    if (version.text === null) return undefined;

    // eslint-disable-next-line @typescript-eslint/no-require-imports -- the diff library loads on first use
    const { Edits } = require('./edits') as typeof EditsModule;
    const edits = version.edits.get(site.snapshot) ?? new Edits(site.snapshot.text, version.text);
    version.edits.set(site.snapshot, edits);
    const moved = edits.site(site);
    const follow = (frame: SourceFrame) => {
      if (frame.file !== site.file) return frame;
      const line = frame.line === site.line ? moved?.line : edits.line(frame.line);
      return line === undefined ? { ...frame, changed: true } : { ...frame, line };
    };
    const frames = location.frames.map(follow);
    return (
      moved && {
        ...location,
        site: { ...moved, snapshot: version as Snapshot },
        frames,
        story: location.story?.map((line) => ({ ...line, ...follow(line) })),
        leak: withPlaces(location.leak, follow),
      }
    );
  }
}

/** Comparing two long texts once for each of their sites would take quadratic time. */
const comparisons = new WeakMap<object, { readonly other: object; readonly same: boolean }>();

function sameText(a: { readonly text: string | null }, b: Snapshot): boolean {
  if (comparisons.get(b)?.other !== a) comparisons.set(b, { other: a, same: a.text === b.text });
  return comparisons.get(b)?.same ?? false;
}

/** The location after `from`, a file or a folder, has become `to`. */
export function renamed(location: Location, from: string, to: string): Location {
  const rename = <T extends { readonly file: string }>(place: T): T => {
    const { file } = place;
    const isAffected = file.startsWith(from) && /^(?:$|[\\/])/.test(file.slice(from.length));
    return isAffected ? { ...place, file: to + file.slice(from.length) } : place;
  };
  return {
    ...location,
    site: location.site && rename(location.site),
    frames: location.frames.map(rename),
    story: location.story?.map(rename),
    leak: withPlaces(location.leak, rename),
  };
}
