import type { Budget } from '#optimize';
import type { Network } from '../network/network.js';
import type { Flows } from '../network/types.js';
import { Ranking } from '../objective/ranking.js';
import { isSettled } from '../objective/standing.js';

import { planByFlows } from './by-flows.js';
import { loadSeconds, setLoads } from './by-highs.js';
import { type Grid, gridFor, isAmple } from './grid.js';
import { Search } from './search.js';
import type { Start } from './starts.js';

// Each step's share of the time that is left when it begins.
const SHARES = {
  flows: { alone: 0.97, beforeRefining: 0.72 },
  secondConstruction: 0.05,
  insertion: { alone: 0.95, beforeLoads: 0.65 },
  merged: 0.5,
  /** What the loads' programme should be expected to take at most, and what it may take. */
  loads: { expected: 0.45, most: 0.8 },
};

// A plan of this few shipments is searched many times over.
const SMALL_PLAN = { shipments: 150, roundsPerShipment: 100 };
// The starting temperature for a plan that is good already, as a share of the usual.
const REFINING_HEAT = 0.3;
const NOTHING: Flows = { loads: new Map(), opened: new Map() };

/** Plans from nothing. `patience` is how many searches of a small plan may pass without a gain. */
export async function planAfresh(search: Search, budget: Budget, start: Start, patience: number): Promise<void> {
  if (start.by === 'aggregation') await startFromAggregate(search, start.merged, budget);
  else if (start.by === 'flows') startFromFlows(search, budget, start);
  else startFromInsertion(search, budget);
  if (reloads(search, budget.secondsLeft))
    await setLoads(search, search.incumbent.bookings, budget.share(SHARES.loads.most));
  if (search.solution.bookings.length <= SMALL_PLAN.shipments) searchRepeatedly(search, budget, patience);
  else refine(search, budget);
}

function startFromFlows(search: Search, budget: Budget, { grid, force }: { grid: Grid; force: number }): void {
  const { network, stages } = search.ranking;
  // Ruin and recreate has little to add, unless the annealing has worked on a coarser grid or by gentler weights, or
  // cannot see how small loads pack.
  const isRough = grid.step > 1 || stages.length > 1 || network.lanes.some(({ rig }) => !rig.unitsPerHold);

  const own = budget.share(
    isRough && isAmple(grid, budget.secondsLeft) ? SHARES.flows.beforeRefining : SHARES.flows.alone,
  );
  planByFlows(search, own, { grid, force, from: NOTHING });
  search.incumbent.restore();
}

function startFromInsertion(search: Search, budget: Budget): void {
  const trial = budget.share(SHARES.secondConstruction);
  if (!search.isSound) search.construct('soonest');
  if (!trial.exhausted) search.construct('densest');
  search.incumbent.restore();
  const { alone, beforeLoads } = SHARES.insertion;
  const share = reloads(search, (1 - beforeLoads) * budget.secondsLeft) ? beforeLoads : alone;
  search.improve(budget.share(share), { heat: 1, softens: softens(search) });
}

/** Plans the merged items, and has HiGHS load the real ones on those vehicles. */
async function startFromAggregate(search: Search, merged: Network, budget: Budget): Promise<void> {
  search.construct('soonest');
  if (loadSeconds(search) > SHARES.merged * SHARES.loads.most * budget.secondsLeft)
    return startFromInsertion(search, budget);
  const coarse = new Search(new Ranking(merged, search.ranking.objective), { ...search.options, onBetter: undefined });
  const share = budget.share(SHARES.merged);
  const grid = search.uses('flow-annealing') ? gridFor(merged) : undefined;
  // Merged items suit the annealing, so it needs less time than usual.
  if (grid?.step === 1 && isAmple(grid, 1.4 * share.secondsLeft)) startFromFlows(coarse, share, { grid, force: 1 });
  else startFromInsertion(coarse, share);
  refine(coarse, share);
  await setLoads(search, coarse.incumbent.bookings, budget.share(SHARES.loads.most));
}

/** The least lateness takes exchanges across the whole plan, which a linear programme finds and a local search does not. */
function reloads(search: Search, seconds: number): boolean {
  return softens(search) && loadSeconds(search) < SHARES.loads.expected * seconds;
}

function refine(search: Search, budget: Budget): void {
  search.improve(budget, { heat: REFINING_HEAT, softens: softens(search) });
}

function searchRepeatedly(search: Search, budget: Budget, patience: number): void {
  const { incumbent, random } = search;

  for (let fruitless = 0; fruitless < patience && !incumbent.proven && !budget.exhausted; fruitless++) {
    const before = incumbent.measures;
    // From the usual starting temperature up to twenty times that.
    const heat = Math.exp(3 * random.fraction());
    const rounds = SMALL_PLAN.roundsPerShipment * (incumbent.bookings.length + 10);
    search.improve(budget, { heat, rounds, softens: random.below(2) === 0 && softens(search) });
    if (search.ranking.compare(incumbent.measures, before) < 0) fruitless = -1;
  }
}

/** There is nothing to gain from trading the first stage of an order once it has met its bound. */
const softens = ({ ranking, incumbent }: Search) => ranking.stages.length > 1 && !isSettled(incumbent.standing, 0);
