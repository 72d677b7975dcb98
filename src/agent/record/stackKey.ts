import { isInternal, looksOwn, type Frame } from '../../protocol/frames';
import { fileOf, type CallSite } from '../observe/callSites';
import type { Occurrence } from '../observe/occurrence';

/** What tells one stack from another. */
export interface StackKey {
  /** Up to the first frame that looks like the user's. */
  readonly site: string;
  readonly siteDepth: number;
  readonly whole: string;
  readonly hasOwnFrame: boolean;
  /** The async stacks, where they were needed to make the key. */
  readonly async?: readonly (readonly Frame[])[];
}

/** Runs for every repeat, so it asks V8 for as little as it can. */
export function keyOf({ sites, errorStack, opened, frames }: Occurrence): StackKey {
  const places = opened ?? frames;
  let whole = errorStack ?? places?.map(({ file, line, column }) => `${file}:${line}:${column}`).join() ?? '';
  let site: string | undefined;
  let siteDepth = sites.length;
  for (let i = 0; i < sites.length; i++) {
    const callSite = sites[i] as CallSite;
    const file = fileOf(callSite);
    if (!file || (i > 0 && isInternal(file))) continue;
    whole += `\n${file}:${callSite.getPosition()}`;
    if (site === undefined && looksOwn(file)) [site, siteDepth] = [whole, i + 1];
  }
  return { site: site ?? whole, siteDepth, whole, hasOwnFrame: site !== undefined };
}
