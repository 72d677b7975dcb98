// After a redirect to another port of the same host, npm's libraries send the credentials again. pnpm and Yarn 4 do not.
// The libraries have no option for that, so the header is taken out where they hand a request to Node.
import { AsyncLocalStorage } from 'node:async_hooks';
import http from 'node:http';
import https from 'node:https';

const askedAddress = new AsyncLocalStorage<URL>();

function withoutStrayCredentials(options: http.RequestOptions): http.RequestOptions {
  const asked = askedAddress.getStore();
  const port = String(options.port ?? '');
  if (!asked || options.hostname !== asked.hostname || port === asked.port) return options;
  const headers = Object.entries(options.headers ?? {}).filter(([name]) => !/^authorization$/i.test(name));
  return { ...options, headers: Object.fromEntries(headers) };
}

/** For the fetcher's process, before it loads the libraries. */
export function guardRedirects(): void {
  for (const client of [http, https]) {
    const request = client.request as (...args: unknown[]) => http.ClientRequest;
    client.request = (first: string | URL | http.RequestOptions, ...rest: unknown[]) =>
      request(
        typeof first === 'string' || first instanceof URL ? first : withoutStrayCredentials(first),
        ...rest,
      );
  }
}

/** While `fetch` runs, no other port of the address's host gets credentials. */
export const keptToPortOf = <T>(address: string, fetch: () => T): T =>
  askedAddress.run(new URL(address), fetch);
