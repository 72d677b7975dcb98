import { fieldsOf } from '../../project/manifests';
import { SearchFailure } from '../types';
import { parseJson, type Output } from './tool';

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
];

/** Names the cause of a failed npm command. npm takes the credentials out of its own messages. */
export function failureOf(what: string, { stdout, stderr }: Output): SearchFailure {
  const error = fieldsOf(fieldsOf(parseJson(stdout)).error);
  const summary =
    (typeof error.summary === 'string' ? error.summary : stderr).trim().split('\n')[0]?.slice(0, 300) ?? '';
  const code = /timeout/i.test(summary) ? 'ETIMEDOUT' : String(error.code);
  const cause = CAUSES.find(([pattern]) => pattern.test(code))?.[1](what) ?? `${what} could not be fetched.`;
  return new SearchFailure(summary ? `${cause} npm says: ${summary}` : cause);
}
