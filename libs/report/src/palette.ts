import { html, type Markup } from './markup.js';

// Okabe and Ito's colours, which stay apart for colour-blind readers.
const COLOURS = ['#0072b2', '#d55e00', '#009e73', '#cc79a7', '#e69f00', '#56b4e9', '#000000'];

export type Palette = (kind: string) => string;

/** Gives a kind, such as a mode, the same colour wherever it is shown. */
export function paletteOf(kinds: Iterable<string>): Palette {
  const known = [...new Set(kinds)];
  return (kind) => COLOURS[Math.max(0, known.indexOf(kind)) % COLOURS.length];
}

export function legend(entries: { label: string; symbol: Markup }[]): Markup {
  const items = entries.map(
    ({ label, symbol }) => html`<li><svg viewBox="-10 -10 20 20" aria-hidden="true">${symbol}</svg>${label}</li>`,
  );
  return html`<ul class="legend">
    ${items}
  </ul>`;
}
