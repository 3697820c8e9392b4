import { Sum } from '#optimize';
import type { Ledger } from '../../board/ledger.js';
import type { Formulation } from '../formulation.js';

/** Rules 6 and 7: opened units serve their node's claims in that period, and what is not served stays unmet. */
export function service(formulation: Formulation): void {
  const nodes = new Set(formulation.scope.nodes);
  for (const ledger of formulation.board.ledgers) if (nodes.has(ledger.need.node)) serveNeed(formulation, ledger);
}

function serveNeed({ network, model, measures, openings, servings }: Formulation, ledger: Ledger): void {
  const { need, delivered } = ledger;
  const served = need.claims.map(() => new Sum());
  measures.lateness.constant += ledger.lateness;
  measures.unmet.constant += ledger.unmet;
  for (let period = 0; period < network.periods; period++) {
    const spare = new Sum(delivered[period]);
    for (const [unit, units] of openings.get(need.node * network.periods + period) ?? []) {
      spare.add(units, network.sites[need.node].yields[unit].find((entry) => entry.need === need)?.items ?? 0);
    }
    if (!spare.constant && !spare.terms.size) continue;
    need.claims.forEach((claim, position) => {
      if (claim.earliest > period) return;
      const items = model.continuous(claim.quantity);
      servings.push({ claim, period, items });
      spare.add(items, -1);
      served[position].add(items);
      measures.lateness.add(items, -network.latenessSaved(claim, period));
      measures.unmet.add(items, -claim.priority);
    });
    model.atLeast(spare, 0);
  }
  need.claims.forEach((claim, position) => model.atMost(served[position], claim.quantity));
}
