import type { Witness } from './blame';
import type { Evidence } from './evidence';
import { codeWords, isAuthor } from './messageText';
import { dependenciesOf, isTool, manifestIn } from './packages';
import { passingAt } from './passing';
import { packagesOf, userFrameOf } from './stacks';
import type { Package, SourceFrame } from './types';

/** Answers the blame's questions from the files. */
export function witnessOf(evidence: Evidence): Witness {
  const { project, request, inside, frames } = evidence;
  const { files } = project;
  const textOf = ({ file }: SourceFrame) => files.read(file)?.text ?? '';
  const isTheSame = (a: Package) => (b: Package | undefined) => a.folder === b?.folder;

  return {
    passesOn(frame) {
      const file = frame.compiled ? undefined : files.read(frame.file);
      return file && passingAt(file, frame);
    },

    wordsMessage(owner) {
      const own = inside.filter((frame) => isTheSame(owner)(frame.package));
      return own.some((frame) => isAuthor(owner.name, textOf(frame), request.message));
    },

    usesFeature(frame) {
      // The stack starts at whoever called the deprecated function.
      const isNamedCaller = frame === frames[0] && inside[0] !== frame;
      const line = files.read(frame.file)?.lines[frame.line - 1] ?? '';
      const wordsOnLine = new Set(
        line.slice(Math.max(0, frame.column - 200), frame.column + 200).match(/[\w$]+/g),
      );
      const isDistinct = (word: string) => /^[a-z]+[A-Z_]/.test(word);
      const isUsed = (word: string) =>
        wordsOnLine.has(word) || (isDistinct(word) && textOf(frame).includes(word));
      return isNamedCaller || codeWords(request.message).some(isUsed);
    },

    isDirectDependency(owner) {
      return [...evidence.declarations, ...evidence.imports].some((mention) =>
        isTheSame(owner)(mention.package),
      );
    },

    isLauncher(owner) {
      if (userFrameOf(frames)) return false;
      const entry = request.origin.script && project.pathOf(request.origin.script);
      const started = entry ? project.ownerOf(files.real(entry)) : undefined;
      const candidates = [...packagesOf(inside), ...(typeof started === 'object' ? [started] : [])];
      const tools = candidates.filter(({ folder }) => isTool(manifestIn(files, folder) ?? {}));
      return tools.flatMap((tool) => [tool, ...dependenciesOf(files, tool)]).some(isTheSame(owner));
    },
  };
}
