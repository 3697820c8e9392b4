import { keepPreviousData, useMutation, useQuery, useQueryClient } from '@tanstack/react-query';
import type { CallList, Contact, ContactList, Tick } from '#domain';
import { get, operationPath, post } from '../../api/http.js';
import { useSnapshot } from '../../shell/context.js';
import { useAuthor, useSession } from '../../shell/session.js';

// Colleagues' ticks and drivers' answers make no new version.
const CALLS_MS = 5000;
const CONTACTS_MS = 30_000;

export const DEFAULT_HOURS = '24';

/** What a viewer is sent differs, so the role is part of the key. */
function useKey() {
  return ['calls', useSnapshot().id, useSession().role];
}

export function useCalls(hours = DEFAULT_HOURS) {
  const { id, state } = useSnapshot();
  return useQuery({
    queryKey: [...useKey(), hours, state.revision],
    queryFn: () => get<CallList>(operationPath(id, `calls?hours=${encodeURIComponent(hours)}`)),
    refetchInterval: CALLS_MS,
    placeholderData: keepPreviousData,
    gcTime: CALLS_MS,
  });
}

export function useContacts() {
  const { id } = useSnapshot();
  return useQuery({
    queryKey: [...useKey(), 'contacts'],
    queryFn: () => get<ContactList>(operationPath(id, 'contacts')),
    refetchInterval: CONTACTS_MS,
  });
}

/** Reads the calls and the contacts again. */
export function useRefresh() {
  const [client, queryKey] = [useQueryClient(), useKey()];
  return () => client.invalidateQueries({ queryKey });
}

export function useTick() {
  const [{ id }, author, refresh] = [useSnapshot(), useAuthor(), useRefresh()];
  return useMutation({
    mutationFn: (ticks: Tick[]) => post(operationPath(id, 'calls'), { ticks, author: author().slice(0, 100) }),
    onSuccess: refresh,
  });
}

export function useSaveContact() {
  const [{ id }, refresh] = [useSnapshot(), useRefresh()];
  return useMutation({
    mutationFn: (contact: Contact) => post(operationPath(id, 'contacts'), contact),
    onSuccess: refresh,
  });
}
