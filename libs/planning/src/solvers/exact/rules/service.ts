import { entryOf } from '#collections';
import { Sum } from '#optimize';
import type { Formulation } from '../formulation.js';

/** Rules 6 and 7: opened units serve their node's claims, and what is not served stays unmet. */
export function service({ network, model, measures, openings, servings, scope, end }: Formulation): void {
  const { periods, sites, needs } = network;
  const delivered = needs.map(() => new Map<number, Sum>());
  for (const [slot, opened] of openings)
    for (const [unit, units] of opened)
      for (const { need, items } of sites[Math.floor(slot / periods)].yields[unit])
        entryOf(delivered[need.index], slot % periods, () => new Sum()).add(units, items);

  for (const { index, claims } of needs) {
    const served = claims.map(() => new Sum());
    for (const [opened, spare] of delivered[index]) {
      claims.forEach((claim, position) => {
        const period = opened < end ? opened : Math.max(opened, scope.untimed?.soonest[claim.index] ?? 0);
        if (period >= periods) return;
        if (claim.earliest > period || period > (scope.deadlines?.[claim.index] ?? Infinity)) return;
        const items = model.continuous(claim.quantity);
        servings.push({ claim, period, items });
        spare.add(items, -1);
        served[position].add(items);
        measures.lateness.add(items, -network.latenessSaved(claim, period));
        measures.unmet.add(items, -claim.priority);
      });
      model.atLeast(spare, 0);
    }
    claims.forEach(({ quantity }, position) => {
      if (scope.deadlines && served[position].terms.size) model.equal(served[position], quantity);
      else model.atMost(served[position], quantity);
    });
  }
}
