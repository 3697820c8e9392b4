import type { RangedMethod } from './programmes.js';

/** The level that a goal's measure must not pass, and what counts as missing it by one whole. */
export interface Floor {
  measure: string;
  level: number;
  span: number;
}

/** `additive` puts a floor under every goal, and `max-min` only under those whose two ends meet. */
export function floorsOf({ method, goals }: Extract<RangedMethod, { method: 'max-min' | 'additive' }>): Floor[] {
  return goals
    .filter(({ best, worst }) => method === 'additive' || best === worst)
    .map(({ measure, best, worst, atLeast }) => ({
      measure,
      level: worst - atLeast * (worst - best),
      span: Math.abs(worst - best) || Math.max(1, Math.abs(worst)),
    }));
}
