// Whose code has the function or the option that a package's message names.
import { onlyUseOf } from '../../syntax/words';
import type { SourceFrame } from '../frames/sourceFrames';
import type { Clues } from './clues';
import { codeWords } from './messageText';

/** The words that no code would hold by chance, such as `useNewUrlParser`. */
const distinctWords = (message: string) => codeWords(message).filter((word) => /^[a-z]+[A-Z_]/.test(word));

export const messageNamesFeature = ({ request }: Clues): boolean => distinctWords(request.message).length > 0;

export function usesNamedFeature({ project, request, frames, inside }: Clues, frame: SourceFrame): boolean {
  // The stack starts at whoever called the deprecated function.
  if (frame === frames[0] && inside[0] !== frame) return true;
  const file = project.files.read(frame.file);
  const line = file?.lines[frame.line - 1] ?? '';
  const nearCall = new Set(line.slice(Math.max(0, frame.column - 200), frame.column + 200).match(/[\w$]+/g));
  return (
    codeWords(request.message).some((word) => nearCall.has(word)) ||
    distinctWords(request.message).some((word) => file?.text.includes(word))
  );
}

export function messageNamesUserOption(clues: Clues): boolean {
  const [word] = distinctWords(clues.request.message);
  return word !== undefined && onlyUseOf(word, clues.ownCode.files) !== undefined;
}
