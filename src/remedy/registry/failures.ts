import { SearchFailure } from '../types';
import type { Fault } from './messages';

/** By npm's error code. */
const CAUSES: readonly (readonly [RegExp, (what: string) => string])[] = [
  [/^(?:E404|ETARGET)$/, (what) => `The registry does not have ${what} (404).`],
  [
    /^(?:E401|E403|ENEEDAUTH|EOTP)$/,
    (what) => `The registry refused access to ${what}. Check your credentials.`,
  ],
  [
    /^(?:ENOTFOUND|EAI_AGAIN|ENETUNREACH|EHOSTUNREACH|ENOTCACHED)$/,
    () => 'The registry cannot be reached. Are you offline?',
  ],
  [/^(?:ECONNREFUSED|ECONNRESET)$/, () => 'The registry, or its proxy, refused the connection.'],
  [/TIME(?:D)?OUT/, (what) => `The registry timed out when asked for ${what}.`],
  [/CERT|SELF_SIGNED|UNABLE_TO_VERIFY/, () => 'The registry’s certificate is not trusted.'],
  [/^ENONPM$/, () => 'The search needs npm 7 or later on PATH.'],
];

/** Names the cause of a failed request. A registry's or a proxy's address can hold a password. */
export function failureOf(what: string, fault: Fault): SearchFailure {
  const [firstLine = ''] = fault.message.trim().split('\n');
  const summary = firstLine.replace(/\/\/[^/\s]*@/g, '//***@').slice(0, 300);
  const code = /timeout/i.test(summary) ? 'ETIMEDOUT' : fault.code;
  const cause = CAUSES.find(([pattern]) => pattern.test(code))?.[1](what) ?? `${what} could not be fetched.`;
  return new SearchFailure(summary ? `${cause} npm says: ${summary}` : cause);
}
