import * as path from 'node:path';
import { resolvePackage, type Evidence, type Package } from '../../project/packages';
import type { Owner, Project } from '../../project/project';
import { isModuleJob, isModuleUrl, looksOwn, type Frame, type Stack } from '../../protocol/frames';
import type { Origin, WarningText } from '../../protocol/records';
import type { RunContext } from '../../protocol/runs';
import { specifierAt } from '../../syntax/imports';
import type { TextFile } from '../../syntax/textFile';
import { withEvalModule } from '../frames/evalModules';
import {
  framesInside,
  importTest,
  leadingStack,
  packagesOf,
  userFrameOf,
  withoutLoaders,
  type Frames,
} from '../frames/frameOrder';
import { sourceFrameOf, type SourceFrame } from '../frames/sourceFrames';
import { findDeclaration } from './declarer';
import { importInPackages } from './importers';
import { declaredPackages, importedPackages, type Mention } from './mentions';
import { ownCode, type OwnCode } from './ownCode';

export interface LocateRequest extends WarningText {
  readonly stack: Stack;
  readonly origin: Origin;
  readonly context: RunContext;
}

/** All that is known about one warning, for the rules and the blame to draw on. What is costly is found on first use. */
export class Clues {
  /** The stack that counts, innermost first, taken back to sources. */
  readonly frames: Frames;
  /** What lies between the warning and the user's code, from the frame that raised it. */
  readonly inside: Frames;
  private code: OwnCode | undefined;
  private imported: Mention[] | undefined;
  private declared: Mention[] | undefined;

  constructor(
    readonly project: Project,
    readonly request: LocateRequest,
  ) {
    const { frames, created = [] } = request.stack;
    this.frames = leadingStack(this.resolve(created), this.resolve(frames));
    const raisedBy = this.declaration() ?? request.stack.raisedBy;
    this.inside = this.withDeclarer([
      ...this.resolve(raisedBy ? [raisedBy] : []),
      ...framesInside(this.frames),
      ...this.importers(),
    ]);
  }

  /** A static import has no frame of its own, and the frame beyond it only began the module graph. */
  get mayBeStaticImport(): boolean {
    return this.inside.some(({ file }) => isModuleJob(file)) || !userFrameOf(this.frames);
  }

  /** The working directory of the process. */
  get cwd(): string | undefined {
    const cwd = this.request.origin.cwd ?? this.project.context.cwd;
    return cwd && this.project.pathOf(cwd);
  }

  /** Whose the script is that the process started with. */
  get entryOwner(): Owner | undefined {
    const { project, request } = this;
    const entry = request.origin.script && project.pathOf(request.origin.script);
    return entry ? project.ownerOf(project.files.real(entry)) : undefined;
  }

  /** The frames of packages, innermost first, and then the user's. */
  get callers(): Frames {
    const own = userFrameOf(this.frames);
    return [...this.inside.filter(({ kind }) => kind === 'package'), ...(own ? [own] : [])];
  }

  /** Undefined for code that a loader compiled, whose positions are not those of its file. */
  fileAsRun(frame: SourceFrame): TextFile | undefined {
    return frame.compiled ? undefined : this.project.files.read(frame.file);
  }

  /** The innermost of these frames whose code passes a test. */
  findFrame(frames: Frames, test: (file: TextFile, frame: SourceFrame) => boolean): SourceFrame | undefined {
    return frames.find((frame) => {
      const file = this.fileAsRun(frame);
      return file !== undefined && test(file, frame);
    });
  }

  /** The user's files that the program loaded, and their imports. */
  get ownCode(): OwnCode {
    const { stack, origin, context } = this.request;
    // A bundle's own code stands in for a line of the user's, so the file that it was made from comes first.
    const bundled = this.frames.flatMap(({ kind, source }) => (kind === 'generated' && source) || []);
    const scripts = [
      origin.script,
      context.program,
      ...(stack.loaded ?? []),
      ...stack.frames.map(({ file }) => file),
    ];
    return (this.code ??= ownCode(
      this.project,
      bundled,
      scripts.filter((name) => name !== undefined),
    ));
  }

  get imports(): readonly Mention[] {
    return (this.imported ??= importedPackages(this.project, this.ownCode.imports));
  }

  /** The dependencies in the user's package.json files. */
  get declarations(): readonly Mention[] {
    if (this.declared) return this.declared;
    const folders = [this.cwd, ...this.ownCode.files.map((file) => path.dirname(file.path))];
    const known = [...new Set(folders)].filter((folder): folder is string => Boolean(folder));
    return (this.declared = declaredPackages(this.project, known));
  }

  /** `onStack` is outermost first. */
  evidenceWith(onStack: readonly Package[]): Evidence {
    const { entryOwner, imports, request } = this;
    const started = [
      ...imports.map((each) => each.package),
      ...(typeof entryOwner === 'object' ? [entryOwner] : []),
    ];
    const loaded = new Set([
      ...(request.stack.packages ?? []),
      ...started.map(({ installedAs }) => installedAs),
    ]);
    return { onStack, loaded };
  }

  resolve(frames: readonly Frame[]): Frames {
    const { project, request } = this;
    const mayBeBundle = (file: string) => looksOwn(file) && !isModuleUrl(file);
    const bundles = [...frames.map(({ file }) => file).filter(mayBeBundle), ...(request.stack.loaded ?? [])];
    return withoutLoaders(
      frames.map((frame) => sourceFrameOf(project, withEvalModule(project, frame, bundles))),
      ({ file, line, column, kind }) =>
        kind === 'node'
          ? undefined
          : specifierAt(project.files.read(file)?.lines[line - 1] ?? '', line, column),
    );
  }

  /** Stands in for the frames that an import inside a package does not have. The user's own import comes first. */
  private importers(): Frames {
    const { project, request, frames } = this;
    const isCause = packagesOf(frames).length === 0 && importTest(frames, request.message);
    if (!isCause || this.ownCode.imports.some(({ specifier }) => isCause(specifier))) return [];
    const script = request.origin.script && project.pathOf(request.origin.script);
    const entries = [
      ...this.ownCode.files.map((file) => file.path),
      ...(script ? [project.files.real(script)] : []),
    ];
    return framesInside(
      importInPackages(project, entries, isCause).map((frame) => sourceFrameOf(project, frame)),
    );
  }

  private declaration(): Frame | undefined {
    const { project, request } = this;
    const { wrapped } = request.stack;
    if (wrapped === undefined) return undefined;
    const callers = packagesOf(framesInside(this.frames)).reverse();
    const packages = [
      ...callers,
      ...this.imports.map((each) => each.package),
      ...packagesOf(this.frames).reverse(),
    ];
    return findDeclaration(project.files, { ...request, wrapped }, this.ownCode.files, packages);
  }

  /** Adds a package that has no frame, but that the warning's text names. */
  private withDeclarer(inside: Frames): Frames {
    const { stack } = this.request;
    const known = packagesOf(inside);
    const from = this.frames.find(({ kind }) => kind === 'user' || kind === 'package')?.file;
    const declarer =
      stack.declaredBy && from && resolvePackage(this.project.files, path.dirname(from), stack.declaredBy);
    if (declarer && !known.some(({ name }) => name === declarer.name)) {
      const file = path.join(declarer.folder, 'package.json');
      return [{ kind: 'package', package: declarer, file, line: 1, column: 1 }, ...inside];
    }
    return inside;
  }
}
