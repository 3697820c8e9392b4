import { groupBy, sumOf } from '../collections.js';
import type { Catalog } from './catalog.js';
import type { Claim, Need } from './types.js';

/** What is still open of each demand that is due before the scenario ends. */
export function openClaims(catalog: Catalog): Claim[] {
  const { scenario, problem, calendar } = catalog;
  const priorities = new Map(scenario.items.map(({ id, priority = 1 }) => [id, priority]));
  const served = groupBy(problem.past.served, (service) => service.demand);
  return scenario.demands
    .filter((demand) => calendar.roundDown(demand.due) < calendar.periods)
    .map((demand) => ({
      index: -1,
      demand,
      quantity: demand.quantity - sumOf(served.get(demand.id) ?? [], ({ quantity }) => quantity),
      priority: (demand.priority ?? 1) * (priorities.get(demand.item) ?? 1),
      earliest: catalog.periodOf(demand.earliest),
      due: calendar.roundDown(demand.due) - problem.firstPeriod,
    }))
    .filter(({ quantity }) => quantity > 1e-9)
    .sort((a, b) => a.due - b.due);
}

export function groupIntoNeeds(catalog: Catalog, claims: Claim[]): Need[] {
  const groups = groupBy(claims, ({ demand }) => `${catalog.nodeIndex(demand.node)} ${demand.item}`);
  return [...groups.values()].map((own, index) => {
    const [{ demand }] = own;
    return { index, node: catalog.nodeIndex(demand.node), item: demand.item, claims: own };
  });
}
