import type { Scenario } from '#domain';
import { type Content, curves, section, type Sheet } from '#report';

export interface Table {
  header: string[];
  rows: (string | number | boolean | undefined)[][];
}

/** One kind of findings in each of its forms. */
export interface Layout {
  /** The short tables that a terminal shows, and that the page starts with. */
  summary: Sheet[];
  /** The rest of the page. */
  details: (scenario: Scenario) => Content;
  /** One flat table of unrounded figures. */
  table: Table;
}

/** Each alternative's values by period, as steps. Jagged ones would hide each other, and are drawn `apart`. */
export function overTime(
  title: string,
  { time }: Scenario,
  up: { title: string; percent?: boolean },
  lines: { name: string; values: number[] }[],
  { apart = false } = {},
): Content {
  const hours = time.periodMinutes / 60;
  const drawn = lines.map(({ name, values }) => {
    return { name, points: [...values, ...values.slice(-1)].map((y, period) => ({ x: period * hours, y })) };
  });
  const across = { title: apart ? 'Hours' : `Hours from ${time.start}` };
  const panels = apart ? drawn.map((curve) => ({ title: curve.name, curves: [curve] })) : [{ curves: drawn }];
  return section(title, curves({ across, up, steps: true, panels, oneScale: true }));
}

export const SERVED = { title: 'Served, of what is due', percent: true };
