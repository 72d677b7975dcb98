export interface Deprecation {
  readonly code: string;
  readonly subject: string;
  readonly stage: keyof typeof STAGES;
  /** Versions of Node's main line. Long-term lines can differ. */
  readonly documented?: string;
  readonly runtime?: string;
  readonly removed?: string;
  readonly replacement?: string;
}

const STAGES = {
  documentation: 'Deprecated in the docs only',
  'documentation-pending': 'Deprecated in the docs, and warns with --pending-deprecation',
  application: 'Warns outside node_modules',
  runtime: 'Warns at run time',
  'end-of-life': 'Removed',
  revoked: 'No longer deprecated',
} as const;

let byCode: Map<string | undefined, Deprecation> | undefined;

function catalogue(): Map<string | undefined, Deprecation> {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- it loads on first use
  byCode ??= new Map((require('./deprecations.json') as Deprecation[]).map((entry) => [entry.code, entry]));
  return byCode;
}

export const allDeprecations = (): Deprecation[] => [...catalogue().values()];

export const deprecationOf = (code: string | undefined): Deprecation | undefined =>
  code?.startsWith('DEP') ? catalogue().get(code) : undefined;

export const stageOf = ({ stage }: Deprecation): string => STAGES[stage];

export function historyOf({ documented, runtime, removed }: Deprecation): string {
  return [
    documented && `deprecated in Node ${documented}`,
    runtime && `warns since ${runtime}`,
    removed && `removed in ${removed}`,
  ]
    .filter(Boolean)
    .join(', ');
}

/** Its stage and history, as a sentence. */
export function factsOf(deprecation: Deprecation): string {
  const history = historyOf(deprecation);
  return `${stageOf(deprecation)}${history ? ` (${history})` : ''}.`;
}
