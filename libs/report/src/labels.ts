import { html, type Markup } from './markup.js';

export interface Spot {
  x: number;
  y: number;
  label?: string;
}

type Box = [left: number, top: number, right: number, bottom: number];

// The page's font is not known here, so widths are estimated.
const [LETTER_WIDTH, LINE_HEIGHT, CLEARANCE, MOST_LETTERS] = [7.2, 14, 7, 28];

const overlap = (a: Box, b: Box) => a[0] < b[2] && b[0] < a[2] && a[1] < b[3] && b[1] < a[3];

/** Puts each label, in their order, on a side of its spot where it covers nothing. One with no room is left out. */
export function labels(spots: Spot[], width: number, height: number): Markup[] {
  const taken = spots.map(({ x, y }): Box => [x - 4, y - 4, x + 4, y + 4]);
  return spots.flatMap(({ x, y, label }) => {
    if (!label) return [];
    const letters = [...label];
    const text = letters.length > MOST_LETTERS ? `${letters.slice(0, MOST_LETTERS - 1).join('')}…` : label;
    const length = Math.min(letters.length, MOST_LETTERS) * LETTER_WIDTH;
    const across = { start: x + CLEARANCE, end: x - CLEARANCE - length, middle: x - length / 2 };
    const rows = [y - LINE_HEIGHT / 2, y - LINE_HEIGHT - CLEARANCE + 2, y + CLEARANCE - 2];
    for (const top of rows) {
      for (const [anchor, left] of Object.entries(across)) {
        const box: Box = [left, top, left + length, top + LINE_HEIGHT];
        if (left < 0 || top < 0 || box[2] > width || box[3] > height || taken.some((other) => overlap(box, other)))
          continue;
        taken.push(box);
        const at = anchor === 'start' ? left : anchor === 'end' ? box[2] : x;
        return html`<text
          x="${at}"
          y="${top + 11}"
          text-anchor="${anchor}"
          stroke="#fff"
          stroke-width="3"
          stroke-linejoin="round"
          paint-order="stroke"
          >${text}</text
        >`;
      }
    }
    return [];
  });
}
