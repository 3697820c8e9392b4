import type { Formulation } from '../formulation.js';

/** The scenario's `budget`. It comes after every rule that adds to the cost. */
export function budget({ network, model, measures }: Formulation): void {
  model.atMost(measures.cost, network.spending.limit);
}
