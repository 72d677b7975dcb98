import { excerptAt, type Excerpt, type Position } from '../../protocol/frames';
import { sourceMapUrl } from '../../protocol/text';

/** A script's text, cut into lines only as far as a frame needs: it may be a large bundle. */
export class ScriptText {
  private readonly lineStarts = [0];
  private readonly lineBreak = /\r\n|[\r\n\u2028\u2029]/g;
  private isCut = false;
  private map: { readonly url: string | undefined } | undefined;

  constructor(readonly text: string) {}

  get mapUrl(): string | undefined {
    return (this.map ??= { url: sourceMapUrl(this.text) }).url;
  }

  offsetOf({ line, column }: Position): number | undefined {
    const start = this.startOf(line);
    return start === undefined ? undefined : start + column - 1;
  }

  excerptAt({ line, column }: Position): Excerpt | undefined {
    const start = this.startOf(line);
    if (start === undefined) return undefined;
    const [before = '', after = ''] = excerptAt(this.text.slice(start, this.startOf(line + 1)), column) ?? [];
    return [withoutBreak(before), withoutBreak(after)];
  }

  private startOf(line: number): number | undefined {
    while (!this.isCut && this.lineStarts.length < line) {
      if (this.lineBreak.test(this.text)) this.lineStarts.push(this.lineBreak.lastIndex);
      else this.isCut = true;
    }
    return this.lineStarts[line - 1];
  }
}

const withoutBreak = (text: string) => text.replace(/[\r\n\u2028\u2029]+$/, '');
