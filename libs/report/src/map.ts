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

export interface Place {
  lon: number;
  lat: number;
  label: string;
  marker: Marker;
  tip?: string;
  /** A disc behind the marker, in the colour of a kind, with a share of the largest one's area. */
  halo?: { kind: string; share: number };
}

export interface Stroke {
  from: Place;
  to: Place;
  /** Decides the colour. */
  kind: string;
  /** Decides the width. */
  amount: number;
  tip?: string;
  label?: string;
  /** Drawn behind the others, and without an arrow. */
  faint?: boolean;
}

export interface FlowMap {
  title: string;
  /** Where labels compete for room, the earlier place wins. */
  places: Place[];
  strokes: Stroke[];
  colourOf: Palette;
  meanings: Partial<Record<Marker, string>>;
}

const [WIDTH, HEIGHT] = [960, 620];
const [THINNEST, THICKEST] = [0.8, 9];
const [SMALLEST_HALO, LARGEST_HALO] = [7, 34];

export function flowMap({ title, places, strokes, colourOf, meanings }: FlowMap): Markup {
  const { project, land } = baseMap(places, WIDTH, HEIGHT);
  const kinds = [...new Set([...strokes, ...places.flatMap(({ halo }) => halo ?? [])].map(({ kind }) => kind))];
  const largest = strokes.reduce((most, { amount }) => Math.max(most, amount), 0) || 1;
  const inOrder = strokes.toSorted((a, b) => Number(!a.faint) - Number(!b.faint) || b.amount - a.amount);
  const named: Spot[] = [];
  const drawn = inOrder.map(({ from, to, kind, amount, tip, label, faint }) => {
    const [[x1, y1], [x2, y2]] = [project(from.lon, from.lat), project(to.lon, to.lat)];
    // Bending to the right, each kind by its own amount, keeps the two directions and parallel links apart.
    const bend = 0.07 + 0.06 * (kinds.indexOf(kind) % 4);
    const [x, y] = [(x1 + x2) / 2 - bend * (y2 - y1), (y1 + y2) / 2 + bend * (x2 - x1)];
    const width = THINNEST + (THICKEST - THINNEST) * (amount / largest);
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
      ${land}${drawn}${halos}${markers}${labels([...named, ...spots], WIDTH, HEIGHT)}
      <text x="${WIDTH - 6}" y="${HEIGHT - 6}" text-anchor="end" font-size="10" fill="#56606e">
        Outlines: Natural Earth
      </text>
    </svg>
    ${legend(key)}
  </figure>`;
}
