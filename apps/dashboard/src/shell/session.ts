import { createContext, use, useCallback } from 'react';
import type { Role, Session } from '#domain';
import { recall } from './memory.js';

export const SESSION_KEY = ['session'];

export const SessionContext = createContext<Session>({ name: null, role: 'viewer' });

/** Who is signed in. While Lifeline has no tokens, that is an admin with no name. */
export const useSession = () => use(SessionContext);

const RANKS: Role[] = ['viewer', 'dispatcher', 'admin'];

/** Whether the user has this role or a higher one. It only tidies the page: the gateway decides. */
export function useMay(role: Exclude<Role, 'feed'>): boolean {
  return RANKS.indexOf(useSession().role) >= RANKS.indexOf(role);
}

/** Gives the name for the log: the token's, or else the one that the user last typed. */
export function useAuthor(): () => string {
  const { name } = useSession();
  return useCallback(() => name ?? recall('author'), [name]);
}
