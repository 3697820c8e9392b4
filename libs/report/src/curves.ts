import { type Axis, frame } from './frame.js';
import { html, type Markup } from './markup.js';
import { legend, paletteOf } from './palette.js';

export interface Curve {
  name: string;
  points: { x: number; y: number }[];
  /** Single values beside the curve, such as those that it is the mean of. */
  dots?: { x: number; y: number; tip: string }[];
}

export interface Curves {
  across: Omit<Axis, 'values'>;
  up: Omit<Axis, 'values'>;
  /** Whether a value holds until the next one. */
  steps?: boolean;
  /** Without it, each panel has its own. */
  oneScale?: boolean;
  /** One chart takes the page's width; several stand side by side. */
  panels: { title?: string; curves: Curve[] }[];
}

// Curves often coincide, so each has its own dashes, and the first is the widest.
const DASHES = ['none', '9 4', '3 3', '12 3 2 3'];
// Sideways, in positions, so that the dots of two curves do not cover each other.
const DODGE = 0.14;

export function curves({ across, up, steps, oneScale, panels }: Curves): Markup {
  const names = [...new Set(panels.flatMap((panel) => panel.curves.map(({ name }) => name)))];
  const colourOf = paletteOf(names);
  const areApart = panels.length > 1 && panels.every((panel) => panel.curves.length === 1);
  const line = (name: string, course: Markup) => {
    const turn = names.indexOf(name);
    const [dashes, width] = areApart ? ['none', 1.6] : [DASHES[turn % DASHES.length], turn ? 2.2 : 3.5];
    return html`<path
      d="${course}"
      fill="none"
      stroke="${colourOf(name)}"
      stroke-width="${width}"
      stroke-dasharray="${dashes}"
      ><title>${name}</title></path
    >`;
  };
  const [width, height] = panels.length > 1 ? [320, 250] : [960, 340];
  const drawn = panels.map(({ title, curves: own }) => {
    const scaled = oneScale ? panels.flatMap((panel) => panel.curves) : own;
    const all = scaled.flatMap(({ points, dots = [] }) => [...points, ...dots]);
    const heights = [0, ...(up.percent ? [1] : []), ...all.map((point) => point.y)];
    const { x, y, around } = frame(
      width,
      height,
      { ...across, values: all.map((point) => point.x) },
      { ...up, values: heights.some(Boolean) ? heights : [0, 1] },
    );
    const marks = own.map(({ name, points, dots = [] }, turn) => {
      const aside = (DODGE * (2 * turn + 1 - own.length)) / own.length;
      const course = points.map((point, step) =>
        step && steps ? html`H${x(point.x)}V${y(point.y)}` : html`${step ? 'L' : 'M'}${x(point.x)} ${y(point.y)}`,
      );
      return [
        line(name, html`${course}`),
        dots.map(
          (dot) =>
            html`<circle cx="${x(dot.x + aside)}" cy="${y(dot.y)}" r="3" fill="${colourOf(name)}" opacity="0.6"
              ><title>${dot.tip}</title></circle
            >`,
        ),
      ];
    });
    return html`<figure>${title && html`<figcaption>${title}</figcaption>`}${around(html`${marks}`)}</figure>`;
  });
  const key =
    names.length > 1 &&
    !areApart &&
    legend(names.map((name) => ({ label: name, symbol: line(name, html`M-10 0H10`) })));
  return html`<div class="${panels.length > 1 ? 'panels' : 'chart'}">${drawn}</div>
    ${key}`;
}
