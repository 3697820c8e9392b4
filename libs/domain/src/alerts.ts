export type AlertKind =
  | 'solver-failed'
  | 'planning-failed'
  | 'releases-held'
  | 'releases-untold'
  | 'departures-missed'
  | 'news-unread'
  | 'recall-unacknowledged';

/** Trouble that a dispatcher has to know of, whichever page is open. An operation has at most one of each kind. */
export interface Alert {
  kind: AlertKind;
  message: string;
  since: string;
}

const MOST_NAMED = 10;

/** The first few ids, for a message. */
export function someOf(ids: readonly string[]): string {
  const more = ids.length - MOST_NAMED;
  return ids.slice(0, MOST_NAMED).join(', ') + (more > 0 ? ` and ${more} more` : '');
}
