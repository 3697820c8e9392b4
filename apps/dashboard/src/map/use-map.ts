import { useQuery } from '@tanstack/react-query';
import type { Feature } from 'geojson';
import { type GeoJSONSource, Map as MapLibre, NavigationControl, setWorkerUrl } from 'maplibre-gl';
import workerUrl from 'maplibre-gl/dist/maplibre-gl-worker.mjs?worker&url';
import 'maplibre-gl/dist/maplibre-gl.css';
import { type RefObject, useEffect, useEffectEvent, useState } from 'react';
import { loadBaseMap, regionAround } from './base-map.js';
import type { Layout } from './layout.js';
import { mapStyle, MARKER_ROOM, type Source } from './style.js';

setWorkerUrl(workerUrl);

export function showAll(map: MapLibre, { bounds }: Layout): void {
  const narrow = map.getContainer().clientWidth < 600;
  const padding = narrow
    ? { top: 60, bottom: 30, left: 30, right: 30 }
    : { top: 64, bottom: 44, left: 115, right: 130 };
  map.fitBounds(bounds, { padding, maxZoom: 11, animate: false });
}

/** The map, once it can take data. It is made again only when its style or its part of the world changes. */
export function useMap(container: RefObject<HTMLElement | null>, layout: Layout, modes: string[], tiles?: string) {
  const [map, setMap] = useState<MapLibre>();
  const { schematic } = layout;
  const region = regionAround(layout.bounds)?.map(Math.round) as Layout['bounds'] | undefined;
  const create = useEffectEvent((element: HTMLElement) => {
    const made = new MapLibre({
      container: element,
      style: mapStyle({ schematic, modes, tiles: schematic ? undefined : tiles }),
      maxBounds: region,
      attributionControl: false,
      dragRotate: false,
      touchPitch: false,
      fadeDuration: 0,
    });
    made.touchZoomRotate.disableRotation();
    made.keyboard.disableRotation();
    made.addControl(new NavigationControl({ showCompass: false }));
    showAll(made, layout);
    return made;
  });
  const look = JSON.stringify([schematic, modes, tiles, region]);
  useEffect(() => {
    if (!container.current) return;
    const made = create(container.current);
    made.once('style.load', () => {
      made.addImage(MARKER_ROOM.id, {
        ...MARKER_ROOM,
        data: new Uint8Array(4 * MARKER_ROOM.width * MARKER_ROOM.height),
      });
      setMap(made);
    });
    // Tiles that cannot be had are to be expected in the field.
    made.on('error', (event) => ('sourceId' in event && event.sourceId === 'tiles') || console.error(event.error));
    return () => {
      setMap(undefined);
      made.remove();
    };
  }, [container, look]);

  const base = useQuery({
    queryKey: ['base-map', region],
    queryFn: () => loadBaseMap(region),
    enabled: !schematic,
    staleTime: Infinity,
    gcTime: Infinity,
    retry: true,
  });
  useSource(map, 'base', schematic ? undefined : base.data?.features);
  return map;
}

export function useSource(map: MapLibre | undefined, source: Source, features?: Feature[]): void {
  useEffect(() => {
    if (features) void map?.getSource<GeoJSONSource>(source)?.setData({ type: 'FeatureCollection', features });
  }, [map, source, features]);
}
