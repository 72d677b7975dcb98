import { oneLine } from '../report/words/labels';

/** A notification turns `[text](target)` into a link, `command:` ones included, and has no escape. */
export const notificationText = (text: string, length = 500): string =>
  oneLine(text, length).replaceAll('](', '] (');

/** A quick pick turns `$(name)` into an icon. */
export const pickText = (text: string, length?: number): string =>
  oneLine(text, length).replaceAll('$(', '\\$(');
