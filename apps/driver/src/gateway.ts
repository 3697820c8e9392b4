/** What the gateway said. A proxy's or a hotspot's own page counts as no answer. */
export type Answer<Body> = { body: Body } | { refusal: { status: number; detail: string } } | undefined;

const PATIENCE_MS = 30_000;

/** The key has expired or is revoked, or its operation is over. */
export const isKeyRefusal = ({ status }: { status: number }) => status === 401 || status === 410;

export async function ask<Body>(path: string, key: string, body?: object): Promise<Answer<Body>> {
  const abort = new AbortController();
  const timer = setTimeout(() => abort.abort(), PATIENCE_MS);
  try {
    const response = await fetch(`../api/driver/${path}`, {
      method: body ? 'POST' : 'GET',
      headers: { authorization: `Bearer ${key}`, ...(body && { 'content-type': 'application/json' }) },
      body: body && JSON.stringify(body),
      cache: 'no-store',
      redirect: 'error',
      signal: abort.signal,
    });
    const answer: unknown = await response.json();
    const { ok, status, headers } = response;
    if (ok) return { body: answer as Body };
    const isFinal = [400, 401, 410, 413, 422].includes(status) && headers.get('content-type')?.includes('problem+json');
    return isFinal ? { refusal: { status, detail: (answer as { detail: string }).detail } } : undefined;
  } catch {
    return undefined;
  } finally {
    clearTimeout(timer);
  }
}
