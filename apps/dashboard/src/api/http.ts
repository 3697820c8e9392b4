import type { InputIssue, Session } from '#domain';

/** The gateway's refusal, or with status 0 its silence. */
export class Problem extends Error {
  constructor(
    readonly status: number,
    message: string,
    readonly issues: InputIssue[] = [],
  ) {
    super(message);
  }
}

const PATIENCE_MS = 60_000;

export const SESSION_PATH = 'api/session';

export const isSignedOut = (error: unknown) => error instanceof Problem && error.status === 401;

export const operationPath = (id: string, rest: string) => `api/scenarios/${encodeURIComponent(id)}/${rest}`;

export const get = <Answer>(path: string, patienceMs = PATIENCE_MS) => request<Answer>(path, {}, patienceMs);

export function post<Answer>(path: string, body: object): Promise<Answer> {
  const content =
    body instanceof FormData
      ? { body }
      : { body: JSON.stringify(body), headers: { 'content-type': 'application/json' } };
  return request(path, { method: 'POST', ...content }, PATIENCE_MS);
}

export const signIn = (token: string) =>
  request<Session>(SESSION_PATH, { method: 'POST', headers: { authorization: `Bearer ${token}` } }, PATIENCE_MS);

export const remove = <Answer = void>(path: string) => request<Answer>(path, { method: 'DELETE' }, PATIENCE_MS);

async function request<Answer>(path: string, init: RequestInit, patienceMs: number): Promise<Answer> {
  let response: Response;
  let body: unknown;
  try {
    response = await fetch(path, { ...init, cache: 'no-store', signal: AbortSignal.timeout(patienceMs) });
    body = response.status === 204 ? undefined : await response.json();
  } catch {
    throw new Problem(0, 'Lifeline does not answer. Try again when the connection is back.');
  }
  if (response.ok) return body as Answer;
  const { detail = response.statusText, errors } = body as { detail?: string; errors?: InputIssue[] };
  throw new Problem(response.status, detail, errors);
}
