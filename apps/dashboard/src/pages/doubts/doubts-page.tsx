import { useState } from 'react';
import type { Doubt } from '#domain';
import { useDoubts } from '../../api/queries.js';
import { when } from '../../model/times.js';
import { counted, figure } from '../../model/words.js';
import { applyToLink, dismissAll, settle, verbOf } from '../../orders/doubt-orders.js';
import { useSnapshot } from '../../shell/context.js';
import { hrefOf } from '../../shell/route.js';
import { OrderButton } from '../../ui/controls.js';
import { type Tone, Waiting } from '../../ui/notice.js';

const PAGE = 25;
const MOST_NAMED = 4;
const KINDS: Record<Doubt['kind'], [string, Tone]> = {
  unmatched: ['Not applied', 'bad'],
  unreadable: ['Could not be read', 'bad'],
  doubtful: ['Closed in doubt', 'warn'],
  kept: ['May have reopened', 'warn'],
  elsewhere: ['Elsewhere', 'plain'],
};

/** The news that Lifeline could not act on with confidence. */
export function DoubtsPage() {
  const { id, plan } = useSnapshot();
  const [limit, setLimit] = useState(PAGE);
  const { data, error } = useDoubts(id, plan.version, limit);
  if (!data) return <Waiting error={error}>Loading…</Waiting>;
  const { doubts, total } = data;
  return (
    <section className="card">
      <div className="toolbar">
        <h2>News in doubt</h2>
        <span className="spacer" />
        {doubts.length > 1 && <OrderButton order={() => dismissAll(doubts)}>Dismiss these {doubts.length}</OrderButton>}
      </div>
      {!total && <p className="empty">No news is in doubt.</p>}
      <ul className="entries doubts" aria-label="News in doubt">
        {doubts.map((doubt) => (
          <DoubtEntry key={doubt.id} doubt={doubt} />
        ))}
      </ul>
      {total > doubts.length && (
        <button className="more" onClick={() => setLimit(limit + 2 * PAGE)}>
          Show more ({figure(total - doubts.length)} left)
        </button>
      )}
    </section>
  );
}

function DoubtEntry({ doubt }: { doubt: Doubt }) {
  const snapshot = useSnapshot();
  const { kind, source, time, message, closures, closed, suggested, statements } = doubt;
  const [title, tone] = KINDS[kind];
  const apply = `${verbOf(doubt)} ${counted(suggested.length, closed.length ? 'more link' : 'link')}`;
  const dismiss = closed.length ? 'Keep closed' : 'Dismiss';
  return (
    <li>
      <div>
        <p>
          <span className={`tag ${tone}`}>{title}</span>{' '}
          <span className="muted">
            {source}, {when(time)}
          </span>
        </p>
        <p className="sentence">{message}</p>
        <LinkList title="Closed" links={closed} />
        <LinkList title="Open, but may be meant" links={suggested} />
      </div>
      <div className="buttons">
        {statements.length > 0 && suggested.length > 0 && (
          <OrderButton className="primary" order={() => settle(doubt, 'apply', apply)}>
            {apply}
          </OrderButton>
        )}
        {statements.length > 0 && <OrderButton order={() => applyToLink(snapshot, doubt)}>Choose a link…</OrderButton>}
        {closures.length > 0 && <OrderButton order={() => settle(doubt, 'reopen', 'Reopen')}>Reopen</OrderButton>}
        <OrderButton order={() => settle(doubt, 'dismiss', dismiss)}>{dismiss}</OrderButton>
      </div>
    </li>
  );
}

function LinkList({ title, links }: { title: string; links: string[] }) {
  const { id, linkName } = useSnapshot();
  if (!links.length) return null;
  return (
    <p>
      <b>{title}:</b>{' '}
      {links.slice(0, MOST_NAMED).map((link, index) => (
        <span key={link}>
          {index > 0 && ', '}
          <a href={hrefOf(id, 'map', { link })}>{linkName(link)}</a>
        </span>
      ))}
      {links.length > MOST_NAMED && ` and ${links.length - MOST_NAMED} more`}
    </p>
  );
}
