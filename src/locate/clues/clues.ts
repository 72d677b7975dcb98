import * as path from 'node:path';
import { resolvePackage } from '../../project/packages';
import type { Project } from '../../project/project';
import { isModuleJob, isModuleUrl, looksOwn, type Frame, type Stack } from '../../protocol/frames';
import { isNodeDeprecation } from '../../protocol/messages';
import type { Origin, WarningText } from '../../protocol/records';
import type { RunContext } from '../../protocol/runs';
import { specifierAt } from '../../syntax/imports';
import { withEvalModule } from '../frames/evalModules';
import {
  framesInside,
  leadingStack,
  packagesOf,
  userFrameOf,
  withoutLoaders,
  type Frames,
} from '../frames/frameOrder';
import { sourceFrameOf } from '../frames/sourceFrames';
import { findDeclaration } from './declarer';
import { declaredPackages, importedPackages, type Mention } from './mentions';
import { packagePathIn } from './messageText';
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
    this.inside = this.withNamedPackage([
      ...this.resolve(raisedBy ? [raisedBy] : []),
      ...framesInside(this.frames),
    ]);
  }

  /** A static import has no frame of its own, and the frame beyond it only began the module graph. */
  get mayBeStaticImport(): boolean {
    return this.inside.some(({ file }) => isModuleJob(file)) || !userFrameOf(this.frames);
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
    const { project, request } = this;
    const cwd = request.origin.cwd ?? project.context.cwd;
    const folders = [
      cwd && project.pathOf(cwd),
      ...this.ownCode.files.map((file) => path.dirname(file.path)),
    ];
    const known = [...new Set(folders)].filter((folder): folder is string => Boolean(folder));
    return (this.declared = declaredPackages(project, known));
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
  private withNamedPackage(inside: Frames): Frames {
    const { code, message, stack } = this.request;
    const known = packagesOf(inside);
    const from = this.frames.find(({ kind }) => kind === 'user' || kind === 'package')?.file;
    const declarer =
      stack.declaredBy && from && resolvePackage(this.project.files, path.dirname(from), stack.declaredBy);
    if (declarer && !known.some(({ name }) => name === declarer.name)) {
      const file = path.join(declarer.folder, 'package.json');
      return [{ kind: 'package', package: declarer, file, line: 1, column: 1 }, ...inside];
    }
    const named = known.length === 0 && isNodeDeprecation(code) && packagePathIn(message);
    // The path is often that of the package's folder.
    return named
      ? [...inside, ...this.resolve([{ file: named.replace(/[\\/]$/, '/package.json'), line: 1, column: 1 }])]
      : inside;
  }
}
