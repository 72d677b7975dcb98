/** Decodes a saved file by its byte-order mark, and drops the mark, as the editor does. */
export function decode(bytes: Uint8Array): string {
  const [first, second] = bytes;
  if (first === 0xff && second === 0xfe) return new TextDecoder('utf-16le').decode(bytes);
  if (first === 0xfe && second === 0xff) return new TextDecoder('utf-16be').decode(bytes);
  return new TextDecoder().decode(bytes);
}

export const splitLines = (text: string): string[] => text.split(/\r\n|\r|\n/);

export function withoutColours(text: string): string {
  // eslint-disable-next-line no-control-regex -- escape sequences start with a control character
  return text.replace(/\x1b\[[0-9;?]*[A-Za-z]/g, '');
}

/** The URL in a script's last `sourceMappingURL` comment. */
export function sourceMapUrl(code: string): string | undefined {
  const marker = 'sourceMappingURL=';
  const at = code.lastIndexOf(marker);
  if (at < 0 || !/\/[/*][#@] ?$/.test(code.slice(Math.max(0, at - 4), at))) return undefined;
  const end = code.indexOf('\n', at);
  const url = code.slice(at + marker.length, end < 0 ? undefined : end).trim();
  // Code that writes such comments holds the marker inside a string.
  if (/["`]/.test(url) || /'(?:[;,)]|\s*\+|$)/.test(url)) return undefined;
  return (url.endsWith('*/') ? url.slice(0, -2).trim() : url) || undefined;
}

/** The text that a `data:` URL holds. */
export function dataUrlText(url: string): string {
  const comma = url.indexOf(',');
  const body = url.slice(comma + 1);
  return url.slice(0, comma).endsWith(';base64')
    ? Buffer.from(body, 'base64').toString()
    : decodeURIComponent(body);
}
