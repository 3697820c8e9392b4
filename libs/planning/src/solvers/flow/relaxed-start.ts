import { sumOf } from '#collections';
import type { Budget } from '#optimize';
import type { Flows } from '../../network/types.js';
import type { Cut } from '../../objective/standing.js';
import { ReducedCosts } from './annealing/reduced-costs.js';
import { bookLargeVehicles, largeArcs } from './large/book.js';
import { lagrangianBound, primeClaimPrices } from './relaxation/bound.js';
import { type Allowance, Relaxation } from './relaxation/relaxation.js';
import { type ArcFlows, arcFlowsOf, type TimeSpaceNetwork } from './time-space.js';

/** What the relaxation hands to the annealing. */
export interface RelaxedStart {
  costs: ReducedCosts;
  flows: ArcFlows;
  /** Whether the previous plan covers most of the work, so that a short annealing will do. */
  isRevision: boolean;
}

// A previous plan that moves less than this share of what is now needed is no longer a good start.
const LEAST_COVER = 0.7;
const [LEAST_ROUNDS, FIRST_ROUNDS] = [60, 90];
const ROUNDS_PER_STRETCH = 30;
const MOST_STRETCHES = 15;
// Among this few arcs the annealing can move a ship itself.
const FEW_ARCS = 1000;

/** Solves the relaxation as far as the budget goes. Its bound holds for the plans on its grid. */
export function relax(
  network: TimeSpaceNetwork,
  whole: Budget,
  { budget, grace }: Allowance,
  start: Flows = network.ranking.changes.previous,
): { relaxation: Relaxation; cut: Cut } {
  const relaxation = new Relaxation(network, whole, network.onGrid(start));
  primeClaimPrices(relaxation);
  relaxation.run(LEAST_ROUNDS, grace);
  relaxation.run(FIRST_ROUNDS - LEAST_ROUNDS, budget);
  let best = -Infinity;
  for (let stretches = isRevision(relaxation) ? 0 : MOST_STRETCHES; ; stretches--) {
    const bound = lagrangianBound(relaxation);
    best = Math.max(best, bound);
    // The more time is left, the smaller the gap that is worth closing.
    const tolerance = 0.05 * budget.progress * budget.progress + 5e-4;
    if (!stretches || budget.exhausted || bound > (1 - tolerance) * relaxation.value) break;
    relaxation.run(ROUNDS_PER_STRETCH, budget);
  }
  return { relaxation, cut: { factors: network.factors, bound: best } };
}

/** Decides the large vehicles in a solved relaxation. `force` is how hard their fractions are pressed together. */
export function startFrom(relaxation: Relaxation, force: number, allowance: Allowance): RelaxedStart {
  const { network, previous } = relaxation;
  const revises = isRevision(relaxation);
  const large = network.arcs.length > FEW_ARCS ? largeArcs(network) : [];
  if (large.length) bookLargeVehicles(relaxation, large, previous, force, allowance);
  const { booked } = relaxation.costs;
  let flows = arcFlowsOf(network, relaxation.shipments());
  if (revises) {
    const newlyBooked = [...flows.loads].filter(([arc]) => booked[arc.index] > 0 && !previous.loads.has(arc));
    flows = { loads: new Map([...previous.loads, ...newlyBooked]), opened: previous.opened };
  }
  return { costs: new ReducedCosts(relaxation), flows, isRevision: revises };
}

function isRevision(relaxation: Relaxation): boolean {
  const moved = sumOf(relaxation.previous.loads.values(), (load) => sumOf(load, Number));
  return moved > LEAST_COVER * sumOf(relaxation.shipments(), ({ route, quantity }) => quantity * route.arcs.length);
}
