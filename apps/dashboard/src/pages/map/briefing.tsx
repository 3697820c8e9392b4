import { memo } from 'react';
import { groupBy } from '#collections';
import type { Shortage } from '#domain';
import { versionTitle } from '../../model/news.js';
import { isRoutine, newsOf, versionsOf } from '../../model/versions.js';
import { when } from '../../model/times.js';
import { figure } from '../../model/words.js';
import { useSnapshot } from '../../shell/context.js';
import { hrefOf } from '../../shell/route.js';
import { ChangedDispatches, RevisionCost } from '../../ui/revision-cost.js';
import { TripList } from '../dispatch/trip-list.js';
import { Shortages } from '../shortages/shortages.js';
import { ThreatSummary } from './threats.js';

const worstPlaces = (shortages: Shortage[]) =>
  [...groupBy(shortages, ({ node }) => node).values()].slice(0, 3).map(([worst]) => worst);

/** What an officer asks first: what has just happened, who goes short, and what leaves next. */
export const Briefing = memo(function Briefing() {
  const snapshot = useSnapshot();
  const { id, revisions } = snapshot;
  const latest = revisions.findLast((entry) => !isRoutine(entry)) ?? revisions[0];
  const [news] = newsOf(latest);
  const leaving = snapshot.trips.filter(({ legs }) => legs[0].dispatch.status === 'planned');
  return (
    <>
      <section>
        <div className="heading">
          <h2>Latest change</h2>
          <a href={hrefOf(id, 'versions', { version: String(latest.version) })}>Version {versionsOf(latest)}</a>
        </div>
        <p className="lead">{versionTitle(latest, snapshot)}</p>
        <p className="muted">
          {news ? `${news.author}, ${when(news.time)}` : when(latest.at)}. <ChangedDispatches revision={latest} />{' '}
          {latest.version > 1 ? 'changed' : 'planned'} in {figure(Math.max(1, Math.round(latest.seconds * 10)) / 10)} s.
        </p>
        {latest.version > 1 && <RevisionCost revision={latest} />}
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
