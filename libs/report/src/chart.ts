import { scaleLinear } from 'd3-scale';
import { labels } from './labels.js';
import { html, type Markup } from './markup.js';
import { legend, paletteOf } from './palette.js';

export interface Series {
  name: string;
  points: { x: number; y: number; label?: string; tip?: string }[];
  /** Joined by a line, or drawn as rings that stand out. */
  style?: 'line' | 'rings';
}

export interface Chart {
  xTitle: string;
  yTitle: string;
  series: Series[];
}

const [WIDTH, HEIGHT] = [960, 420];
const PLOT = { left: 90, right: WIDTH - 30, top: 15, bottom: HEIGHT - 50 };

function axis(values: number[], range: [number, number]) {
  const [least, most] = [Math.min(...values), Math.max(...values)];
  const margin = 0.04 * (most - least || Math.abs(most) || 1);
  const scale = scaleLinear([least - margin, most + margin], range);
  const format = scale.tickFormat(6, Math.abs(most) >= 1e7 ? 's' : ',f');
  // Money runs in billions, and not in gigas.
  return {
    at: scale,
    ticks: scale.ticks(6).map((value) => ({ at: scale(value), text: format(value).replace('G', 'bn') })),
  };
}

export function chart({ xTitle, yTitle, series }: Chart): Markup {
  const points = series.flatMap((one) => one.points);
  const x = axis(
    points.map((point) => point.x),
    [PLOT.left, PLOT.right],
  );
  const y = axis(
    points.map((point) => point.y),
    [PLOT.bottom, PLOT.top],
  );
  const colourOf = paletteOf(series.map(({ name }) => name));
  const mark = ({ name, style }: Series) =>
    style === 'rings'
      ? html`<circle r="8" fill="none" stroke="${colourOf(name)}" stroke-width="2.5" />`
      : html`<circle r="4.5" fill="${colourOf(name)}" />`;
  const drawn = series.map((one) => {
    const course = one.points.flatMap((point) => [x.at(point.x), ',', y.at(point.y), ' ']);
    return [
      one.style === 'line' &&
        html`<polyline points="${course}" fill="none" stroke="${colourOf(one.name)}" stroke-dasharray="4 3" />`,
      one.points.map(
        (point) =>
          html`<g transform="translate(${x.at(point.x)} ${y.at(point.y)})"
            ><title>${point.tip ?? one.name}</title>${mark(one)}</g
          >`,
      ),
    ];
  });
  const grid = [
    x.ticks.map(
      ({ at, text }) =>
        html`<path d="M${at} ${PLOT.top}V${PLOT.bottom}" stroke="#e3e7ed" /><text
            x="${at}"
            y="${PLOT.bottom + 18}"
            text-anchor="middle"
            >${text}</text
          >`,
    ),
    y.ticks.map(
      ({ at, text }) =>
        html`<path d="M${PLOT.left} ${at}H${PLOT.right}" stroke="#e3e7ed" /><text
            x="${PLOT.left - 8}"
            y="${at + 4}"
            text-anchor="end"
            >${text}</text
          >`,
    ),
  ];
  const spots = points.map((point) => ({ x: x.at(point.x), y: y.at(point.y), label: point.label }));
  return html`<figure>
    <svg viewBox="0 0 ${WIDTH} ${HEIGHT}" role="img" aria-label="${yTitle} against ${xTitle}">
      <g fill="#56606e">${grid}</g>
      <g text-anchor="middle" font-weight="600">
        <text x="${(PLOT.left + PLOT.right) / 2}" y="${HEIGHT - 8}">${xTitle}</text>
        <text transform="translate(14 ${(PLOT.top + PLOT.bottom) / 2}) rotate(-90)">${yTitle}</text>
      </g>
      ${drawn}${labels(spots, WIDTH, HEIGHT)}
    </svg>
    ${series.length > 1 && legend(series.map((one) => ({ label: one.name, symbol: mark(one) })))}
  </figure>`;
}
