import { useMutation, useQuery, useQueryClient } from '@tanstack/react-query';
import { type ReactNode, type SubmitEvent, useEffect, useId, useState } from 'react';
import type { Session } from '#domain';
import { get, isSignedOut, SESSION_PATH, signIn } from '../api/http.js';
import { Issues, issuesOf, Waiting } from '../ui/notice.js';
import { Brand } from './brand.js';
import { SESSION_KEY, SessionContext } from './session.js';

const RETRY_MS = 2000;

const sessionNow = () =>
  get<Session>(SESSION_PATH).catch((error: unknown) => {
    if (isSignedOut(error)) return null;
    throw error;
  });

/** Shows the dashboard to those who may see it, and the sign-in to others. The address, and so the view, is kept. */
export function Entrance({ children }: { children: ReactNode }) {
  const { data: session, error } = useQuery({
    queryKey: SESSION_KEY,
    queryFn: sessionNow,
    structuralSharing: true,
    refetchInterval: ({ state }) => (state.error ? RETRY_MS : false),
  });
  if (session) return <SessionContext value={session}>{children}</SessionContext>;
  return (
    <div className="app">
      <header className="top">
        <Brand />
      </header>
      <main>{session === null ? <SignIn /> : <Waiting error={error}>Loading…</Waiting>}</main>
    </div>
  );
}

async function enterWith(token: string): Promise<Session> {
  // A header cannot carry just any text, and the browser's refusal would read as a lost connection.
  if (!/^[!-~]+$/.test(token)) throw new Error('That is not a token. One begins with lfl_ and has no spaces.');
  await signIn(token);
  const session = await sessionNow();
  if (!session) throw new Error('The token is good, but this browser did not keep the cookie. Allow cookies here.');
  return session;
}

function SignIn() {
  const id = useId();
  const client = useQueryClient();
  const [token, setToken] = useState('');
  const { mutate, isPending, error } = useMutation({
    mutationFn: enterWith,
    gcTime: 0,
    onSuccess: (session) => client.setQueryData(SESSION_KEY, session),
  });
  useEffect(() => {
    document.title = 'Sign in · Lifeline';
    client.removeQueries({ predicate: ({ queryKey }) => queryKey[0] !== SESSION_KEY[0] });
  }, [client]);
  const submit = (event: SubmitEvent) => {
    event.preventDefault();
    if (!isPending) mutate(token.trim());
  };
  return (
    <div className="start sign-in">
      <h1>Sign in</h1>
      <form className="card" onSubmit={submit}>
        <div className="field">
          <label htmlFor={id}>Token</label>
          {/* With no name, it cannot end up in an address even if the form is ever sent. */}
          <input
            id={id}
            type="password"
            autoComplete="current-password"
            aria-describedby={`${id}-hint`}
            aria-invalid={error !== null}
            required
            autoFocus
            value={token}
            onChange={({ target }) => setToken(target.value)}
          />
          <small id={`${id}-hint`}>
            Ask whoever runs Lifeline. They make one with <code>lifeline token create</code>.
          </small>
        </div>
        <Issues issues={issuesOf(error)} />
        <div className="buttons">
          <button className="primary" aria-disabled={isPending}>
            {isPending ? 'Signing in…' : 'Sign in'}
          </button>
        </div>
      </form>
    </div>
  );
}
