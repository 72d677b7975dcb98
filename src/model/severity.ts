import { FAILURE_TYPE, REMOVAL_TYPE } from '../protocol/removals';
import type { Kind } from './pauses';

const SEVERITIES = ['error', 'warning', 'information', 'hint'] as const;
export type Severity = (typeof SEVERITIES)[number];

/** Reads `nodeWarnings.severity`. A code's entry wins over its type's. */
export function parseSeverities(value: unknown): {
  severityOf: (kind: Kind) => Severity;
  problems: string[];
} {
  const table = new Map<string | undefined, Severity>();
  const problems: string[] = [];
  for (const [key, given] of Object.entries(typeof value === 'object' && value ? value : {})) {
    const severity = SEVERITIES.find((known) => known === given);
    if (severity) table.set(key, severity);
    else problems.push(`"${key}" in nodeWarnings.severity is ignored: use one of ${SEVERITIES.join(', ')}.`);
  }
  return {
    severityOf: ({ type, code }) =>
      table.get(code) ??
      table.get(type) ??
      (type === REMOVAL_TYPE || type === FAILURE_TYPE ? 'error' : 'warning'),
    problems,
  };
}
