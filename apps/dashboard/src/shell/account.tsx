import { useMutation, useQueryClient } from '@tanstack/react-query';
import { LogOut } from 'lucide-react';
import { remove, SESSION_PATH } from '../api/http.js';
import { SESSION_KEY, useSession } from './session.js';

/** Who is signed in, and the way out. */
export function Account() {
  const { name, role } = useSession();
  const client = useQueryClient();
  const { mutate: signOut, error } = useMutation({
    mutationFn: () => remove(SESSION_PATH),
    onSuccess: () => client.setQueryData(SESSION_KEY, null),
  });
  if (name === null) return null;
  return (
    <div className="account">
      {error ? (
        <b role="alert">Still signed in</b>
      ) : (
        <span>
          <b>{name}</b> <small>{role}</small>
        </span>
      )}
      <button className="quiet" aria-label="Sign out" title={error?.message ?? 'Sign out'} onClick={() => signOut()}>
        <LogOut />
      </button>
    </div>
  );
}
