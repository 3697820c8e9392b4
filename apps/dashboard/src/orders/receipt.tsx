import { X } from 'lucide-react';
import { useEffect, useState } from 'react';
import { headline } from '../model/news.js';
import { versionsOf } from '../model/versions.js';
import { usePicture } from '../shell/context.js';
import { hrefOf } from '../shell/route.js';
import { Notice, Waiting } from '../ui/notice.js';
import { ChangedDispatches, Upshot } from '../ui/upshot.js';

const SHOWN_MS = 20_000;

/** Follows an event that the user sent until a version has allowed for it. */
export function Receipt({ event, onDismiss }: { event: string; onDismiss: () => void }) {
  const picture = usePicture();
  const [flagged] = useState(() => new Set(picture.plan.flags.map(({ message }) => message)));
  const entry = picture.revisions.findLast(({ events }) => events.some(({ id }) => id === event));
  const cause = entry?.events.find(({ id }) => id === event);
  const setbacks = picture.plan.flags.filter(
    ({ kind, message }) => (kind === 'pin-broken' || kind === 'not-applied') && !flagged.has(message),
  );
  const settled = entry !== undefined && !picture.provisional && !setbacks.length;

  useEffect(() => {
    if (!settled) return;
    const timer = setTimeout(onDismiss, SHOWN_MS);
    return () => clearTimeout(timer);
  }, [settled, onDismiss]);

  return (
    <div className="receipt">
      {entry && cause ? (
        <>
          <b>{headline(cause, picture)}</b>
          <p>
            Version {versionsOf(entry)}: <ChangedDispatches revision={entry} /> changed.{' '}
            <a href={hrefOf(picture.id, 'versions', { version: String(entry.version) })} onClick={onDismiss}>
              See what changed
            </a>
          </p>
          <Upshot revision={entry} />
          {setbacks.slice(0, 3).map(({ message }) => (
            <Notice key={message} tone="bad">
              {message}
            </Notice>
          ))}
        </>
      ) : (
        <Waiting>Recorded. Re-planning…</Waiting>
      )}
      <button className="quiet dismiss" aria-label="Dismiss the result" onClick={onDismiss}>
        <X />
      </button>
    </div>
  );
}
