import type { ExpressionSpecification, LayerSpecification, StyleSpecification } from 'maplibre-gl';
import { modeStyle } from '../ui/modes.js';

const CLOSED_COLOUR = '#c0261d';
const [WATER, LAND, INK] = ['#d6e6ee', '#f6f4ee', '#17252f'];

/** A blank image under each marker, which labels keep clear of. */
export const MARKER_ROOM = { id: 'marker-room', width: 14, height: 14 };

const SOURCES = ['base', 'areas', 'links', 'labels', 'sketch'] as const;
export type Source = (typeof SOURCES)[number];

const is = (property: string, value: string | boolean): ExpressionSpecification => ['==', ['get', property], value];

const baseFill = (layer: string, colour: string): LayerSpecification => ({
  id: `${layer}-fill`,
  type: 'fill',
  source: 'base',
  filter: is('layer', layer),
  paint: { 'fill-color': colour },
});

const baseLine = (layer: string, colour: string): LayerSpecification => ({
  id: `${layer}-line`,
  type: 'line',
  source: 'base',
  filter: is('layer', layer),
  paint: { 'line-color': colour, 'line-width': 0.8 },
});

const closedArea = (source: Source): LayerSpecification[] => [
  {
    id: `${source}-fill`,
    type: 'fill',
    source,
    filter: ['==', ['geometry-type'], 'Polygon'],
    paint: { 'fill-color': CLOSED_COLOUR, 'fill-opacity': 0.12 },
  },
  {
    id: `${source}-edge`,
    type: 'line',
    source,
    paint: { 'line-color': CLOSED_COLOUR, 'line-width': 1.5, 'line-dasharray': [3, 2] },
  },
];

/** It names no glyph or sprite address, so labels are set in the computer's own fonts. */
export function mapStyle({
  schematic,
  modes,
  tiles,
}: {
  schematic: boolean;
  modes: string[];
  tiles?: string;
}): StyleSpecification {
  const empty = { type: 'geojson', data: { type: 'FeatureCollection', features: [] as never[] } } as const;
  const linksOf = (mode: string, index: number): LayerSpecification => ({
    id: `links-${index}`,
    type: 'line',
    source: 'links',
    filter: is('mode', mode),
    paint: {
      'line-color': ['case', ['get', 'closed'], CLOSED_COLOUR, modeStyle(mode, modes).colour],
      'line-dasharray': modeStyle(mode, modes).dashes,
      'line-width': ['get', 'width'],
      'line-opacity': ['get', 'opacity'],
    },
  });
  return {
    version: 8,
    transition: { duration: 0 },
    sources: {
      ...Object.fromEntries(SOURCES.map((name) => [name, empty])),
      ...(tiles && { tiles: { type: 'raster', tiles: [tiles], tileSize: 256 } }),
    },
    layers: [
      { id: 'water', type: 'background', paint: { 'background-color': schematic ? LAND : WATER } },
      baseFill('countries', LAND),
      baseLine('rivers', '#c3dae6'),
      baseFill('lakes', WATER),
      baseLine('subunits', '#d9d5ca'),
      baseLine('countries', '#b4b9b6'),
      // Where a tile cannot be had, the built-in map shows through.
      ...(tiles ? [{ id: 'tiles', type: 'raster', source: 'tiles' } as const] : []),
      ...closedArea('areas'),
      {
        id: 'chosen',
        type: 'line',
        source: 'links',
        filter: is('chosen', true),
        layout: { 'line-cap': 'round' },
        paint: { 'line-color': '#ffd54a', 'line-width': ['+', ['get', 'width'], 9] },
      },
      ...modes.map(linksOf),
      ...closedArea('sketch'),
      { id: 'corners', type: 'circle', source: 'sketch', paint: { 'circle-color': CLOSED_COLOUR, 'circle-radius': 4 } },
      {
        id: 'labels',
        type: 'symbol',
        source: 'labels',
        layout: {
          'text-field': ['get', 'label'],
          'text-font': ['system-ui', 'sans-serif'],
          'text-size': 12.5,
          'text-max-width': 20,
          'text-variable-anchor': [
            'left',
            'right',
            'top',
            'bottom',
            'bottom-right',
            'top-left',
            'bottom-left',
            'top-right',
          ],
          'text-radial-offset': 1.15,
          'symbol-sort-key': ['get', 'rank'],
        },
        paint: { 'text-color': INK, 'text-halo-color': '#fff', 'text-halo-width': 1.8 },
      },
      {
        id: 'markers',
        type: 'symbol',
        source: 'labels',
        layout: { 'icon-image': MARKER_ROOM.id, 'icon-allow-overlap': true, 'icon-padding': 0 },
      },
    ],
  };
}
