import { scaleLinear } from 'd3-scale';
import { html, type Markup } from './markup.js';

export interface Axis {
  title: string;
  /** The axis covers at least these. */
  values: number[];
  /** Names for the positions 0, 1, 2 and so on, in place of numbers. */
  categories?: string[];
  percent?: boolean;
}

export interface Frame {
  x: (value: number) => number;
  y: (value: number) => number;
  /** The whole picture, with the grid and the titles around what is drawn. */
  around: (drawn: Markup) => Markup;
}

function scaled({ values, categories, percent }: Axis, range: [number, number], room: number) {
  const least = values.reduce((a, b) => Math.min(a, b), Infinity);
  const most = values.reduce((a, b) => Math.max(a, b), -Infinity);
  const margin = categories ? 0.4 : 0.04 * (most - least || Math.abs(most) || 1);
  const at = scaleLinear([least - margin, most + margin], range);
  if (categories) return { at, ticks: categories.map((text, position) => ({ at: at(position), text })) };
  const count = Math.max(3, Math.min(6, Math.round(room / 60)));
  const format = at.tickFormat(count, percent ? '%' : Math.abs(most) >= (room < 300 ? 1e4 : 1e7) ? 's' : ',f');
  // Money runs in billions, and not in gigas.
  const textOf = (value: number) => (value ? format(value).replace('G', 'bn') : percent ? '0%' : '0');
  return { at, ticks: at.ticks(count).map((value) => ({ at: at(value), text: textOf(value) })) };
}

export function frame(width: number, height: number, across: Axis, up: Axis): Frame {
  const plot = { left: width < 600 ? 66 : 90, right: width - (width < 600 ? 10 : 30), top: 15, bottom: height - 50 };
  const x = scaled(across, [plot.left, plot.right], plot.right - plot.left);
  const y = scaled(up, [plot.bottom, plot.top], plot.bottom - plot.top);
  const rule = (course: Markup, left: number, top: number, anchor: string, text: string) =>
    html`<path d="${course}" stroke="#e3e7ed" /><text x="${left}" y="${top}" text-anchor="${anchor}">${text}</text>`;
  const grid = [
    x.ticks.map(({ at, text }) => rule(html`M${at} ${plot.top}V${plot.bottom}`, at, plot.bottom + 18, 'middle', text)),
    y.ticks.map(({ at, text }) => rule(html`M${plot.left} ${at}H${plot.right}`, plot.left - 8, at + 4, 'end', text)),
  ];
  const around = (drawn: Markup) =>
    html`<svg viewBox="0 0 ${width} ${height}" role="img" aria-label="${up.title} against ${across.title}">
      <g fill="#56606e">${grid}</g>
      <g text-anchor="middle" font-weight="600">
        <text x="${(plot.left + plot.right) / 2}" y="${height - 8}">${across.title}</text>
        <text transform="translate(14 ${(plot.top + plot.bottom) / 2}) rotate(-90)">${up.title}</text>
      </g>
      ${drawn}
    </svg>`;
  return { x: x.at, y: y.at, around };
}
