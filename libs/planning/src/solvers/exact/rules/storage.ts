import type { Formulation } from '../formulation.js';

/** A node's `storage`. */
export function storage({ network, model, holdings }: Formulation): void {
  for (const { node, from, until, units } of holdings)
    model.atMost(units, network.sites[node].storage.least(from, until));
}
