import type { Node } from '@babel/types';
import type { Code } from '../../syntax/code';
import type { Call } from '../../syntax/nodes';
import type { Variable } from '../../syntax/scopes';

/** One replacement, by offsets into the text. */
export interface TextEdit {
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

/** A place that may use something deprecated. */
export interface Use {
  readonly code: Code;
  /** The name or the member, such as `util.isDate`, or the load of a module. */
  readonly node: Node;
  /** What it is sure to be. */
  readonly api: string | undefined;
  /** Set if it is called there, and not handed on or read. */
  readonly call: Call | undefined;
}

export interface NewImport {
  readonly module: string;
  readonly name: string;
  readonly local: string;
  /** An imported name of the same module, in whose list it goes. */
  readonly beside?: Node;
}

export interface Rewrite {
  /** As it reads in a title: `Object.assign()`. */
  readonly replacement: string;
  /** How the replacement can differ here, as a clause. Undefined where it cannot. */
  readonly caveat?: string;
  /** Only a warning from this very place shows that the rewrite fits it. */
  readonly needsWarning?: boolean;
  /** It is this rewrite or that one, and the file does not show which. Only a person may choose. */
  readonly rival?: Rewrite;
  readonly edits: readonly TextEdit[];
  /** The expressions and the imported names that it makes needless. */
  readonly dropped?: readonly Node[];
  /** The variable through which it reaches the replacement, or else the import that it needs. */
  readonly through?: Variable;
  readonly newImport?: NewImport;
}

/** Why a use is left as it is, as a clause. */
export interface Refusal {
  readonly refusal: string;
}

export const isRewrite = (answer: Rewrite | Refusal | undefined): answer is Rewrite =>
  answer !== undefined && 'edits' in answer;

/** Undefined for a use of something else. */
export type Rule = (use: Use) => Rewrite | Refusal | undefined;
