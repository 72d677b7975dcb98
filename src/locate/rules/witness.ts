import { isTool, manifestIn } from '../../project/manifests';
import { dependenciesOf, type Package } from '../../project/packages';
import { givesEventAt, givesOptionAt, namesFunctionAt } from '../../syntax/calls';
import { passingAt } from '../../syntax/passing';
import type { TextFile } from '../../syntax/textFile';
import { onlyUseOf, setsVariable } from '../../syntax/words';
import type { Clues } from '../clues/clues';
import { codeWords, eventIn, isAuthor, optionIn, variableIn } from '../clues/messageText';
import { calledFunctionOf, packagesOf, userFrameOf } from '../frames/frameOrder';
import type { SourceFrame } from '../frames/sourceFrames';
import type { Witness } from './blame';

/** Answers the blame's questions from the files. */
export function witnessOf(clues: Clues): Witness {
  const { project, request, inside, frames } = clues;
  const { files } = project;
  const textOf = ({ file }: SourceFrame) => files.read(file)?.text ?? '';
  /** The positions of code that a loader compiled are not those of its file. */
  const fileAsRun = (frame: SourceFrame) => (frame.compiled ? undefined : files.read(frame.file));
  const isTheSame = (a: Package) => (b: Package | undefined) => a.folder === b?.folder;
  const words = codeWords(request.message);
  /** Those that no code would hold by chance. */
  const distinctWords = words.filter((word) => /^[a-z]+[A-Z_]/.test(word));
  const variable = variableIn(request.message);
  const callers = [...inside.filter(({ kind }) => kind === 'package'), userFrameOf(frames)];

  function innermostCaller(
    test: (file: TextFile, frame: SourceFrame) => boolean,
    start = 0,
  ): SourceFrame | undefined {
    return callers.slice(start).find((frame) => {
      const file = frame && fileAsRun(frame);
      return file && test(file, frame);
    });
  }

  return {
    passesOn(frame) {
      const file = fileAsRun(frame);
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
      const isOnLine = words.some((word) => wordsOnLine.has(word));
      if (isNamedCaller || isOnLine) return true;
      return distinctWords.length > 0
        ? distinctWords.some((word) => textOf(frame).includes(word))
        : undefined;
    },

    namesUsersKey() {
      const [word] = distinctWords;
      return word !== undefined && onlyUseOf(word, clues.ownCode.files) !== undefined;
    },

    argumentGiver() {
      const [option, event] = [optionIn(request.message), eventIn(request.message)];
      if (option) return innermostCaller((file, frame) => givesOptionAt(file, frame, option));
      return event ? innermostCaller((file, frame) => givesEventAt(file, frame, event)) : undefined;
    },

    functionNamer(from) {
      const name = calledFunctionOf(inside);
      if (!name || !callers.includes(from)) return undefined;
      const names = name === 'addListener' ? [name, 'on', 'once'] : [name];
      const isNamer = (file: TextFile, frame: SourceFrame) =>
        namesFunctionAt(file, frame, names) && !passingAt(file, frame);
      return innermostCaller(isNamer, callers.indexOf(from));
    },

    namesVariable: () => variable !== undefined,

    setsVariable(frame) {
      const file = files.read(frame.file);
      return variable !== undefined && file !== undefined && setsVariable(file, variable);
    },

    isDeprecation: () => /deprecat/i.test(`${request.type} ${request.message}`),

    isDirectDependency(owner) {
      return [...clues.declarations, ...clues.imports].some((mention) => isTheSame(owner)(mention.package));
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
