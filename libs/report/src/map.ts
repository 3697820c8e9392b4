import { baseMap } from './base-map.js';
import { labels, type Spot } from './labels.js';
import { html, type Markup } from './markup.js';
import { legend, type Palette } from './palette.js';

const MARKERS = {
  dot: html`<circle r="3.5" fill="#1c2430" stroke="#fff" />`,
  square: html`<rect x="-5" y="-5" width="10" height="10" fill="#1c2430" stroke="#fff" />`,
  hollow: html`<rect x="-4.5" y="-4.5" width="9" height="9" fill="#fff" stroke="#56606e" stroke-width="1.5" />`,
  alert: html`<path d="M0 -7L7 5H-7Z" fill="#b00020" stroke="#fff" />`,
};
export type Marker = keyof typeof MARKERS;

export interface MapPoint {
  lon: number;
  lat: number;
  label: string;
  marker: Marker;
  tip?: string;
  /** A disc behind the marker, in the colour of a kind, with a share of the largest one's area. */
  halo?: { kind: string; share: number };
}

export interface Stroke {
  from: MapPoint;
  to: MapPoint;
  /** Decides the colour. */
  kind: string;
  /** Decides the width. */
  amount: number;
  tip?: string;
  label?: string;
  /** Drawn behind the others, and without an arrow. */
  faint?: boolean;
}

/** A road as it really runs, in lines of `[lon, lat]`. */
export type RoadStroke = Omit<Stroke, 'from' | 'to'> & { lines: number[][][] };

export interface FlowMap {
  title: string;
  /** Where labels compete for room, the earlier place wins. */
  places: MapPoint[];
  strokes: Stroke[];
  roads?: RoadStroke[];
  /** Whose the roads are. */
  credit?: string;
  colourOf: Palette;
  meanings: Partial<Record<Marker, string>>;
}

const [WIDTH, HEIGHT] = [960, 620];
const [THINNEST, THICKEST] = [0.8, 9];
const [SMALLEST_HALO, LARGEST_HALO] = [7, 34];

export function flowMap({ title, places, strokes, roads = [], credit, colourOf, meanings }: FlowMap): Markup {
  const { project, land } = baseMap(
    [...places, ...roads.flatMap(({ lines }) => lines.map(([[lon, lat]]) => ({ lon, lat })))],
    WIDTH,
    HEIGHT,
  );
  const kinds = [
    ...new Set([...strokes, ...roads, ...places.flatMap(({ halo }) => halo ?? [])].map(({ kind }) => kind)),
  ];
  const largest = [...strokes, ...roads].reduce((most, { amount }) => Math.max(most, amount), 0) || 1;
  const widthOf = (amount: number) => THINNEST + (THICKEST - THINNEST) * (amount / largest);
  const inOrder = strokes.toSorted((a, b) => Number(!a.faint) - Number(!b.faint) || b.amount - a.amount);
  const named: Spot[] = [];
  const drawn = inOrder.map(({ from, to, kind, amount, tip, label, faint }) => {
    const [[x1, y1], [x2, y2]] = [project(from.lon, from.lat), project(to.lon, to.lat)];
    // Bending to the right, each kind by its own amount, keeps the two directions and parallel links apart.
    const bend = 0.07 + 0.06 * (kinds.indexOf(kind) % 4);
    const [x, y] = [(x1 + x2) / 2 - bend * (y2 - y1), (y1 + y2) / 2 + bend * (x2 - x1)];
    const width = widthOf(amount);
    const middle = { x: (x1 + 2 * x + x2) / 4, y: (y1 + 2 * y + y2) / 4 };
    if (label) named.push({ ...middle, label });
    const heading = (Math.atan2(y2 - y1, x2 - x1) * 180) / Math.PI;
    const arrow = html`<path
      d="M-1 -1L1.2 0L-1 1Z"
      transform="translate(${middle.x} ${middle.y}) rotate(${heading}) scale(${2.5 + 0.7 * width})"
    />`;
    return html`<g fill="${colourOf(kind)}" opacity="0.75"
      ><title>${tip ?? kind}</title
      ><path
        d="M${x1} ${y1}Q${x} ${y} ${x2} ${y2}"
        fill="none"
        stroke="${colourOf(kind)}"
        stroke-width="${width}"
      />${!faint && Math.hypot(x2 - x1, y2 - y1) > 30 && arrow}</g
    >`;
  });
  // Short ones last, so that a bridge shows on its road.
  const drawnRoads = roads
    .toSorted((a, b) => Number(!a.faint) - Number(!b.faint) || b.lines.length - a.lines.length)
    .map(({ lines, kind, amount, tip, label }) => {
      const projected = lines.map((line) => line.map(([lon, lat]) => project(lon, lat)));
      const [[x, y]] = projected[projected.length >> 1];
      if (label) named.push({ x, y, label });
      const path = projected.map(
        (line) => `M${line.map((point) => point.map((one) => one.toFixed(1)).join(' ')).join('L')}`,
      );
      return html`<path
        d="${path.join('')}"
        fill="none"
        stroke="${colourOf(kind)}"
        stroke-width="${1 + widthOf(amount)}"
        stroke-linecap="round"
        stroke-linejoin="round"
        ><title>${tip ?? kind}</title></path
      >`;
    });
  const spots = places.map((place) => {
    const [x, y] = project(place.lon, place.lat);
    return { ...place, x, y };
  });
  const halos = spots.map(({ x, y, halo, label, tip = label }) => {
    if (!halo) return false;
    const radius = Math.max(SMALLEST_HALO, LARGEST_HALO * Math.sqrt(halo.share));
    return html`<circle cx="${x}" cy="${y}" r="${radius}" fill="${colourOf(halo.kind)}" opacity="0.5"
      ><title>${tip}</title></circle
    >`;
  });
  const markers = spots
    .toReversed()
    .map(
      ({ x, y, marker, label, tip = label }) =>
        html`<g transform="translate(${x} ${y})"><title>${tip}</title>${MARKERS[marker]}</g>`,
    );
  const key = [
    ...kinds.map((kind) => ({
      label: kind,
      symbol: html`<path d="M-10 0H10" stroke="${colourOf(kind)}" stroke-width="4" />`,
    })),
    ...[...new Set(places.map(({ marker }) => marker))].flatMap((marker) =>
      meanings[marker] ? { label: meanings[marker], symbol: MARKERS[marker] } : [],
    ),
  ];
  return html`<figure>
    <svg viewBox="0 0 ${WIDTH} ${HEIGHT}" role="img" aria-label="${title}">
      <rect width="${WIDTH}" height="${HEIGHT}" fill="#e2edf5" />
      ${land}${drawnRoads}${drawn}${halos}${markers}${labels([...named, ...spots], WIDTH, HEIGHT)}
      <text x="${WIDTH - 6}" y="${HEIGHT - 6}" text-anchor="end" font-size="10" fill="#56606e">
        ${credit && roads.length > 0 && `Roads ${credit}. `}Outlines: Natural Earth
      </text>
    </svg>
    ${legend(key)}
  </figure>`;
}
