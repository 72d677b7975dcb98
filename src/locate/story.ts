// The other lines that a warning is about, beside its site.
import * as path from 'node:path';
import type { Clues } from './clues/clues';
import { userFrameOf } from './frames/frameOrder';
import type { SourceFrame } from './frames/sourceFrames';

export interface StoryLine extends SourceFrame {
  /** What happens on this line. */
  readonly label: string;
}

export interface Story {
  readonly story?: readonly StoryLine[];
  /** As in `user.js > order.js > user.js`. */
  readonly cycle?: string;
}

export const storyOf = (clues: Clues): Story => cycleOf(clues) ?? rejectionOf(clues) ?? {};

function cycleOf(clues: Clues): Story | undefined {
  const links = clues.request.stack.cycle?.flatMap((frame) => clues.resolve([frame]));
  if (!links?.length) return undefined;
  const names = shortNames(links.map(({ file }) => file));
  const after = (index: number) => names[(index + 1) % names.length];
  return {
    cycle: [...names, names[0]].join(' > '),
    story: links.map((link, index) => ({ ...link, label: `requires ${after(index)}` })),
  };
}

/** A file's name, with its folder's where that alone would say too little. */
function shortNames(files: readonly string[]): string[] {
  const names = files.map((file) => path.basename(file));
  return files.map((file) => {
    const name = path.basename(file);
    const isVague = name.startsWith('index.') || names.indexOf(name) !== names.lastIndexOf(name);
    return isVague ? `${path.basename(path.dirname(file))}/${name}` : name;
  });
}

/** Where the error was made and, if that is inside a package, the user's call that led there. */
function rejectionOf(clues: Clues): Story | undefined {
  const frames = clues.resolve(clues.request.stack.rejected ?? []);
  const maker = frames.find(({ kind }) => kind === 'user' || kind === 'package');
  const own = userFrameOf(frames);
  if (!maker) return undefined;
  const led = own && own !== maker ? [{ ...own, label: 'this call led to the rejection' }] : [];
  return { story: [{ ...maker, label: 'the promise was rejected with an error from here' }, ...led] };
}
