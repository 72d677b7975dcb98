import { isInNodeModules, isInternal, type Frame } from '../../protocol/frames';
import type { WarningText } from '../../protocol/records';
import { fileOf, type CallSite } from '../observe/callSites';
import { areDeprecationsOff } from '../observe/deprecationSwitch';
import {
  isBuiltinLoaded,
  onImport,
  onRequire,
  requiredModules,
  whenBuiltinLoads,
  type RequiredModule,
} from '../observe/loads';
import { calledIn, type Occurrence } from '../observe/occurrence';
import { hasPendingDeprecations, isFromPackage, NODE_MAJOR } from '../observe/quietCallers';
import { canSeeLaterRequires, isRequireTapLost, onLaterRequire } from '../observe/requires';
import { frameAt, importsIn } from '../observe/sourceText';
import { textOfFile } from '../record/diskScripts';
import type { CallersHost } from './callCounter';

interface DeprecatedModule {
  readonly code: string;
  /** Only for one that can load with no warning, after which Node never gives its text. */
  readonly quietInPackages?: WarningText;
}

const PUNYCODE = {
  type: 'DeprecationWarning',
  code: 'DEP0040',
  message: 'The `punycode` module is deprecated. Please use a userland alternative instead.',
};

/** The modules that warn as they load, on this Node. */
function deprecatedModules(): Map<string, DeprecatedModule> {
  const rows: [name: string, warns: boolean, DeprecatedModule][] = [
    ['sys', true, { code: 'DEP0025' }],
    ['punycode', NODE_MAJOR < 21 && hasPendingDeprecations, { code: 'DEP0040' }],
    ['punycode', NODE_MAJOR >= 21, { code: 'DEP0040', quietInPackages: PUNYCODE }],
    ['_stream_wrap', true, { code: 'DEP0125' }],
    ['_tls_common', NODE_MAJOR >= 25, { code: 'DEP0192' }],
    ['_tls_wrap', NODE_MAJOR >= 25, { code: 'DEP0192' }],
  ];
  return new Map(rows.filter(([, warns]) => warns).map(([name, , row]) => [name, row]));
}

/** Every `require` and static `import` of a deprecated module, under the command. */
export class DeprecatedModules {
  private readonly rows = deprecatedModules();
  private readonly names = [...this.rows.keys()];
  /** What Node has said of each. */
  private readonly texts = new Map<string, WarningText>();
  /** Imports of a module that has not loaded yet. */
  private readonly waiting = new Map<string, Frame[]>();
  /** Those that Node warns of inside packages too. Reading every package's files is dear, so that waits for one. */
  private readonly warnedInPackages = new Set<string>();
  private readonly read = new WeakSet<RequiredModule>();

  constructor(private readonly host: CallersHost) {
    onRequire(({ module, file }) => host.guard(() => this.readRequired(module, file)));
    onImport((url) => host.guard(() => this.readImports(url, textOfFile(url))));
    for (const name of this.names) whenBuiltinLoads(name, () => host.guard(() => this.recordImports(name)));
    onLaterRequire(this.names, (name, sites) => this.recordRequire(name, sites), host.guard);
  }

  get seesRequires(): boolean {
    return canSeeLaterRequires();
  }

  finish(): void {
    if (isRequireTapLost()) this.host.recorder.hookFailed('the program replaced Module.prototype.require');
  }

  covers(code: string | undefined): boolean {
    return [...this.rows.values()].some((row) => row.code === code);
  }

  /** Takes note of Node's own warning. For a static import that has no frame, so it is recorded at the import instead. */
  hasRecorded(occurrence: Occurrence): boolean {
    const { type, code, message, sites } = occurrence;
    const files = sites.flatMap((site) => fileOf(site) ?? []);
    const name = this.covers(code) && this.names.find((each) => files[0] === `node:${each}`);
    if (!name) return false;
    this.texts.set(name, { type, code, message });
    const caller = files.findIndex((file) => !isInternal(file));
    const isImport = files.slice(0, caller < 0 ? undefined : caller).some((file) => file.includes('/esm/'));
    if (!this.rows.get(name)?.quietInPackages || (!isImport && isFromPackage(sites)))
      this.watchInPackages(name);

    const frame = isImport ? this.waiting.get(name)?.shift() : undefined;
    if (frame)
      this.host.recorder.record({
        type,
        code,
        message,
        sites: [],
        frames: [frame],
        trimmed: calledIn(name, ''),
      });
    return frame !== undefined;
  }

  private watchInPackages(name: string): void {
    this.warnedInPackages.add(name);
    for (const module of requiredModules()) this.readRequired(module, module.filename || module.id);
  }

  private readRequired(module: RequiredModule, file: string): void {
    if ((isInNodeModules(file) && this.warnedInPackages.size === 0) || this.read.has(module)) return;
    this.read.add(module);
    // `require` also loads ES modules, and TypeScript through a loader.
    this.readImports(file, textOfFile(file));
  }

  private recordRequire(name: string, sites: CallSite[]): void {
    const isQuiet = !this.warnedInPackages.has(name) && isFromPackage(sites);
    if (!isQuiet) this.recordLater(name, { sites });
  }

  private readImports(file: string, text: string): void {
    for (const { name, offset } of importsIn(text, this.names)) {
      this.waiting.set(name, [...(this.waiting.get(name) ?? []), frameAt(file, text, offset)]);
      if (isBuiltinLoaded(name)) this.recordImports(name);
    }
  }

  /** A static import has no frame by which Node could tell that it is a package's, so it warns of all. */
  private recordImports(name: string): void {
    for (const frame of this.waiting.get(name)?.splice(0) ?? [])
      this.recordLater(name, { sites: [], frames: [frame] });
  }

  private recordLater(name: string, place: Pick<Occurrence, 'sites' | 'frames'>): void {
    const text = this.texts.get(name) ?? this.rows.get(name)?.quietInPackages;
    if (!text || areDeprecationsOff()) return;
    this.host.recorder.record({ ...text, ...place, trimmed: calledIn(name, ''), isUnreported: true });
  }
}
