import { groupBy, medianOf, sumOf } from '#collections';
import type { Budget } from '#optimize';
import { aggregate } from '../aggregation/aggregate.js';
import type { Network } from '../network/network.js';
import { type Grid, gridFor, isAmple, isInReach } from './grid.js';
import type { Search } from './search.js';

/** How a plan is begun. Each way is far better than the others on some kinds of case. */
export type Start =
  { by: 'insertion' } | { by: 'flows'; grid: Grid; force: number } | { by: 'aggregation'; merged: Network };

export const INSERTION: Start = { by: 'insertion' };

// How many claims each merged one must stand for under an order, whose first stage turns on the details.
const MERGING_IN_ORDER = 6;
// With fewer claims than this, insertion is as good a second opinion as another annealing.
const FEW_CLAIMS = 150;
// The relaxation sends fractions of vehicles, so it says little where a consignment fills less of one than this.
const SMALL_LOAD = 0.5;
// How hard each thread presses fractions of large vehicles together. The first leaves fewer trips.
const FORCES = [1, 0.4];

/** The start for each of two threads. The second has none where the first needs both cores, one for the compiler. */
export function startsFor(search: Search, budget: Budget): [Start, Start?] {
  const { network, stages } = search.ranking;
  const grid = search.uses('flow-annealing') ? gridFor(network) : undefined;
  const merged = search.uses('aggregation') ? aggregate(network) : undefined;
  const flows = (thread: number): Start => (grid ? { by: 'flows', grid, force: FORCES[thread] } : INSERTION);
  const hasTime = !!grid && isAmple(grid, budget.secondsLeft);
  const suitsFlows = !!grid && isInReach(grid, network, search.options.overtime.secondsLeft) && !hasSmallLoads(network);
  if (merged) {
    const mergesEnough = stages.length === 1 || MERGING_IN_ORDER * merged.claims.length < network.claims.length;
    return [mergesEnough ? { by: 'aggregation', merged } : INSERTION, hasTime ? flows(1) : INSERTION];
  }
  if (hasTime) return [flows(0), suitsFlows && network.claims.length > FEW_CLAIMS ? flows(1) : INSERTION];
  return suitsFlows ? [flows(0)] : [INSERTION, INSERTION];
}

/** Whether what a node needs at one time usually fills little of the vehicles that come there. */
export function hasSmallLoads({ claims, sites, lanesInto }: Network): boolean {
  const sizes = [...groupBy(claims, ({ node, due }) => `${node} ${due}`).values()].map((own) =>
    sumOf(own, ({ node, demand, quantity }) => {
      const unit = sites[node].yields.findIndex((yields) => yields.some(({ need }) => need.item === demand.item));
      const items = sites[node].yields[unit]?.find(({ need }) => need.item === demand.item)?.items ?? Infinity;
      const shares = lanesInto[node].filter(({ rig }) => rig.carries(unit)).map(({ rig }) => rig.vehicleShare[unit]);
      return (quantity / items) * (sumOf(shares, Number) / shares.length || 0);
    }),
  );
  return (medianOf(sizes) ?? Infinity) < SMALL_LOAD;
}
