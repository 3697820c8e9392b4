import { sumOf } from '../collections.js';
import { type Counts, dot } from '../loading/hold.js';
import type { Network } from '../network/network.js';
import type { Arc } from '../network/types.js';
import type { Weights } from '../ranking.js';
import type { Flows } from './flows.js';

// The default price of a change, as a share of what the previous plan's mean dispatch adds to the score.
const SHARE_OF_A_DISPATCH = 0.1;
const HALF_LIFE_HOURS = 48;

/** The price of departing from the previous plan: so much for each dispatch that is added, altered or cancelled. */
export class Upheaval {
  total = 0;
  /** By arc: its previous load, if it had one. */
  readonly before: (Counts | undefined)[];
  /** By period of departure. */
  private readonly prices: Float64Array;
  /** By arc: in how many kinds of unit its load differs. */
  private readonly differences: Int32Array;

  constructor(
    { arcs, periods, periodHours, catalog }: Network,
    readonly previous: Flows,
    scoreWeights: Weights,
  ) {
    const { pricePerChange, halfLifeHours = HALF_LIFE_HOURS } = catalog.scenario.stability ?? {};
    const mean = sumOf(previous.loads, ([arc, load]) => scoreOf(arc, load, scoreWeights)) / previous.loads.size;
    // Where dispatches add nothing to the score, a token price still settles ties in favour of the previous plan.
    const price = previous.loads.size ? (pricePerChange ?? (SHARE_OF_A_DISPATCH * mean || 1e-3)) : 0;
    const decay = (period: number) => Math.exp((-Math.LN2 * period * periodHours) / halfLifeHours);
    this.prices = Float64Array.from({ length: periods }, (_, period) => price * decay(period));
    this.before = arcs.map((arc) => previous.loads.get(arc));
    this.differences = new Int32Array(arcs.length);
    for (const [arc, load] of previous.loads) {
      this.differences[arc.index] = load.filter(Boolean).length;
      this.total += this.priceOn(arc);
    }
  }

  priceOn({ depart }: Arc): number {
    return this.prices[depart];
  }

  /** What a change to an arc would add; nothing if it has been changed already. */
  priceToAlter(arc: Arc): number {
    return this.differences[arc.index] ? 0 : this.priceOn(arc);
  }

  /** How many of a unit an arc lacks of its previous load. */
  lacking({ index }: Arc, unit: number, count: number): number {
    return Math.max(0, (this.before[index]?.[unit] ?? 0) - count);
  }

  /** Notes that an arc's count of a unit goes from one number to another. */
  note(arc: Arc, unit: number, from: number, to: number): void {
    const previous = this.before[arc.index]?.[unit] ?? 0;
    const earlier = this.differences[arc.index];
    const later = (this.differences[arc.index] += Number(to !== previous) - Number(from !== previous));
    this.total += this.priceOn(arc) * (Math.sign(later) - Math.sign(earlier));
  }
}

function scoreOf({ rig, tariff }: Arc, load: Counts, weights: Weights): number {
  const { holds, vehicles } = rig.footprint(load, sumOf(load, Number));
  const cost = tariff.perDispatch + tariff.perVehicle * vehicles + tariff.perHold * holds + dot(load, tariff.perUnit);
  return weights.cost * cost + weights.co2Kg * tariff.co2PerVehicle * vehicles;
}
