import { ArrowLeft } from 'lucide-react';
import { useDeferredValue, useEffect, useRef, useState } from 'react';
import { useNearestRoad } from '../../api/roads.js';
import { Legend } from '../../map/legend.js';
import { type Choice, MapView } from '../../map/map-view.js';
import { when } from '../../model/times.js';
import { useNow, useSnapshot } from '../../shell/context.js';
import { go, hrefOf } from '../../shell/route.js';
import { Waiting } from '../../ui/notice.js';
import { ErrorBoundary } from '../../ui/error-boundary.js';
import { Briefing } from './briefing.js';
import { LinkPanel } from './link-panel.js';
import { PlacePanel } from './place-panel.js';
import { RoadPanel } from './road-panel.js';
import { TripPanel } from './trip-panel.js';

const STOPS_PER_PERIOD = 4;

export function MapPage({ params }: { params: URLSearchParams }) {
  const { id, state, links, nodes, trips, start, end, periodMs } = useSnapshot();
  const now = useNow();
  /** Undefined while the map follows the operation's clock. */
  const [looked, setLooked] = useState<number>();
  const time = looked ?? now;
  const shownTime = useDeferredValue(time);
  const [link, place] = [links.get(params.get('link') ?? ''), nodes.get(params.get('place') ?? '')];
  const trip = trips.find(({ key }) => key === params.get('trip'));
  const point = (state.roads && params.get('road')) ?? undefined;
  const { data: road, error } = useNearestRoad(state, point);
  const chosen = link?.id ?? place?.id ?? trip?.key ?? point;
  const choose = (choice: Choice) => go(hrefOf(id, 'map', { ...choice }));

  const back = useRef<HTMLAnchorElement>(null);
  useEffect(() => back.current?.focus(), [chosen]);

  const details = () => {
    if (link) return <LinkPanel link={link} />;
    if (place) return <PlacePanel place={place.id} />;
    if (trip) return <TripPanel trip={trip} />;
    if (road) return <RoadPanel road={road} />;
    if (point === undefined) return <Briefing />;
    return (
      <section>
        <Waiting error={error}>Finding the road…</Waiting>
      </section>
    );
  };
  const stop = periodMs / STOPS_PER_PERIOD;
  return (
    <>
      <section className="map-area" aria-label="The network on a map">
        <ErrorBoundary advice="The map needs WebGL. The other pages work without it.">
          <MapView time={shownTime} link={link?.id} place={place?.id} road={road} trip={trip} onChoose={choose} />
        </ErrorBoundary>
        <div className="slider">
          <span>
            <b>{when(time)}</b> {time === now ? 'now' : time > now ? 'as planned' : 'as it was'}
          </span>
          <input
            type="range"
            aria-label="Time shown on the map"
            aria-valuetext={when(time)}
            max={Math.round((end - start) / stop)}
            value={Math.round((time - start) / stop)}
            onChange={({ target }) => setLooked(start + target.valueAsNumber * stop)}
          />
          <button aria-disabled={looked === undefined} onClick={() => setLooked(undefined)}>
            Back to now
          </button>
        </div>
        <Legend />
      </section>
      <section className="panel" aria-label="Details" key={chosen}>
        {chosen !== undefined && (
          <a ref={back} className="back" href={hrefOf(id, 'map')}>
            <ArrowLeft /> Overview
          </a>
        )}
        {details()}
      </section>
    </>
  );
}
