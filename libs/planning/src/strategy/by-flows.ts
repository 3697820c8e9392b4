import type { Budget } from '#optimize';
import type { Network } from '../network/network.js';
import { arrivalOf, type Flows, type Shipment } from '../network/types.js';
import { load } from '../solution/fitting.js';
import { shipmentsOf } from '../solution/flows.js';
import { anneal, type CoolingSchedule } from '../solvers/flow/annealing/anneal.js';
import { FlowSolution } from '../solvers/flow/annealing/flow-solution.js';
import { loadFlows } from '../solvers/flow/annealing/transfer.js';
import { relax, startFrom } from '../solvers/flow/relaxed-start.js';
import { TimeSpaceNetwork } from '../solvers/flow/time-space.js';
import { shiftLeft } from '../solvers/lns/rescheduling.js';
import { type Grid, isExact } from './grid.js';
import type { Search } from './search.js';

// The most that each step may take of the time that is left.
const RELAXING_SHARE = 0.3;

const BOOKING_SHARE = 0.33;
// The rest of the overtime is for filling the plan's gaps.
const GRACE_SHARE = 0.8;
// The least annealing, as a share of the relaxation's time; and what its code needs in a new thread to reach its speed.
const [LEAST_ANNEALING, COMPILING_SECONDS] = [0.35, 0.08];
// Longer annealing than this, for each dispatch, gains less than starting again.
const ROUNDS_PER_DISPATCH = 15;
// A revision's rounds are as long as for a plan of so many dispatches: the moves go where the plan changes.
const REVISION = { rounds: 120, dispatches: 260 };
// A smaller plan is annealed many times over, and so can afford a higher starting temperature.
const SMALL_PLAN = { dispatches: 250, mostTemperature: 12 };

export interface FlowOptions {
  grid: Grid;
  /** How hard fractions of large vehicles are pressed together. */
  force: number;
  /** A plan to start from, in place of the previous one. */
  from?: Flows;
  /** Whether a short annealing will do, if the plan to start from covers most of the work. */
  brief?: boolean;
}

/** Solves the relaxation, decides the large vehicles, and anneals from there for as long as that gains. */
export function planByFlows(search: Search, whole: Budget, { grid: layout, force, from, brief }: FlowOptions): void {
  const { ranking, incumbent, random } = search;
  const budget = whole.share(1);
  const grid = new TimeSpaceNetwork(ranking, layout);
  // However short the limit, a rough plan from the relaxation is sooner made than a greedy one, and far better. But
  // each step needs some work to be of any use, so a first plan gets that much, on a slow or busy machine too.
  const grace = search.isSound ? budget : search.options.overtime.share(GRACE_SHARE);
  const { relaxation, cut } = relax(grid, budget, { budget: budget.share(RELAXING_SHARE), grace }, from);
  if (isExact(layout, ranking.network)) incumbent.proveCut(cut);
  if (incumbent.proven) return;
  const { costs, flows, isRevision } = startFrom(relaxation, force, { budget: budget.share(BOOKING_SHARE), grace });
  // An annealing that is much shorter than the first will not beat it.
  for (let shortest = 0, fruitless = 0; fruitless < 3 && !incumbent.proven; fruitless++) {
    const [given, before] = [budget.secondsLeft, incumbent.measures];
    const state = new FlowSolution(costs);
    loadFlows(state, flows);
    const [own, least] = [
      budget.share(0.96),
      grace.share(1, shortest ? 0 : LEAST_ANNEALING * layout.seconds + (budget.timed ? COMPILING_SECONDS : 0)),
    ];
    const time = least.secondsLeft > own.secondsLeft ? least : own;
    const annealed = anneal(state, random, time, scheduleFor(state.loaded.length, isRevision && !!brief));
    const shipments = shipmentsOf(ranking.network, grid.onClock(annealed));
    if (layout.step > 1) {
      load(
        search.solution,
        shipments.map((shipment) => openedOnArrival(ranking.network, shipment)),
      );
      incumbent.consider();
      shiftLeft(search.solution);
      search.complete();
    } else search.offer(shipments);
    shortest ||= (given - budget.secondsLeft) / 2;
    if (isRevision || budget.secondsLeft <= shortest) return;
    if (incumbent.measures !== before) fruitless = -1;
  }
}

/** On a coarse grid a unit waits for the next period of the grid, which it need not. */
function openedOnArrival({ sites }: Network, shipment: Shipment): Shipment {
  const { lot, legs, node, at } = shipment;
  const opening = sites[node].yields[lot.unit].flatMap(({ need }) => need.claims.map(({ earliest }) => earliest));
  const last = legs.at(-1);
  return { ...shipment, at: Math.max(last ? arrivalOf(last) : lot.from, ...opening.filter((period) => period <= at)) };
}

function scheduleFor(dispatches: number, isBrief: boolean): CoolingSchedule {
  const rounds = ROUNDS_PER_DISPATCH * (dispatches + 5);
  if (isBrief)
    return { rounds: Math.min(rounds, REVISION.rounds), longest: Math.min(2, REVISION.dispatches / dispatches) };
  return {
    rounds,
    startTemperature: Math.min(SMALL_PLAN.mostTemperature, Math.max(1, SMALL_PLAN.dispatches / dispatches)),
  };
}
