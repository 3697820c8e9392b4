import { Maximize } from 'lucide-react';
import type { MapMouseEvent } from 'maplibre-gl';
import { useCallback, useEffect, useEffectEvent, useMemo, useRef, useState } from 'react';
import type { NearestRoad } from '#domain';
import { useRoadState } from '../api/roads.js';
import type { Trip } from '../model/trips.js';
import { counted } from '../model/words.js';
import { useSnapshot } from '../shell/context.js';
import { AreaTool } from './area-tool.js';
import { chosenLines } from './chosen.js';
import { Credits } from './credits.js';
import { type Hit, hitAt } from './hits.js';
import { boundsOf, featureOf, layOut, near, type Point, rounded } from './layout.js';
import { MapFileButton } from './map-file-button.js';
import { markAt, StopNumbers, TrafficMarkers } from './markers.js';
import { PlaceMarkers } from './place-markers.js';
import { idleLines, type PlaceNeeds, placesOf, plainLinks, scenesOf } from './scene.js';
import { useMap, useSource } from './use-map.js';
import { useRoads } from './use-roads.js';
import { isInView, show } from './view.js';

/** A click's choice, as the address holds it. A road is named by the latitude and longitude of a point on it. */
export type Choice = Hit & { place?: string };

interface MapViewProps {
  time: number;
  place?: string;
  link?: string;
  road?: NearestRoad;
  trip?: Trip;
  onChoose: (choice: Choice) => void;
}

const CROWD = 24;

function sketchOf(corners: Point[] = []) {
  if (corners.length > 2) return [featureOf({ type: 'Polygon', coordinates: [[...corners, corners[0]]] })];
  return corners.length ? [featureOf({ type: 'LineString', coordinates: [corners[0], ...corners] })] : [];
}

export function MapView({ time, place, link, road, trip, onChoose }: MapViewProps) {
  const snapshot = useSnapshot();
  const { scenario, state, modes } = snapshot;
  const container = useRef<HTMLDivElement>(null);
  const layout = useMemo(() => layOut(scenario), [scenario]);
  const places = useMemo(() => placesOf(snapshot, layout), [snapshot, layout]);
  const plain = useMemo(() => plainLinks(snapshot), [snapshot]);
  const roads = useRoadState(snapshot, Math.min(time, trip?.legs[0].leaves ?? time));
  const sceneAt = useMemo(() => scenesOf(snapshot, layout, plain, roads), [snapshot, layout, plain, roads]);
  const scene = useMemo(() => sceneAt(time), [sceneAt, time]);
  const chosen = useMemo(
    () => chosenLines(snapshot, layout, { link, road, trip }, roads, time),
    [snapshot, layout, link, road, trip, roads, time],
  );
  /** Undefined unless an area is being drawn. */
  const [corners, setCorners] = useState<Point[]>();
  const [pointed, setPointed] = useState<string>();

  const { map, view, credits } = useMap(container, { ...layout, modes, places });
  useRoads(map, view, state, layout);
  useSource(
    map,
    'links',
    useMemo(() => idleLines(plain, layout), [plain, layout]),
  );
  useSource(map, 'traffic', scene.traffic);
  useSource(map, 'road-states', scene.roadStates);
  useSource(map, 'areas', scene.areas);
  useSource(map, 'threats', scene.threats);
  useSource(
    map,
    'sketch',
    useMemo(() => sketchOf(corners), [corners]),
  );
  useSource(map, 'chosen', chosen.features);

  // A trip is shown whole. Anything else moves the map only if it was chosen from a list, and is out of view.
  const bringIntoView = useEffectEvent(() => {
    const at = layout.places.get(place ?? '');
    const points = at ? [at] : chosen.course;
    if (map && points.length && (trip || (view && !points.some((point) => isInView(view, point, 0)))))
      show(map, boundsOf(points), trip ? undefined : map.getZoom());
  });
  useEffect(() => bringIntoView(), [map, place, link, road?.id, trip?.key]);

  const onClick = useEffectEvent((event: MapMouseEvent) => {
    const { lngLat, originalEvent } = event;
    if (corners) setCorners([...corners, lngLat.toArray()]);
    else if (originalEvent.target instanceof HTMLCanvasElement) {
      const hit = hitAt(event);
      onChoose(hit.road === undefined ? hit : { road: [lngLat.lat, near(lngLat.lng, 0)].map(rounded).join() });
    }
  });
  const onMove = useEffectEvent((event: MapMouseEvent) => {
    if (corners || event.target.isMoving()) return;
    const hit = hitAt(event);
    setPointed(hit.link === undefined ? (hit.road ?? hit.trip) : snapshot.linkName(hit.link));
  });
  useEffect(() => {
    const subscriptions = [
      map?.on('click', (event) => onClick(event)),
      map?.on('mousemove', (event) => onMove(event)),
      map?.on('mouseout', () => setPointed(undefined)),
    ];
    return () => subscriptions.forEach((subscription) => subscription?.unsubscribe());
  }, [map]);

  const drawing = corners !== undefined;
  useEffect(() => map?.doubleClickZoom[drawing ? 'disable' : 'enable'](), [map, drawing]);

  const [crowded, congested] = [places.length > CROWD, scene.vehicles.length + scene.barriers.length > CROWD];
  const markOf = useCallback((some: PlaceNeeds[]) => markAt(some, time), [time]);
  // Labels also keep clear of vehicles and barriers, unless that would leave no room for any.
  const obstacles = useMemo(
    () => (congested ? [] : [...scene.vehicles.map(({ at }) => at), ...scene.barriers]),
    [congested, scene],
  );
  const looks = [
    crowded && 'crowded',
    congested && 'congested',
    drawing && 'drawing',
    pointed !== undefined && 'pointing',
  ];
  const hint = pointed ?? (!(place ?? link ?? road ?? trip) && `Click a ${state.roads ? 'road' : 'link'} to close it`);
  const guesses = layout.guessed > 0 && `${counted(layout.guessed, 'place')} without coordinates, put near its links`;
  return (
    <div className={['map', ...looks].filter(Boolean).join(' ')}>
      <div className="map-tools">
        {!layout.schematic && <AreaTool corners={corners} onCorners={setCorners} />}
        {!drawing && (
          <>
            <button aria-label="Show all" onClick={() => map && show(map, layout.bounds)}>
              <Maximize /> <span>Show all</span>
            </button>
            {!layout.schematic && <MapFileButton view={view} />}
            {hint && <span className="hint">{hint}</span>}
          </>
        )}
      </div>
      <div ref={container} className="canvas" />
      {map && view && (
        <>
          <PlaceMarkers
            {...{ map, view, places, markOf, obstacles }}
            chosen={place}
            onChoose={(id) => onChoose({ place: id })}
          />
          <TrafficMarkers {...{ map, view, scene }} onChoose={(key) => onChoose({ trip: key })} />
          {trip && <StopNumbers {...{ map, layout, trip }} />}
        </>
      )}
      <Credits
        credits={
          layout.schematic
            ? ['A diagram: the scenario gives no coordinates']
            : [guesses, state.roads?.credit, ...credits]
        }
      />
    </div>
  );
}
