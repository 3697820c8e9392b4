import { memo } from 'react';
import type { Shortage } from '#domain';
import { groupBy } from '../../model/lists.js';
import { versionTitle } from '../../model/news.js';
import { isRoutine, newsOf, versionsOf } from '../../model/versions.js';
import { when } from '../../model/times.js';
import { figure } from '../../model/words.js';
import { usePicture } from '../../shell/context.js';
import { hrefOf } from '../../shell/route.js';
import { ChangedDispatches, Upshot } from '../../ui/upshot.js';
import { TripList } from '../dispatch/trip-list.js';
import { Shortages } from '../shortages/shortages.js';
import { ThreatSummary } from './threats.js';

const worstPlaces = (shortages: Shortage[]) =>
  [...groupBy(shortages, ({ node }) => node).values()].slice(0, 3).map(([worst]) => worst);

/** What an officer asks first: what has just happened, who goes short, and what leaves next. */
export const Briefing = memo(function Briefing() {
  const picture = usePicture();
  const { id, revisions } = picture;
  const latest = revisions.findLast((entry) => !isRoutine(entry)) ?? revisions[0];
  const [news] = newsOf(latest);
  const leaving = picture.trips.filter(({ legs }) => legs[0].dispatch.status === 'planned');
  return (
    <>
      <section>
        <div className="heading">
          <h2>Latest change</h2>
          <a href={hrefOf(id, 'versions', { version: String(latest.version) })}>Version {versionsOf(latest)}</a>
        </div>
        <p className="lead">{versionTitle(latest, picture)}</p>
        <p className="muted">
          {news ? `${news.author}, ${when(news.time)}` : when(latest.at)}. <ChangedDispatches revision={latest} />{' '}
          {latest.version > 1 ? 'changed' : 'planned'} in {figure(Math.max(1, Math.round(latest.seconds * 10)) / 10)} s.
        </p>
        {latest.version > 1 && <Upshot revision={latest} />}
      </section>
      <ThreatSummary />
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
        <TripList trips={leaving.slice(0, 4)} empty="Nothing more is planned to leave." />
      </section>
    </>
  );
});
