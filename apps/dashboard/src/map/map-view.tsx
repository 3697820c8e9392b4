import { Maximize } from 'lucide-react';
import type { Map as MapLibre, MapMouseEvent } from 'maplibre-gl';
import { useEffect, useEffectEvent, useMemo, useRef, useState } from 'react';
import { usePageSettings } from '../api/queries.js';
import { counted } from '../model/words.js';
import { usePicture } from '../shell/context.js';
import { AreaTool } from './area-tool.js';
import { layOut, type Layout, type Point } from './layout.js';
import { Markers } from './markers.js';
import { featureOf, sceneAt } from './scene.js';
import { showAll, useMap, useSource } from './use-map.js';

export interface Chosen {
  place?: string;
  link?: string;
}

const REACH_PX = 8;

/** The link under the pointer. The box widens by steps, so that the nearest of several is found first. */
function linkAt(map: MapLibre, { point: { x, y } }: MapMouseEvent, modes: string[]): string | undefined {
  const layers = modes.map((_, index) => `links-${index}`);
  for (let reach = 1; reach <= REACH_PX; reach *= 2) {
    const [hit] = map.queryRenderedFeatures(
      [
        [x - reach, y - reach],
        [x + reach, y + reach],
      ],
      { layers },
    );
    if (hit) return hit.properties.id as string;
  }
  return undefined;
}

function sketchOf(corners: Point[] = []) {
  if (corners.length > 2) return [featureOf({ type: 'Polygon', coordinates: [[...corners, corners[0]]] })];
  return corners.length ? [featureOf({ type: 'LineString', coordinates: [corners[0], ...corners] })] : [];
}

function creditOf({ schematic, guessed }: Layout, tilesCredit?: string): string {
  if (schematic) return 'A diagram: the scenario gives no coordinates';
  const guesses = guessed > 0 && `${counted(guessed, 'place')} without coordinates, put near its links`;
  return [guesses, tilesCredit, 'Natural Earth'].filter(Boolean).join(' · ');
}

export function MapView({
  time,
  chosen,
  onChoose,
}: {
  time: number;
  chosen: Chosen;
  onChoose: (chosen: Chosen) => void;
}) {
  const picture = usePicture();
  const { scenario, modes } = picture;
  const { tiles, tilesCredit } = usePageSettings().data ?? {};
  const container = useRef<HTMLDivElement>(null);
  const layout = useMemo(() => layOut(scenario), [scenario]);
  const scene = useMemo(() => sceneAt(picture, layout, time, chosen.link), [picture, layout, time, chosen.link]);
  /** Undefined unless an area is being drawn. */
  const [corners, setCorners] = useState<Point[]>();
  const [pointed, setPointed] = useState<string>();
  const map = useMap(container, layout, modes, tiles);
  useSource(map, 'links', scene.links);
  useSource(map, 'areas', scene.areas);
  useSource(map, 'labels', scene.labels);
  useSource(
    map,
    'sketch',
    useMemo(() => sketchOf(corners), [corners]),
  );

  const onClick = useEffectEvent((event: MapMouseEvent) => {
    if (corners) setCorners([...corners, event.lngLat.toArray()]);
    else if (event.originalEvent.target instanceof HTMLCanvasElement)
      onChoose({ link: linkAt(event.target, event, modes) });
  });
  const onMove = useEffectEvent((event: MapMouseEvent) => {
    if (!corners && !event.target.isMoving()) setPointed(linkAt(event.target, event, modes));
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

  const state = [scene.crowded && 'crowded', drawing && 'drawing', pointed !== undefined && 'pointing'];
  return (
    <div className={['map', ...state].filter(Boolean).join(' ')}>
      <div className="map-tools">
        {!layout.schematic && <AreaTool corners={corners} onCorners={setCorners} />}
        {!drawing && (
          <>
            <button onClick={() => map && showAll(map, layout)}>
              <Maximize /> Show all
            </button>
            <span className="hint">
              {pointed === undefined ? 'Click a link to close it' : picture.linkName(pointed)}
            </span>
          </>
        )}
      </div>
      <div ref={container} className="canvas" />
      {map && <Markers map={map} scene={scene} chosen={chosen.place} onChoose={(place) => onChoose({ place })} />}
      <small className="credit">{creditOf(layout, tilesCredit)}</small>
    </div>
  );
}
