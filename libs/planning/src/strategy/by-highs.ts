import { type Budget, loadHighs } from '#optimize';
import type { Shipment } from '../network/types.js';
import { weigh } from '../objective/ranking.js';
import { isProven, PROVEN_GAP } from '../objective/standing.js';
import type { Booking } from '../solution/dispatch.js';
import { bookWithin } from '../solution/fitting.js';
import { ExactModel } from '../solvers/exact/exact-model.js';
import type { Scope } from '../solvers/exact/formulation.js';
import { scopeOf } from '../solvers/exact/scopes.js';
import type { Search } from './search.js';

// About what the linear programme of the loads takes for each unit on each departure, up to so many of those.
const LOADS = { seconds: 2.2e-4, linearUpTo: 4000 };

/** The MILP of a scope that holds a best plan, started from the incumbent. Returns whether HiGHS got to the end. */
export async function solveExactly(search: Search, scope: Scope, budget: Budget): Promise<boolean> {
  const { solution, incumbent, ranking } = search;
  // Deadlines settle the first stage, and HiGHS's word on it only holds for the plans that meet them.
  const prove = (bounds: readonly number[]) => incumbent.prove(scope.deadlines ? bounds.with(0, 0) : bounds);
  const { shipments, bounds } = new ExactModel(ranking, scope).solve(await loadHighs(), {
    budget,
    start: { shipments: incumbent.bookings, measures: incumbent.measures },
    relativeGap: PROVEN_GAP / 2,
    highsOptions: { random_seed: search.random.below(2 ** 30) },
    onSolution: (found, proven) => {
      prove(proven);
      search.offer(found);
    },
  });
  if (shipments) search.offer(shipments);
  else incumbent.restore();
  if (bounds.length) prove(bounds);
  // The optimum is in the solution, also where its gain is too small to pay for changing the previous plan.
  const values = ranking.stages.map((weights) => weigh(weights, solution.measures));
  return solution.valid && isProven({ values, bounds });
}

/** About how long `setLoads` takes for a plan like the one in the solution. */
export function loadSeconds(search: Search): number {
  const loads = search.solution.dispatchesOn.flat().length * search.ranking.network.unitCount;
  return search.uses('highs-loads')
    ? LOADS.seconds * loads * Math.max(1, Math.sqrt(loads / LOADS.linearUpTo))
    : Infinity;
}

/** Has HiGHS set the loads for the vehicles of a plan, by a linear programme. They are then rounded and completed. */
export async function setLoads(search: Search, plan: readonly Booking[], budget: Budget): Promise<void> {
  const { solution, ranking } = search;
  const { network } = ranking;
  const legs = plan.flatMap((booking) => booking.legs);
  const mostVehicles = new Map(legs.map((leg) => [network.keyOf(leg), leg.vehicles]));
  const scope = scopeOf(network, legs);
  const model = new ExactModel(ranking, {
    ...scope,
    mostVehicles: scope.departures.map((one) => mostVehicles.get(network.keyOf(one)) ?? 0),
  });
  const found = model.loadsForAllVehicles(await loadHighs(), budget);
  if (!found) return;
  solution.replaceWith([]);
  const urgency = ({ lot }: Shipment) => (lot.landed ? -1 : 0);
  const shipments = found.toSorted((a, b) => urgency(a) - urgency(b) || a.at - b.at);
  for (const shipment of shipments) bookWithin(solution, shipment, Math.floor(shipment.quantity + 1e-6), mostVehicles);
  const rest = ({ quantity }: Shipment) => (quantity + 1e-6) % 1;
  for (const shipment of shipments.filter((one) => rest(one) > 1e-3).sort((a, b) => rest(b) - rest(a)))
    bookWithin(solution, shipment, 1, mostVehicles);
  search.offer(solution.bookings.slice());
}
