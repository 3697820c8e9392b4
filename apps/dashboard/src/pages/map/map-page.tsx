import { ArrowLeft } from 'lucide-react';
import { useDeferredValue, useEffect, useRef, useState } from 'react';
import { Legend } from '../../map/legend.js';
import { type Chosen, MapView } from '../../map/map-view.js';
import { when } from '../../model/times.js';
import { useNow, usePicture } from '../../shell/context.js';
import { go, hrefOf } from '../../shell/route.js';
import { Safeguard } from '../../ui/safeguard.js';
import { Briefing } from './briefing.js';
import { LinkPanel } from './link-panel.js';
import { PlacePanel } from './place-panel.js';

const STOPS_PER_PERIOD = 4;

export function MapPage({ params }: { params: URLSearchParams }) {
  const { id, links, nodes, start, end, periodMs } = usePicture();
  const now = useNow();
  /** Undefined while the map follows the operation's clock. */
  const [looked, setLooked] = useState<number>();
  const time = looked ?? now;
  const shownTime = useDeferredValue(time);
  const [link, place] = [links.get(params.get('link') ?? ''), nodes.get(params.get('place') ?? '')];
  const choose = (chosen: Chosen) => go(hrefOf(id, 'map', { ...chosen }));

  const back = useRef<HTMLAnchorElement>(null);
  useEffect(() => back.current?.focus(), [link?.id, place?.id]);

  const stop = periodMs / STOPS_PER_PERIOD;
  return (
    <>
      <section className="map-area" aria-label="The network on a map">
        <Safeguard advice="The map needs WebGL. The other pages work without it.">
          <MapView time={shownTime} chosen={{ link: link?.id, place: place?.id }} onChoose={choose} />
        </Safeguard>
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
      <section className="panel" aria-label="Details" key={link?.id ?? place?.id}>
        {(link ?? place) && (
          <a ref={back} className="back" href={hrefOf(id, 'map')}>
            <ArrowLeft /> Overview
          </a>
        )}
        {link ? <LinkPanel link={link} /> : place ? <PlacePanel place={place.id} /> : <Briefing />}
      </section>
    </>
  );
}
