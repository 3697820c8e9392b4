import { sumOf } from '#collections';
import type { Network } from '../network/network.js';

/** A time-space grid for the relaxation and the annealing. */
export interface Grid {
  /** How many of the problem's periods make one of its own. */
  step: number;
  /** How many of the problem's periods it covers. */
  span: number;
  /** About how long the relaxation takes on it. */
  seconds: number;
}

// What solving the relaxation takes for each unit of a grid's size.
const RELAXING_SECONDS = 2.5e-6;
// A move of the annealing takes time for each period, so a finer clock is coarsened to about the second figure.
const PERIODS = { most: 128, coarsened: 60 };

// In multiples of the relaxation's time.
const ANNEALING = { least: 1.5, ample: 12 };
// The annealing's moves take time for each kind of unit.
const FEW_UNITS = 6;

export function gridWith(
  { departureCount, unitCount, claims, sites, periods }: Network,
  step: number,
  span = periods,
): Grid {
  const size = departureCount * (unitCount + 3) + (periods * (claims.length + sites.length * unitCount)) / 4;
  return { step, span, seconds: (RELAXING_SECONDS * size * span) / periods / step };
}

/** Whether a grid is the problem itself, so that its bounds hold. */
export const isExact = ({ step, span }: Pick<Grid, 'step' | 'span'>, { periods }: Network) =>
  step === 1 && span === periods;

/** Undefined where no grid is both small enough and true to the length of the trips. */
export function gridFor(network: Network): Grid | undefined {
  const { lanes, claims, lots } = network;
  if (network.periods <= PERIODS.most) return gridWith(network, 1);
  const travels = lanes.map(({ travel }) => travel).sort((a, b) => a - b);
  // Long after the last need and the last supply, what little is left to do is left to insertion.
  const lastNews = lots.reduce((last, { from }) => Math.max(last, from), claims.at(-1)?.due ?? 0);
  const periods = Math.min(network.periods, Math.ceil(1.5 * Math.max(0, lastNews)) + 2 * (travels.at(-1) ?? 1));
  if (periods <= PERIODS.most) return gridWith(network, 1, periods);
  const shortTrip = travels[lanes.length >> 2] ?? 1;
  const [least, usual] = [Math.ceil(periods / PERIODS.most), periods / PERIODS.coarsened];
  if (least > 1.5 * shortTrip) return undefined;
  // A step that the deadlines are multiples of loses nothing by rounding them.
  const dues = [...new Set(claims.map(({ due }) => Math.max(0, due)))].slice(0, 200);
  let [best, leastLoss] = [least, Infinity];
  for (let step = least; step <= Math.min(1.5 * usual, 2 * shortTrip); step++) {
    const loss = Math.abs(Math.log(step / usual)) + sumOf(dues, (due) => due % step) / step / dues.length;
    if (loss < leastLoss) [best, leastLoss] = [step, loss];
  }
  return gridWith(network, best, periods);
}

/** Whether so much time lets the annealing beat insertion on any kind of cargo. */
export const isAmple = (grid: Grid, seconds: number) => ANNEALING.ample * grid.seconds < seconds;

/** Whether even a short annealing beats insertion, and there is time for one. */
export const isInReach = (grid: Grid, { unitCount }: Network, seconds: number) =>
  unitCount <= FEW_UNITS && ANNEALING.least * grid.seconds < seconds;
