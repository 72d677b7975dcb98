// What the search and its fetcher say to each other, as lines of JSON.
import type { Release } from './release';
import type { Login } from './credentials';

export const MOST_UNPACKED_BYTES = 200 * 1024 * 1024;
export const TOO_LARGE = `it is over ${MOST_UNPACKED_BYTES / 2 ** 20} MB unpacked, which is too large to read`;

/** Asks for a package's releases or, with a version, for the files of one. */
export interface Request {
  readonly id: number;
  readonly name: string;
  readonly version?: string;
  readonly login: Login;
}

/** Each file by its path within the package. One that is neither a script nor the manifest is empty. */
export type Archive = readonly (readonly [name: string, text: string])[];

export interface Fault {
  readonly code: string;
  readonly message: string;
}

export interface Reply {
  readonly id: number;
  readonly value?: readonly Release[] | Archive;
  readonly fault?: Fault;
}
