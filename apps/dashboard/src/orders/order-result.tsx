import { X } from 'lucide-react';
import { useEffect, useState } from 'react';
import { headline, versionTitle } from '../model/news.js';
import { isRequest, versionsOf } from '../model/versions.js';
import { useSnapshot } from '../shell/context.js';
import { hrefOf } from '../shell/route.js';
import { Notice, Waiting } from '../ui/notice.js';
import { ChangedDispatches, RevisionCost } from '../ui/revision-cost.js';

const SHOWN_MS = 20_000;

/** Follows an event that the user sent until a version has allowed for it. */
export function OrderResult({ event, onDismiss }: { event: string; onDismiss: () => void }) {
  const snapshot = useSnapshot();
  const [flagged] = useState(() => new Set(snapshot.plan.flags.map(({ message }) => message)));
  const taken = snapshot.revisions.findLast(({ events }) => events.some(({ id }) => id === event));
  const cause = taken?.events.find(({ id }) => id === event);
  // What comes of a request for a longer search is a later version.
  const searching = cause !== undefined && isRequest(cause);
  const entry = searching
    ? snapshot.revisions.findLast(({ searchedOn, causes }) => searchedOn && causes.includes(event))
    : taken;
  const setbacks = snapshot.plan.flags.filter(
    ({ kind, message }) => (kind === 'pin-broken' || kind === 'not-applied') && !flagged.has(message),
  );
  const settled = entry !== undefined && !snapshot.provisional && !setbacks.length;

  useEffect(() => {
    if (!settled) return;
    const timer = setTimeout(onDismiss, SHOWN_MS);
    return () => clearTimeout(timer);
  }, [settled, onDismiss]);

  return (
    <div className="receipt">
      {entry && cause ? (
        <>
          <b>{searching ? versionTitle(entry, snapshot) : headline(cause, snapshot)}</b>
          <p>
            Version {versionsOf(entry)}: <ChangedDispatches revision={entry} /> changed.{' '}
            <a href={hrefOf(snapshot.id, 'versions', { version: String(entry.version) })} onClick={onDismiss}>
              See what changed
            </a>
          </p>
          <RevisionCost revision={entry} />
          {setbacks.slice(0, 3).map(({ message }) => (
            <Notice key={message} tone="bad">
              {message}
            </Notice>
          ))}
        </>
      ) : (
        <Waiting>{searching ? 'Searching. You can work on meanwhile.' : 'Recorded. Re-planning…'}</Waiting>
      )}
      <button className="quiet dismiss" aria-label="Dismiss the result" onClick={onDismiss}>
        <X />
      </button>
    </div>
  );
}
