import { Maximize, Warehouse } from 'lucide-react';
import type { MapMouseEvent } from 'maplibre-gl';
import { useEffect, useEffectEvent, useMemo, useRef } from 'react';
import { sortedBy } from '../model/lists.js';
import { Credits } from './credits.js';
import { type Bounds, boundsOf, lineOf, near, type Path, type Point, rounded } from './layout.js';
import { MapFileButton } from './map-file-button.js';
import { clusterName, type Mark, type MarkedPlace, PlaceMarkers } from './place-markers.js';
import { useMap, useSource } from './use-map.js';
import { isInView, show } from './view.js';

interface PickedPlace {
  id: string;
  name: string;
  lat: number;
  lon: number;
  store?: boolean;
  doubtful?: boolean;
}

interface PlaceMapProps {
  places: PickedPlace[];
  /** The paths of links along roads, and of links that are only estimated. */
  lines?: Path[];
  estimates?: Path[];
  chosen?: string;
  /** A click on open ground. */
  onPick?: (point: { lat: number; lon: number }) => void;
  onChoose?: (id: string) => void;
}

const WORLD: Bounds = [-130, -45, 150, 60];
const DISTRICT_ZOOM = 9;

function markOf(places: (PickedPlace & MarkedPlace)[]): Mark {
  const { store, name } = places[0];
  const doubtful = places.some((place) => place.doubtful);
  return {
    symbol: (
      <span className={`${store ? 'store' : 'spot'}${doubtful ? ' doubtful' : ''}`}>{store && <Warehouse />}</span>
    ),
    label: name,
    description: clusterName(places) + (doubtful ? ', in doubt' : ''),
    rank: doubtful ? 0 : store ? 1 : 2,
  };
}

/** A map for showing and picking places, which needs no operation. It follows places that are added out of view. */
export function PlaceMap({ places, lines, estimates, chosen, onPick, onChoose }: PlaceMapProps) {
  const container = useRef<HTMLDivElement>(null);
  const meridian = places[0]?.lon ?? 0;
  const marked = useMemo(
    () =>
      sortedBy(places, ({ store }) => Number(!store)).map((place) => ({
        ...place,
        at: [near(place.lon, meridian), place.lat] as Point,
      })),
    [places, meridian],
  );
  const bounds = marked.length ? boundsOf(marked.map(({ at }) => at)) : WORLD;
  const { map, view, credits } = useMap(container, { bounds, places: marked, modes: ['road', 'estimated'] });
  const links = useMemo(() => {
    const drawn = (paths: Path[] = [], look: object) => paths.map((path) => lineOf(path, meridian, look));
    return [...drawn(lines, { mode: 'road', opacity: 0.8 }), ...drawn(estimates, { mode: 'estimated', opacity: 0.4 })];
  }, [lines, estimates, meridian]);
  useSource(map, 'links', links);

  const showAll = () => map && show(map, bounds, marked.length > 1 ? undefined : DISTRICT_ZOOM);
  const known = useRef<Set<string>>(undefined);
  const follow = useEffectEvent(() => {
    const before = known.current;
    known.current = new Set(marked.map(({ at }) => at.join()));
    const added = marked.filter(({ at }) => !before?.has(at.join()));
    if (added.length && (!before?.size || added.some(({ at }) => view && !isInView(view, at, -0.03)))) showAll();
  });
  useEffect(() => map && follow(), [map, marked]);

  const onClick = useEffectEvent(({ lngLat, originalEvent }: MapMouseEvent) => {
    if (originalEvent.target instanceof HTMLCanvasElement)
      onPick?.({ lat: rounded(lngLat.lat), lon: rounded(near(lngLat.lng, 0)) });
  });
  useEffect(() => {
    const subscription = map?.on('click', (event) => onClick(event));
    return () => subscription?.unsubscribe();
  }, [map]);
  const picking = onPick !== undefined;
  useEffect(() => map?.doubleClickZoom[picking ? 'disable' : 'enable'](), [map, picking]);

  return (
    <div className={`map filling${picking ? ' picking' : ''}`}>
      <div className="map-tools">
        <button type="button" aria-label="Show all" onClick={showAll}>
          <Maximize /> <span>Show all</span>
        </button>
        <MapFileButton view={view} />
      </div>
      <div ref={container} className="canvas" />
      {map && view && <PlaceMarkers {...{ map, view, markOf, chosen, onChoose }} places={marked} />}
      <Credits credits={[!!lines?.length && '© OpenStreetMap contributors', ...credits]} />
    </div>
  );
}
