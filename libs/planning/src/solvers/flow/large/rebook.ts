import { sumOf } from '#collections';
import type { Budget } from '#optimize';
import type { VehiclePool } from './vehicle-pool.js';
import type { Arc } from '../time-space.js';
import type { Relaxation } from '../relaxation/relaxation.js';
import { type Exchange, NOISE, possibleExchanges } from './exchanges.js';

// A trial takes longer in a larger plan, so its promise must be larger too.
const LEAST_PROMISE = 3e-4;
const ROUNDS_PER_LOOK = 12;
const MOST_LOOKS = 4;
const PATIENCE = 35;
// How much of what earlier promises fell short by is taken off later ones.
const CAUTION = 0.33;

/** Tries other trips for the large vehicles, the most promising first, and keeps those that lower the relaxation. */
export function rebook(relaxation: Relaxation, large: Arc[], pool: VehiclePool, budget: Budget): void {
  const { booked, vehicleCost } = relaxation.costs;
  const total = () => relaxation.value + sumOf(large, ({ index }) => booked[index] * vehicleCost[index]);
  const tried = new Set<string>();
  const doubts = new Map<Exchange['trip'], number>();
  /** How much of the promises did not come true, and for how much impact. */
  let [shortfalls, impacts] = [0, 0];
  let best = total();
  let exchanges = possibleExchanges(relaxation, large, pool);
  for (let fruitless = 0; fruitless < PATIENCE && !budget.exhausted; fruitless++) {
    const expected = ({ promise, impact, trip }: Exchange) =>
      promise - (doubts.get(trip) ?? 0) - (impacts ? (CAUTION * impact * shortfalls) / impacts : 0);
    const untried = exchanges.filter(({ key, promise }) => !tried.has(key) && promise > LEAST_PROMISE * best);
    if (!untried.length) return;
    const { off, on, key, trip, promise, impact } = untried.reduce((a, b) => (expected(b) > expected(a) ? b : a));
    tried.add(key);
    const changes = [...(off ? [{ arc: off, more: -1 }] : []), ...(on ? [{ arc: on, more: 1 }] : [])];
    const noise = NOISE * vehicleCost[changes[0].arc.index];
    const undo = relaxation.save();
    relaxation.book(changes.map(({ arc, more }) => [arc, booked[arc.index] + more]));
    let gain = 0;
    for (let look = 0; look < MOST_LOOKS && gain > (look > 1 ? noise : -0.2 * promise - noise); look++) {
      relaxation.run(ROUNDS_PER_LOOK, budget);
      gain = best - total();
    }
    shortfalls += Math.max(0, promise - gain);
    impacts += impact;
    if (gain > noise && !budget.exhausted) {
      [best, fruitless] = [best - gain, -1];
      for (const { arc, more } of changes) pool.send(arc, more);
      tried.add(`${on?.index} ${off?.index}`);
      exchanges = possibleExchanges(relaxation, large, pool);
    } else {
      undo();
      // Other trips for the same vehicle have been promised too much for the same reasons.
      doubts.set(trip, (doubts.get(trip) ?? 0) + CAUTION * (promise - gain));
    }
  }
}
