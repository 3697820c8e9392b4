import { groupBy } from '#collections';
import { type Dispatch, isRouted, type Link, type Scenario } from '#domain';
import type { Budget } from '#optimize';
import { Network } from '../network/network.js';
import { flowsIn } from '../network/previous-plan.js';
import type { Flows } from '../network/types.js';
import { Ranking } from '../objective/ranking.js';
import { type Draft, draftOf } from '../output/draft.js';
import { nameDispatches } from '../output/manifests.js';
import type { Problem } from '../problem.js';
import { planAfresh } from './afresh.js';
import { Search, type SearchOptions } from './search.js';
import { hasSmallLoads, startsFor } from './starts.js';

// With fewer claims than this, the search for tours has the time to find full loads by itself. It needs more time where
// shuttles share their dispatches.
const MANY_CLAIMS = { routed: 300, mixed: 40 };
// The share of the claims that shuttles must be able to reach.
const REACH = 0.6;

/**
 * A plan in which every tour goes to one place and back. The solvers for shuttles see the whole response at once, so
 * where there are many full loads this is a better start than insertion. Undefined where it is not worth the time.
 */
export async function planAsShuttles(
  routed: Network,
  options: SearchOptions,
  budget: Budget,
): Promise<{ dispatches: Dispatch[]; flows: Flows } | undefined> {
  const { problem, scenario } = routed.catalog;
  const isFresh =
    !problem.past.dispatches.length && !problem.previous.dispatches.length && !routed.fixed.requirements.length;
  const least = routed.lanes.every((lane) => lane.routed) ? MANY_CLAIMS.routed : MANY_CLAIMS.mixed;
  if (!isFresh || budget.exhausted || routed.claims.length < least || options.without?.includes('shuttle-start'))
    return undefined;
  const simpler: Problem = { ...problem, conditions: { ...problem.conditions, scenario: withShuttles(scenario) } };
  const network = new Network(simpler);
  const reached = network.claims.filter(({ node }) => network.lanesInto[node].length);
  if (reached.length < REACH * network.claims.length || hasSmallLoads(network)) return undefined;

  const search = new Search(new Ranking(network), { ...options, overtime: budget, onBetter: undefined });
  search.resume(budget);
  await planAfresh(search, budget, startsFor(search, budget)[0], 1);
  if (!search.isSound) return undefined;
  return asEarlierPlan(routed, simpler, draftOf(network, search.incumbent.bookings, search.ranking.strict));
}

/** The draft for a problem, as the search for tours on a network can start from it. */
export function asEarlierPlan(
  routed: Network,
  problem: Problem,
  { departures, deliveries }: Draft,
): { dispatches: Dispatch[]; flows: Flows } {
  const { dispatches } = nameDispatches(problem, departures);
  return { dispatches, flows: flowsIn(routed, { dispatches, deliveries }) };
}

/** Each link out of a routed fleet's base then also has the price of the way back. */
function withShuttles(scenario: Scenario): Scenario {
  const modes = new Map(scenario.vehicleTypes.map(({ id, mode }) => [id, mode]));
  const keyOf = (...names: (string | undefined)[]) => JSON.stringify(names);
  const bases = new Set(
    scenario.fleets.filter(isRouted).map(({ base, vehicleType }) => keyOf(base, modes.get(vehicleType))),
  );
  const between = groupBy(scenario.links, ({ from, to, mode }) => keyOf(from, to, mode));
  const priceOf = ({ costPerVehicle = 0, costPerDispatch = 0 }: Link) => costPerVehicle + costPerDispatch;
  const links = scenario.links.map((link) => {
    if (!bases.has(keyOf(link.from, link.mode))) return link;
    const home = Math.min(...(between.get(keyOf(link.to, link.from, link.mode)) ?? [link]).map(priceOf));
    return { ...link, costPerVehicle: (link.costPerVehicle ?? 0) + home };
  });
  return {
    ...scenario,
    links,
    fleets: scenario.fleets.map((fleet) => (isRouted(fleet) ? { ...fleet, movement: 'shuttle' } : fleet)),
  };
}
