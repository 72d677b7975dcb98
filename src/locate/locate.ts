import * as path from 'node:path';
import { isModuleJob, looksOwn, type Frame } from '../protocol/frames';
import { isNodeDeprecation } from '../protocol/messages';
import { siteAt, siteOf } from './callRange';
import { findDeclaration } from './declarer';
import { declaredPackages, importedPackages, leadingMention } from './dependencies';
import { withEvalModule } from './evalModules';
import { siteOfImport, userImports, type Import } from './imports';
import { dependencyChain, resolvePackage } from './packages';
import type { Project } from './project';
import * as rules from './rules';
import { sourceFrameOf } from './sourceFrames';
import type { Blame, LocateRequest, Location, Package, SourceFrame } from './types';

type Frames = readonly SourceFrame[];
type Found = Pick<Location, 'rule' | 'site' | 'note'> & Partial<Blame>;

/** Finds a warning's site and the package at fault, by the rules in docs/whose-line.md, in their order. */
export function locate(project: Project, request: LocateRequest): Location {
  return new Search(project, request).result();
}

class Search {
  private readonly frames: Frames;
  /** What lies between the warning and the user's code, from the frame that raised it. */
  private readonly inside: Frames;
  private starting: Frames = [];
  private imports: Import[] | undefined;

  constructor(
    private readonly project: Project,
    private readonly request: LocateRequest,
  ) {
    const { frames, created = [] } = request.stack;
    this.frames = rules.leadingStack(this.resolve(created), this.resolve(frames));
    const raisedBy = this.declaration() ?? request.stack.raisedBy;
    this.inside = this.withNamedPackage([
      ...this.resolve(raisedBy ? [raisedBy] : []),
      ...rules.framesInside(this.frames),
    ]);
  }

  private declaration(): Frame | undefined {
    const { project, request } = this;
    const { wrapped } = request.stack;
    if (wrapped === undefined) return undefined;
    const imports = this.userImports();
    const ownFiles = [...new Set(imports.map(({ file }) => file))];
    const caller = rules.packagesOf(rules.framesInside(this.frames)).reverse();
    const imported = importedPackages(project, imports).map((mention) => mention.package);
    const packages = [...caller, ...imported, ...rules.packagesOf(this.frames).reverse()];
    return findDeclaration(project.files, { ...request, wrapped }, ownFiles, packages);
  }

  /** Adds a package that has no frame, but that the warning's text names. */
  private withNamedPackage(inside: Frames): Frames {
    const { code, message, stack } = this.request;
    const known = rules.packagesOf(inside);
    const from = this.frames.find(({ kind }) => kind === 'user' || kind === 'package')?.file;
    const declarer =
      stack.declaredBy && from && resolvePackage(this.project.files, path.dirname(from), stack.declaredBy);
    if (declarer && !known.some(({ name }) => name === declarer.name)) {
      return [
        {
          kind: 'package',
          package: declarer,
          file: path.join(declarer.folder, 'package.json'),
          line: 1,
          column: 1,
        },
        ...inside,
      ];
    }
    const named = known.length === 0 && isNodeDeprecation(code) && rules.packagePathIn(message);
    // The path is often that of the package's folder.
    return named
      ? [...inside, ...this.resolve([{ file: named.replace(/[\\/]$/, '/package.json'), line: 1, column: 1 }])]
      : inside;
  }

  result(): Location {
    // The frame beyond a static import only began the module graph, so the import itself comes first.
    const viaImport = this.inside.some(({ file }) => isModuleJob(file)) || !rules.userFrameOf(this.frames);
    const found = this.bySubject() ??
      (viaImport ? this.byBuiltinImport() : undefined) ??
      (viaImport && rules.userFrameOf(this.frames) ? this.byImport() : undefined) ??
      this.byFrame(this.frames, 'frame') ??
      this.byAsyncFrame() ??
      this.byImport() ??
      this.byDependency() ??
      this.byAcquaintance() ?? { rule: 'none' };

    const shown = [...this.frames, ...this.starting.map((frame) => ({ ...frame, async: true }))];
    return {
      ...this.blame([...this.inside, ...rules.framesInside(this.starting)], found.rule !== 'none'),
      ...found,
      frames: shown.filter(({ kind }, index) => kind !== 'node' || index === 0),
    };
  }

  private bySubject(): Found | undefined {
    const subject = rules.subjectOf(this.request);
    // A typeless file is at fault as it is on disk, whatever it was compiled from.
    const frame = subject && sourceFrameOf(this.project, { ...subject, mapped: this.request.type !== 'V8' });
    const file = frame?.kind === 'user' && !frame.changed ? this.project.files.read(frame.file) : undefined;
    if (!frame || !file) return undefined;
    const site = siteOf(file, { line: frame.line, column: 1 }, file.lines[frame.line - 1] ?? '');
    return { rule: 'subject', site, whose: 'own', chain: [], raiser: undefined, inside: undefined };
  }

  private byFrame(frames: Frames, rule: 'frame' | 'async'): Found | undefined {
    const frame = rules.userFrameOf(frames);
    const file = frame && this.project.files.read(frame.file);
    if (!file) return undefined;
    if (frame.compiled) return { rule: 'compiled' };
    return frame.changed ? { rule: 'changed' } : { rule, site: siteAt(file, frame), note: frame.note };
  }

  private byAsyncFrame(): Found | undefined {
    const onStack = rules.packagesOf(this.inside);
    const culprit = onStack.at(-1);
    const leadsHere = (called: Package | undefined) =>
      !culprit ||
      (called !== undefined &&
        (onStack.some(({ folder }) => folder === called.folder) ||
          dependencyChain(this.project.files, called, culprit) !== undefined));
    const stacks = (this.request.stack.async ?? []).map((frames) => this.resolve(frames));
    this.starting = rules.startingStack(stacks, leadsHere) ?? [];
    return this.byFrame(this.starting, 'async');
  }

  private byBuiltinImport(): Found | undefined {
    const test =
      rules.packagesOf(this.inside).length === 0 && rules.importTest(this.inside, this.request.message);
    const found = test && this.userImports().find(({ specifier }) => test(specifier));
    return found ? { rule: 'import', site: siteOfImport(found) } : undefined;
  }

  private byImport(): Found | undefined {
    return this.byMention('import', this.blame(this.inside, true));
  }

  private byDependency(): Found | undefined {
    return this.byMention('dependency', this.blame(this.inside, true));
  }

  /** Where no dependency is declared to lead to the package, one that was seen to call it, or to warn of it. */
  private byAcquaintance(): Found | undefined {
    const { chain, raiser } = this.blame(this.inside, true);
    const callers = chain.map((_, length) => chain.slice(0, length)).reverse();
    for (const onStack of [...callers, ...(raiser ? [[raiser]] : [])]) {
      for (const rule of ['import', 'dependency'] as const) {
        const site = this.leadingMention(rule, onStack)?.site;
        if (site) return { rule, site };
      }
    }
    return undefined;
  }

  private byMention(rule: 'import' | 'dependency', { chain, whose }: Blame): Found | undefined {
    const found = this.leadingMention(rule, chain);
    return found && { rule, ...found, whose: found.chain.length > 1 ? 'package' : whose };
  }

  private leadingMention(rule: 'import' | 'dependency', onStack: readonly Package[]) {
    if (onStack.length === 0) return undefined;
    const { project, request } = this;
    if (rule === 'import')
      return leadingMention(project, importedPackages(project, this.userImports()), onStack);
    const cwd = request.origin.cwd ?? project.context.cwd;
    const folders = [
      cwd && project.pathOf(cwd),
      ...this.userImports().map(({ file }) => path.dirname(file.path)),
    ];
    const known = [...new Set(folders)].filter((folder): folder is string => Boolean(folder));
    return leadingMention(project, declaredPackages(project, known), onStack);
  }

  private userImports(): Import[] {
    const { stack, origin, context } = this.request;
    const scripts = [
      origin.script,
      context.program,
      ...(stack.loaded ?? []),
      ...stack.frames.map((f) => f.file),
    ];
    return (this.imports ??= userImports(
      this.project,
      scripts.filter((name) => name !== undefined),
    ));
  }

  private blame(inside: Frames, hasSite: boolean): Blame {
    return rules.blameOf(inside, hasSite, ({ name, folder }) =>
      inside
        .filter((frame) => frame.package?.folder === folder)
        .some(({ file }) =>
          rules.isAuthor(name, this.project.files.read(file)?.text ?? '', this.request.message),
        ),
    );
  }

  private resolve(frames: readonly Frame[]): Frames {
    const { project, request } = this;
    const scripts = [...frames.map(({ file }) => file).filter(looksOwn), ...(request.stack.loaded ?? [])];
    return rules.withoutLoaders(
      frames.map((frame) => sourceFrameOf(project, withEvalModule(project, frame, scripts))),
      ({ file, line, column, kind }) =>
        kind === 'node'
          ? undefined
          : rules.specifierAt(this.project.files.read(file)?.lines[line - 1] ?? '', line, column),
    );
  }
}
