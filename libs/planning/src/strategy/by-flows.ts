import type { Budget } from '#optimize';
import type { Network } from '../network/network.js';
import { arrivalOf, type Flows, type Shipment } from '../network/types.js';
import { load } from '../solution/fitting.js';
import { shipmentsOf } from '../solution/flows.js';
import { anneal, type CoolingSchedule } from '../solvers/flow/annealing/anneal.js';
import { FlowSolution } from '../solvers/flow/annealing/flow-solution.js';
import { flowsIn, loadFlows } from '../solvers/flow/annealing/transfer.js';
import { relax, startFrom } from '../solvers/flow/relaxed-start.js';
import { TimeSpaceNetwork } from '../solvers/flow/time-space.js';
import { shiftLeft } from '../solvers/lns/rescheduling.js';
import { type Grid, isExact } from './grid.js';
import type { Search } from './search.js';

// The most that each step may take of the time that is left.
const RELAXING_SHARE = 0.3;

const BOOKING_SHARE = 0.33;
// The share of its time after which the relaxation has found most of its paths.
const FIRST_PATHS = 0.7;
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
  // Until the relaxation has found its paths, nothing else is worth the time.
  const needed = (FIRST_PATHS * layout.seconds) / budget.secondsLeft;
  const { relaxation, cut } = relax(grid, budget, budget.share(Math.min(0.6, Math.max(RELAXING_SHARE, needed))), from);
  if (isExact(layout, ranking.network)) incumbent.proveCut(cut);
  if (incumbent.proven) return;
  const { costs, flows, isRevision } = startFrom(relaxation, force, budget.share(BOOKING_SHARE));
  // An annealing that is much shorter than the first will not beat it.
  for (let shortest = 0, fruitless = 0; fruitless < 3 && !incumbent.proven; fruitless++) {
    const [given, before] = [budget.secondsLeft, incumbent.measures];
    const state = new FlowSolution(costs);
    loadFlows(state, flows);
    const annealed = budget.exhausted
      ? flowsIn(state)
      : anneal(state, random, budget.share(0.96), scheduleFor(state.loaded.length, isRevision && !!brief));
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
