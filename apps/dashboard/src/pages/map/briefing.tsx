import { memo } from 'react';
import type { Shortage } from '#domain';
import { groupBy, sortedBy } from '../../model/lists.js';
import { versionTitle } from '../../model/news.js';
import { isFollowUp, isRoutine, newsOf, upshotOf } from '../../model/versions.js';
import { when } from '../../model/times.js';
import { counted, figure } from '../../model/words.js';
import { usePicture } from '../../shell/context.js';
import { hrefOf } from '../../shell/route.js';
import { Effects } from '../../ui/effects.js';
import { TripList } from '../dispatch/trip-list.js';
import { Shortages } from '../shortages/shortages.js';

const worstPlaces = (shortages: Shortage[]) =>
  [...groupBy(shortages, ({ node }) => node).values()].slice(0, 3).map(([worst]) => worst);

/** What an officer asks first: what has just happened, who goes short, and what leaves next. */
export const Briefing = memo(function Briefing() {
  const picture = usePicture();
  const { id, plan, history } = picture;
  const latest = history.findLast((entry) => !isRoutine(entry) && !isFollowUp(entry)) ?? history[0];
  const { change, improvedIn } = upshotOf(latest, history);
  const [news] = newsOf(latest);
  const leaving = sortedBy(
    plan.dispatches.filter(({ status }) => status === 'planned'),
    ({ depart }) => Date.parse(depart),
  );
  return (
    <>
      <section>
        <div className="heading">
          <h2>Latest change</h2>
          <a href={hrefOf(id, 'versions', { version: String(latest.version) })}>Version {latest.version}</a>
        </div>
        <p className="lead">{versionTitle(latest, picture)}</p>
        <p className="muted">
          {news ? `${news.author}, ${when(news.time)}` : when(latest.at)}.{' '}
          {counted(latest.changed, 'dispatch', 'dispatches')} {latest.version > 1 ? 'changed' : 'planned'} in{' '}
          {figure(Math.max(1, Math.round(latest.seconds * 10)) / 10)} s
          {improvedIn && `, then improved in version ${improvedIn}`}.
        </p>
        {latest.version > 1 && <Effects change={change} />}
      </section>
      <section>
        <div className="heading">
          <h2>Who goes short, and why</h2>
          <a href={hrefOf(id, 'shortages')}>See all</a>
        </div>
        <Shortages choose={worstPlaces} brief />
      </section>
      <section>
        <div className="heading">
          <h2>Leaving next</h2>
          <a href={hrefOf(id, 'dispatch')}>All {leaving.length}</a>
        </div>
        <TripList dispatches={leaving.slice(0, 4)} empty="Nothing more is planned to leave." />
      </section>
    </>
  );
});
