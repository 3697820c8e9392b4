import { X } from 'lucide-react';
import { useEffect, useState } from 'react';
import { headline } from '../model/news.js';
import { upshotOf } from '../model/versions.js';
import { counted } from '../model/words.js';
import { usePicture } from '../shell/context.js';
import { hrefOf } from '../shell/route.js';
import { Effects } from '../ui/effects.js';
import { Notice, Waiting } from '../ui/notice.js';

const SHOWN_MS = 20_000;

/** Follows an event that the user sent until a version has allowed for it. */
export function Receipt({ event, onDismiss }: { event: string; onDismiss: () => void }) {
  const picture = usePicture();
  const [flagged] = useState(() => new Set(picture.plan.flags.map(({ message }) => message)));
  const entry = picture.history.findLast(({ events }) => events.some(({ id }) => id === event));
  const cause = entry?.events.find(({ id }) => id === event);
  const upshot = entry && upshotOf(entry, picture.history);
  const setbacks = picture.plan.flags.filter(
    ({ kind, message }) => (kind === 'pin-broken' || kind === 'not-applied') && !flagged.has(message),
  );
  const settled = entry !== undefined && !setbacks.length;

  useEffect(() => {
    if (!settled) return;
    const timer = setTimeout(onDismiss, SHOWN_MS);
    return () => clearTimeout(timer);
  }, [settled, onDismiss]);

  return (
    <div className="receipt">
      {entry && cause && upshot ? (
        <>
          <b>{headline(cause, picture)}</b>
          <p>
            Version {entry.version}: {counted(entry.changed, 'dispatch', 'dispatches')} changed
            {upshot.improvedIn && `, then improved in version ${upshot.improvedIn}`}.{' '}
            <a href={hrefOf(picture.id, 'versions', { version: String(entry.version) })} onClick={onDismiss}>
              See what changed
            </a>
          </p>
          <Effects change={upshot.change} />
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
