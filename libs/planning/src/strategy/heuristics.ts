import type { Budget } from '#optimize';
import { aggregate } from '../aggregation/aggregate.js';
import type { Network } from '../network/network.js';
import type { Flows } from '../network/types.js';
import { Ranking } from '../objective/ranking.js';
import { isSettled } from '../objective/standing.js';
import type { Booking } from '../solution/dispatch.js';
import { flowsOf } from '../solution/flows.js';
import { boundByFlows, planByFlows } from './by-flows.js';
import { loadSeconds, recombine, setLoads } from './by-highs.js';
import { type Grid, gridFor, isExact } from './grid.js';
import { Search } from './search.js';

/** How a plan is begun. Each way is far better than the others on some kinds of case. */
export type Start =
  { by: 'insertion' } | { by: 'flows'; grid: Grid; force: number } | { by: 'aggregation'; merged: Network };

// A search of this many rounds for each shipment is one that more would add little to.
const ROUNDS_PER_SHIPMENT = 200;
// A plan of this few shipments is searched many times over, and the results are recombined.
const FEW_SHIPMENTS = 150;
const [SEARCHES_PER_RECOMBINATION, SHORTEST_HIGHS_SECONDS] = [4, 0.25];
// The starting temperature for a plan that is good already, as a share of the usual.
const REFINING_HEAT = 0.3;
// In multiples of the relaxation's time: what the annealing needs at least, and what lets it beat insertion anywhere.
const ANNEALING = { least: 1.5, ample: 12 };
// With more kinds of unit than this, a short annealing is worse than insertion.
const FEW_UNITS = 6;
// How many claims each merged one must stand for, under an order.
const MERGING_IN_ORDER = 6;
const COMPILING_SECONDS = 0.25;
const NOTHING: Flows = { loads: new Map(), opened: new Map() };
const OVERTIME_SHARE = 0.7;

/** The start for each of two threads. The second has none where the first needs both cores, one for the compiler. */
export function startsFor(search: Search, budget: Budget): [Start, Start?] {
  const { network, stages } = search.ranking;
  const grid = search.uses('flow-annealing') ? gridFor(network) : undefined;
  const merged = search.uses('aggregation') ? aggregate(network) : undefined;
  const isAmple = grid && ANNEALING.ample * grid.seconds < budget.secondsLeft;
  const second: Start = isAmple ? { by: 'flows', grid, force: 0.4 } : { by: 'insertion' };
  // Under an order the first stage turns on exactly the details that merging loses.
  const mergesEnough =
    merged && (stages.length === 1 || MERGING_IN_ORDER * merged.claims.length < network.claims.length);
  if (merged && !mergesEnough) return [{ by: 'insertion' }, second];
  if (merged) return [{ by: 'aggregation', merged }, second];
  const isInReach =
    grid && network.unitCount <= FEW_UNITS && grid.seconds < OVERTIME_SHARE * search.options.overtime.secondsLeft;
  if (!isAmple && !isInReach) return [second, second];
  const first: Start = { by: 'flows', grid, force: 1 };
  if (!isAmple) return [first];
  return [
    first,
    network.unitCount <= FEW_UNITS && network.claims.length > FEW_SHIPMENTS ? second : { by: 'insertion' },
  ];
}

/** Plans from nothing. `patience` is how many searches of a small plan may pass without a gain. */
export async function planAfresh(search: Search, budget: Budget, start: Start, patience: number): Promise<void> {
  if (start.by === 'aggregation') await startFromAggregate(search, start.merged, budget);
  else if (start.by === 'flows') startFromFlows(search, budget, start);
  else startFromInsertion(search, budget);
  if (reloads(search, budget.secondsLeft)) await setLoads(search, search.incumbent.bookings, budget.share(0.8));
  if (search.solution.bookings.length <= FEW_SHIPMENTS) await restartAndRecombine(search, budget, patience);
  else refine(search, budget);
}

function startFromFlows(search: Search, budget: Budget, { grid, force }: { grid: Grid; force: number }): void {
  const { network, stages } = search.ranking;
  // Ruin and recreate has little to add, unless the annealing has worked on a coarser grid or by gentler weights, or
  // cannot see how small loads pack.
  const isRough = grid.step > 1 || stages.length > 1 || network.lanes.some(({ rig }) => !rig.unitsPerHold);
  const isAmple = ANNEALING.ample * grid.seconds < budget.secondsLeft;
  const own = budget.share(isRough && isAmple ? 0.72 : 0.97);
  // However short the limit, a rough plan from the relaxation is sooner made than a greedy one, and far better.
  const shortest = search.options.overtime.share(
    OVERTIME_SHARE,
    (budget.timed ? COMPILING_SECONDS : 0) + ANNEALING.least * grid.seconds,
  );
  planByFlows(search, shortest.secondsLeft > own.secondsLeft ? shortest : own, { grid, force, from: NOTHING });
  search.incumbent.restore();
}

function startFromInsertion(search: Search, budget: Budget): void {
  const trial = budget.share(0.05);
  if (!search.isSound) search.construct('soonest');
  if (!trial.exhausted) search.construct('densest');
  search.incumbent.restore();
  const share = reloads(search, 0.3 * budget.secondsLeft) ? 0.65 : 0.95;
  search.improve(budget.share(share), { heat: 1, rounds: roundsFor(search), softens: softens(search) });
}

/** Plans the merged items, and has HiGHS load the real ones on those vehicles. */
async function startFromAggregate(search: Search, merged: Network, budget: Budget): Promise<void> {
  search.construct('soonest');
  if (loadSeconds(search, search.solution.dispatchesOn.flat().length) > 0.3 * budget.secondsLeft)
    return startFromInsertion(search, budget);
  const coarse = new Search(new Ranking(merged, search.ranking.objective), { ...search.options, onBetter: undefined });
  const share = budget.share(0.5);
  const grid = search.uses('flow-annealing') ? gridFor(merged) : undefined;
  if (grid?.step === 1 && 0.7 * ANNEALING.ample * grid.seconds < share.secondsLeft)
    startFromFlows(coarse, share, { grid, force: 1 });
  else startFromInsertion(coarse, share);
  refine(coarse, share);
  await setLoads(search, coarse.incumbent.bookings, budget.share(0.8));
}

/** The least lateness takes exchanges across the whole plan, which a linear programme finds and a local search does not. */
function reloads(search: Search, seconds: number): boolean {
  return softens(search) && loadSeconds(search, search.solution.dispatchesOn.flat().length) < 0.45 * seconds;
}

function refine(search: Search, budget: Budget): void {
  search.improve(budget, { heat: REFINING_HEAT, rounds: roundsFor(search), softens: softens(search) });
}

async function restartAndRecombine(search: Search, budget: Budget, patience: number): Promise<void> {
  const { incumbent, random } = search;
  const plans: (readonly Booking[])[] = [];
  for (let fruitless = 0; fruitless < patience && !incumbent.proven && !budget.exhausted; fruitless++) {
    const before = incumbent.measures;
    const heat = Math.exp(3 * random.fraction());
    plans.push(
      search.improve(budget, {
        heat,
        rounds: roundsFor(search) / 2,
        softens: random.below(2) === 0 && softens(search),
      }),
    );
    if (plans.length % SEARCHES_PER_RECOMBINATION === 0 && budget.secondsLeft > SHORTEST_HIGHS_SECONDS)
      await recombine(search, plans.slice(-2 * SEARCHES_PER_RECOMBINATION), budget.share(0.5, 0.1 * plans.length));
    incumbent.restore();
    if (search.ranking.compare(incumbent.measures, before) < 0) fruitless = -1;
  }
}

const REVISION = { roundsPerShipment: 20, seconds: 0.5, polishSeconds: 0.05 };

/** Improves the previous plan, once its gaps are filled: briefly, or for as long as the budget lasts. */
export function revise(search: Search, budget: Budget, thorough: boolean): void {
  const { ranking, incumbent, solution } = search;
  const { network } = ranking;
  const grid = search.uses('flow-annealing') && network.unitCount <= FEW_UNITS ? gridFor(network) : undefined;
  const anneals =
    grid?.step === 1 && ANNEALING.least * grid.seconds < budget.secondsLeft && (thorough || !aggregate(network));
  const from = thorough ? flowsOf(network, incumbent.bookings) : undefined;
  if (anneals)
    planByFlows(search, budget.share(0.7, thorough ? Infinity : REVISION.seconds + grid.seconds / 3), {
      grid,
      force: 1,
      from,
      brief: !thorough,
    });
  incumbent.restore();
  if (thorough) return void search.improve(budget, { heat: 1, rounds: roundsFor(search), softens: false });
  const rounds = REVISION.roundsPerShipment * (solution.bookings.length + 10);
  search.improve(budget.share(1, anneals ? REVISION.polishSeconds : REVISION.seconds), {
    heat: 0.3,
    rounds,
    softens: false,
    focuses: true,
  });
}

const BOUNDING_SHARE = 0.16;
// The later stages of an order have their best bounds at far lower factors on the earlier ones than a search needs.
const BOUNDING_FACTOR = 0.02;

/** Solves the relaxations that bound each stage, but for the one that the start solves anyway. */
export function boundStages(search: Search, budget: Budget, start: Start): void {
  const { stages, gentleFactors } = search.ranking;
  const isSolvedAnyway = start.by === 'flows' && isExact(start.grid, search.ranking.network);
  const share = budget.share(BOUNDING_SHARE);
  for (let last = 0; last < stages.length - Number(isSolvedAnyway); last++) {
    const factors = gentleFactors.map((factor, stage) =>
      stage < last ? (BOUNDING_FACTOR * factor) / gentleFactors[last] : Number(stage === last),
    );
    if (!isSettled(search.incumbent.standing, last)) boundByFlows(search, share.share(1), factors);
  }
}

const roundsFor = ({ solution }: Search) => ROUNDS_PER_SHIPMENT * (solution.bookings.length + 10);

/** There is nothing to gain from trading the first stage of an order once it has met its bound. */
const softens = ({ ranking, incumbent }: Search) => ranking.stages.length > 1 && !isSettled(incumbent.standing, 0);
