import { frame } from './frame.js';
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

export function chart({ xTitle, yTitle, series }: Chart): Markup {
  const points = series.flatMap((one) => one.points);
  const [across, up] = [points.map((point) => point.x), points.map((point) => point.y)];
  const { x, y, around } = frame(WIDTH, HEIGHT, { title: xTitle, values: across }, { title: yTitle, values: up });
  const colourOf = paletteOf(series.map(({ name }) => name));
  const mark = ({ name, style }: Series) =>
    style === 'rings'
      ? html`<circle r="8" fill="none" stroke="${colourOf(name)}" stroke-width="2.5" />`
      : html`<circle r="4.5" fill="${colourOf(name)}" />`;
  const drawn = series.map((one) => {
    const course = one.points.flatMap((point) => [x(point.x), ',', y(point.y), ' ']);
    return [
      one.style === 'line' &&
        html`<polyline points="${course}" fill="none" stroke="${colourOf(one.name)}" stroke-dasharray="4 3" />`,
      one.points.map(
        (point) =>
          html`<g transform="translate(${x(point.x)} ${y(point.y)})"
            ><title>${point.tip ?? one.name}</title>${mark(one)}</g
          >`,
      ),
    ];
  });
  const spots = points.map((point) => ({ x: x(point.x), y: y(point.y), label: point.label }));
  return html`<figure>
    ${around(html`${drawn}${labels(spots, WIDTH, HEIGHT)}`)}
    ${series.length > 1 && legend(series.map((one) => ({ label: one.name, symbol: mark(one) })))}
  </figure>`;
}
