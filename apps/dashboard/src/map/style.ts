import type { ExpressionSpecification, LayerSpecification, StyleSpecification } from 'maplibre-gl';
import { modeStyle } from '../ui/modes.js';

const CLOSED_COLOUR = '#c0261d';
export const LIMITED_COLOUR = '#7048e8';
export const THREAT_LOOK = { colour: '#e8590c', width: 5, dashes: [0.6, 0.9] };
export const [WATER, LAND] = ['#d6e6ee', '#f6f4ee'];
export const FONT = ['system-ui', 'sans-serif'];
const [INK, CHOSEN_COLOUR] = ['#17252f', '#ffd54a'];

/** The lowest layer that a user's map file lies under. */
export const ABOVE_GROUND = 'areas-fill';

/** Roads by rank, from the main ones down to tracks. */
export const ROAD_LOOKS = [
  { name: 'Main road', colour: '#d3a75e', width: 2.2 },
  { name: 'Secondary road', colour: '#c4b58c', width: 1.5 },
  { name: 'Minor road', colour: '#bfbcb2', width: 0.9 },
  { name: 'Track', colour: '#ab9679', width: 0.9, dashes: [3, 2] },
  { name: 'Ferry', colour: '#6d9fc6', width: 1, dashes: [4, 3] },
];

/** A blank image under each marker, which labels keep clear of. */
export const MARKER_ROOM = { id: 'marker-room', width: 14, height: 14 };

const SOURCES = [
  'base',
  'towns',
  'areas',
  'threats',
  'roads',
  'road-states',
  'links',
  'traffic',
  'chosen',
  'labels',
  'sketch',
] as const;
export type Source = (typeof SOURCES)[number];

const is = (property: string, value: string | number): ExpressionSpecification => ['==', ['get', property], value];

const isArea: ExpressionSpecification = ['==', ['geometry-type'], 'Polygon'];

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
  // Close up, these lines are kilometres off.
  maxzoom: 9.5,
  paint: { 'line-color': colour, 'line-width': 0.8 },
});

const roadLayer = ({ colour, width, dashes }: (typeof ROAD_LOOKS)[number], rank: number): LayerSpecification => ({
  id: `roads-${rank}`,
  type: 'line',
  source: 'roads',
  filter: is('rank', rank),
  layout: { 'line-join': 'round', 'line-cap': dashes ? 'butt' : 'round' },
  paint: {
    'line-color': colour,
    'line-width': ['interpolate', ['linear'], ['zoom'], 7, 0.7 * width, 12, 1.5 * width, 16, 3.5 * width],
    ...(dashes && { 'line-dasharray': dashes }),
  },
});

const TOWNS: LayerSpecification[] = [
  {
    id: 'town-dots',
    type: 'circle',
    source: 'towns',
    minzoom: 8,
    paint: { 'circle-color': '#a3acb0', 'circle-radius': 1.8 },
  },
  {
    id: 'towns',
    type: 'symbol',
    source: 'towns',
    layout: {
      'text-field': ['get', 'name'],
      'text-font': FONT,
      'text-size': 11,
      'text-anchor': 'top',
      'text-offset': [0, 0.2],
      'text-padding': 14,
      'symbol-sort-key': ['get', 'rank'],
    },
    paint: { 'text-color': '#66737b', 'text-halo-color': LAND, 'text-halo-width': 1.2 },
  },
];

const closedArea = (source: Source): LayerSpecification[] => [
  {
    id: `${source}-fill`,
    type: 'fill',
    source,
    filter: isArea,
    paint: { 'fill-color': CLOSED_COLOUR, 'fill-opacity': 0.12 },
  },
  {
    id: `${source}-edge`,
    type: 'line',
    source,
    paint: { 'line-color': CLOSED_COLOUR, 'line-width': 1.5, 'line-dasharray': [3, 2] },
  },
];

// The likelier a closure, the stronger its mark.
const THREATS: LayerSpecification[] = [
  {
    id: 'threats-fill',
    type: 'fill',
    source: 'threats',
    filter: isArea,
    paint: { 'fill-color': THREAT_LOOK.colour, 'fill-opacity': ['+', 0.06, ['*', 0.12, ['get', 'chance']]] },
  },
  {
    id: 'threats',
    type: 'line',
    source: 'threats',
    paint: {
      'line-color': THREAT_LOOK.colour,
      'line-width': ['case', isArea, 1.5, 2 * THREAT_LOOK.width],
      'line-dasharray': THREAT_LOOK.dashes,
      'line-opacity': ['+', 0.3, ['*', 0.5, ['get', 'chance']]],
    },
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
  // `links` holds the network at rest, and `traffic` what is on it at the map's time.
  const linesOf = (source: Source) =>
    modes.map((mode, index): LayerSpecification => ({
      id: `${source}-${index}`,
      type: 'line',
      source,
      filter: is('mode', mode),
      layout: { 'line-join': 'round' },
      paint: {
        'line-color': ['case', ['has', 'closed'], CLOSED_COLOUR, modeStyle(mode, modes).colour],
        'line-dasharray': modeStyle(mode, modes).dashes,
        'line-width': ['coalesce', ['get', 'width'], 1.2],
        'line-opacity': ['coalesce', ['get', 'opacity'], 0.85],
      },
    }));
  // The built-in coast is too coarse for a town, so close up the sea pales, and roads do not seem to run through it.
  const sea: ExpressionSpecification = ['interpolate', ['linear'], ['zoom'], 10, WATER, 13, '#eef1ef'];
  return {
    version: 8,
    transition: { duration: 0 },
    sources: {
      ...Object.fromEntries(SOURCES.map((name) => [name, empty])),
      ...(tiles && { tiles: { type: 'raster', tiles: [tiles], tileSize: 256 } }),
    },
    layers: [
      { id: 'water', type: 'background', paint: { 'background-color': schematic ? LAND : sea } },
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
        source: 'chosen',
        layout: { 'line-cap': 'round', 'line-join': 'round' },
        paint: { 'line-color': CHOSEN_COLOUR, 'line-width': 11 },
      },
      ...ROAD_LOOKS.map(roadLayer).reverse(),
      ...THREATS,
      ...linesOf('links'),
      ...linesOf('traffic'),
      ...linesOf('chosen'),
      {
        id: 'road-states',
        type: 'line',
        source: 'road-states',
        layout: { 'line-cap': 'round', 'line-join': 'round' },
        paint: { 'line-color': ['case', ['get', 'closed'], CLOSED_COLOUR, LIMITED_COLOUR], 'line-width': 4.5 },
      },
      ...TOWNS,
      ...closedArea('sketch'),
      { id: 'corners', type: 'circle', source: 'sketch', paint: { 'circle-color': CLOSED_COLOUR, 'circle-radius': 4 } },
      {
        id: 'labels',
        type: 'symbol',
        source: 'labels',
        layout: {
          'text-field': ['get', 'label'],
          'text-font': FONT,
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
