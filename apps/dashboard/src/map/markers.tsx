import { Hourglass, Undo2, Warehouse, X } from 'lucide-react';
import type { Map as MapLibre } from 'maplibre-gl';
import type { CSSProperties } from 'react';
import { groupBy } from '#collections';
import { cargoStopsOf, isTour, type Trip } from '../model/trips.js';
import { percent } from '../model/words.js';
import { useSnapshot } from '../shell/context.js';
import { toneOfShare } from '../ui/controls.js';
import { modeStyle } from '../ui/modes.js';
import type { Layout } from './layout.js';
import { Pinned } from './pinned.js';
import { clusterName, type Mark } from './place-markers.js';
import { needAt, type PlaceNeeds, type Scene } from './scene.js';
import { isInView, type View } from './view.js';

/** A pie that fills with the share of need met. */
export const Pie = ({ share, onCourse }: { share: number; onCourse?: boolean }) => (
  <span
    className={`pie ${onCourse ? 'on-course' : toneOfShare(share)}`}
    style={{ '--share': `${share * 100}%` } as CSSProperties}
  />
);

export const Store = () => (
  <span className="store">
    <Warehouse />
  </span>
);

export const Barrier = () => (
  <span className="barrier">
    <X strokeWidth={3.5} />
  </span>
);

const SETBACKS = { recalled: Undo2, delayed: Hourglass };

export function markAt(places: PlaceNeeds[], time: number): Mark {
  const { share, onCourse } = needAt(places, time);
  const [first] = places;
  const name = clusterName(places);
  const pie = share !== undefined && <Pie share={share} onCourse={onCourse} />;
  return {
    symbol:
      first.needs.length && pie ? (
        pie
      ) : (
        <>
          <Store />
          {pie}
        </>
      ),
    label:
      places.length > 1
        ? `${first.name} +${places.length - 1}`
        : share === undefined
          ? name
          : `${name} ${percent(share)}`,
    description:
      share === undefined ? name : `${name}, ${percent(share)} of need met${onCourse ? ', not due yet' : ''}`,
    rank: first.needs.length ? (share ?? 0) : -1,
  };
}

export function TrafficMarkers(props: { map: MapLibre; view: View; scene: Scene; onChoose: (trip: string) => void }) {
  const { map, view, scene, onChoose } = props;
  const { modes, vehiclesOf } = useSnapshot();
  return (
    <>
      {scene.barriers.map((at, index) => (
        <Pinned key={index} map={map} at={at} layer="passive">
          <Barrier />
        </Pinned>
      ))}
      {scene.vehicles
        .filter(({ at }) => isInView(view, at))
        .map(({ trip, leg: { dispatch }, mode, at, standing, empty }) => {
          const { Icon, colour } = modeStyle(mode, modes);
          const { status = 'planned', vehicles } = dispatch;
          const Setback = !standing && (status === 'recalled' || status === 'delayed') ? SETBACKS[status] : undefined;
          // The keyboard reaches trips through the lists, and is spared hundreds of stops here.
          return (
            <Pinned key={trip.key} map={map} at={at} shift={standing ? -20 : 0} layer="moving">
              <span
                className={`vehicle ${status}${empty ? ' unloaded' : ''}`}
                style={{ '--mode': colour } as CSSProperties}
                title={`${trip.id}: ${trip.vehicle ?? vehiclesOf(dispatch)}${empty ? ', empty' : ''}`}
                aria-hidden
                onClick={() => onChoose(trip.key)}
              >
                <Icon />
                {!isTour(trip) && <b>{vehicles}</b>}
                {Setback && <Setback />}
              </span>
            </Pinned>
          );
        })}
    </>
  );
}

/** The order of a trip's stops, beside their places. */
export function StopNumbers({ map, layout, trip }: { map: MapLibre; layout: Layout; trip: Trip }) {
  const calls = cargoStopsOf(trip).map(({ place }, number) => ({ place, number }));
  return [...groupBy(calls.slice(1), ({ place }) => place)].map(([place, own]) => (
    <Pinned key={place} map={map} at={layout.places.get(place) ?? [0, 0]} layer="passive numbered">
      <span className="stop-number" aria-hidden>
        {own.map(({ number }) => number).join(', ')}
      </span>
    </Pinned>
  ));
}
