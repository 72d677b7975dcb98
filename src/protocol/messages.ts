import { LIMITS } from './limits';

/** Node prints this itself as it exits, with the place, and emits no event. */
export const UNSETTLED_AWAIT = 'Detected unsettled top-level await';

const UUID = /\b[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}\b/gi;
const ID_OR_NUMBER = /\b(?=[a-z]{0,63}\d)[0-9a-z]{8,64}\b|\b0x[0-9a-f]+\b|\d+(?:\.\d+)*/gi;

/** What is left of a message without its numbers and ids. Messages that agree in it share a row. */
export function fold(message: string): string {
  return message.replace(UUID, '#').replace(ID_OR_NUMBER, (word) => (looksLikeName(word) ? word : '#'));
}

/** `readInt32LE` and `readUInt32LE` are different APIs, whereas `9f8c21ab` is an id. */
function looksLikeName(word: string): boolean {
  return /^[a-z]+\d{1,3}[a-z]*$/i.test(word) && /[g-z]/i.test(word);
}

export function clip(text: string, length: number = LIMITS.messageLength): string {
  return text.length > length ? `${text.slice(0, length - 1)}…` : text;
}

export function firstLine(text: string): string {
  return /^[^\r\n]*/.exec(text)?.[0] ?? '';
}

export function isNodeDeprecation(code: string | undefined): code is string {
  return code !== undefined && /^DEP\d{4}$/.test(code);
}

export function causeOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
