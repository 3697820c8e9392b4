import { createRequire } from 'node:module';
import { geoArea, geoCentroid, geoMercator, geoPath, type GeoProjection } from 'd3-geo';
import { feature } from 'topojson-client';
import type { GeometryCollection, Topology } from 'topojson-specification';
import { html, type Markup } from './markup.js';

const MARGIN = 45;
// In degrees; keeps a lone place from being magnified without end.
const LEAST_SPAN = 0.02;
// Mercator's map has no poles.
const FURTHEST_LATITUDE = 85;
// From these scales on, in pixels for each radian, the finer outlines are worth their size.
const OUTLINES = [
  { from: 3000, name: 'countries-10m' },
  { from: 400, name: 'countries-50m' },
  { from: 0, name: 'countries-110m' },
];

export interface BaseMap {
  project: (lon: number, lat: number) => [number, number];
  land: Markup;
}

/** Natural Earth's countries around some places. It turns to face them, so they may lie across the date line. */
export function baseMap(places: { lon: number; lat: number }[], width: number, height: number): BaseMap {
  const position = (lon: number, lat: number): [number, number] => [
    lon,
    Math.max(-FURTHEST_LATITUDE, Math.min(FURTHEST_LATITUDE, lat)),
  ];
  const coordinates = places.flatMap(({ lon, lat }) =>
    [-LEAST_SPAN, LEAST_SPAN].map((off) => position(lon + off, lat + off)),
  );
  const shown = { type: 'MultiPoint' as const, coordinates };
  const projection = geoMercator()
    .rotate([-(geoCentroid(shown)[0] || 0), 0])
    .fitExtent(
      [
        [MARGIN, MARGIN],
        [width - MARGIN, height - MARGIN],
      ],
      shown,
    )
    .clipExtent([
      [-2, -2],
      [width + 2, height + 2],
    ]);
  return { project: (lon, lat) => projection(position(lon, lat)) ?? [0, 0], land: landIn(projection, width, height) };
}

function landIn(projection: GeoProjection, width: number, height: number): Markup {
  const { name } = OUTLINES.find(({ from }) => projection.scale() >= from) ?? OUTLINES[0];
  const atlas = createRequire(import.meta.url)(`world-atlas/${name}.json`) as Topology<{
    countries: GeometryCollection;
  }>;
  const coordinates = feature(atlas, atlas.objects.countries)
    .features.flatMap(({ geometry }) => {
      if (geometry.type === 'Polygon') return [geometry.coordinates];
      return geometry.type === 'MultiPolygon' ? geometry.coordinates : [];
    })
    .filter(mayShow(projection, width, height))
    // Some of the atlas's smallest islands are wound the wrong way, and so would cover all the sea.
    .filter((rings) => geoArea({ type: 'Polygon', coordinates: rings }) < 2 * Math.PI);
  const outlines = geoPath(projection).digits(1)({ type: 'MultiPolygon', coordinates }) ?? '';
  return html`<path d="${outlines}" fill="#f7f6f1" stroke="#c5c9cf" stroke-width="0.7" />`;
}

/** A rough test on a polygon's bounds, which spares projecting the rest of the world. */
function mayShow(projection: GeoProjection, width: number, height: number): (rings: number[][][]) => boolean {
  const [[, north], [middle], [, south]] = [0, height / 2, height].map(
    (y) => projection.invert?.([width / 2, y]) ?? [0, 0],
  );
  const reach = (width / 2 / projection.scale()) * (180 / Math.PI);
  const eastOfMiddle = ([lon]: number[]) => ((lon - middle + 540) % 360) - 180;
  return ([coast]) =>
    coast.some(([, lat]) => lat <= north) &&
    coast.some(([, lat]) => lat >= south) &&
    coast.some((point) => eastOfMiddle(point) <= reach) &&
    coast.some((point) => eastOfMiddle(point) >= -reach);
}
