import { collect } from '#formats';
import type { Subscription } from './subscriptions.js';

export class DownloadError extends Error {
  constructor(
    message: string,
    /** How long the publisher has asked to be left alone. */
    readonly retryAfterMs = 0,
  ) {
    super(message);
  }
}

export interface Download {
  bytes: Uint8Array;
  /** The headers that ask for this document again only if it has changed. */
  conditions: Record<string, string>;
}

/** The whole of one document, or undefined if it has not changed. Messages leave out the address, which may hold a key. */
export async function download(
  url: URL,
  { headers, timeoutSeconds }: Subscription,
  conditions: Record<string, string>,
  stopping: AbortSignal,
): Promise<Download | undefined> {
  const request = new AbortController();
  const abort = () => request.abort();
  const timer = setTimeout(abort, timeoutSeconds * 1000);
  stopping.addEventListener('abort', abort);
  try {
    stopping.throwIfAborted();
    const response = await fetch(url, {
      headers: { 'user-agent': 'lifeline', ...headers, ...conditions },
      redirect: 'manual',
      signal: request.signal,
    });
    const { status, body } = response;
    if (status === 304 && Object.keys(conditions).length) return undefined;
    if (status !== 200 || !body) {
      const advice = status >= 300 && status < 400 ? '; redirects are not followed, so configure the new address' : '';
      throw new DownloadError(
        `the publisher answered ${status}${advice}`,
        retryAfter(response.headers.get('retry-after')),
      );
    }
    const validators = {
      'if-none-match': response.headers.get('etag'),
      'if-modified-since': response.headers.get('last-modified'),
    };
    const given = Object.entries(validators).filter((entry): entry is [string, string] => entry[1] !== null);
    return { bytes: await collect(body), conditions: Object.fromEntries(given) };
  } catch (error) {
    if (request.signal.aborted) throw new DownloadError(`no whole answer within ${timeoutSeconds} s`);
    const { name, cause } = error as Error & { cause?: NodeJS.ErrnoException };
    throw name === 'TypeError'
      ? new DownloadError(`the download failed or was cut off (${cause?.code ?? cause?.name})`)
      : error;
  } finally {
    clearTimeout(timer);
    stopping.removeEventListener('abort', abort);
    abort();
  }
}

function retryAfter(header: string | null): number {
  if (!header) return 0;
  return (/^\d+$/.test(header) ? Number(header) * 1000 : Date.parse(header) - Date.now()) || 0;
}

/** A feed says where its next page is, but may only change the query of the address that the operator gave. */
export function nextAddress(next: string, current: URL): URL {
  const url = URL.parse(next, current.href);
  const pathOf = ({ pathname }: URL) => pathname.replace(/\/$/, '');
  if (!url || url.origin !== current.origin || pathOf(url) !== pathOf(current))
    throw new DownloadError('its next page is not at the configured address, so it is not fetched');
  const address = new URL(current);
  // Publishers often leave the key and the filters out of their links.
  for (const name of new Set(url.searchParams.keys())) address.searchParams.delete(name);
  for (const [name, value] of url.searchParams) address.searchParams.append(name, value);
  return address;
}

/** An index may point anywhere, but only the configured host is asked, and only by the configured protocol and port. */
export function alertAddress(link: string, index: URL): URL {
  const url = URL.parse(link, index.href);
  // Publishers who have moved to https often still write http.
  if (url?.protocol === 'http:' && index.protocol === 'https:') url.protocol = 'https:';
  if (url?.origin !== index.origin || url.protocol !== index.protocol || url.username || url.password)
    throw new DownloadError('its alert is not on the configured host, so it is not fetched');
  return url;
}

const LONGEST_BACK_OFF_MS = 15 * 60_000;
const LONGEST_WAIT_MS = 24 * 3_600_000;

/** The pause doubles with each failure in a row, and is never shorter than the publisher has asked. */
export function pauseMs(everySeconds: number, failures: number, retryAfterMs = 0): number {
  const usual = everySeconds * 1000;
  return Math.max(usual, Math.min(usual * 2 ** failures, LONGEST_BACK_OFF_MS), Math.min(retryAfterMs, LONGEST_WAIT_MS));
}
