import { copyOf, type Minimiser } from '#optimize';
import type { Formulation } from './formulation.js';

/**
 * Opening a node needs a cap on what leaves it, and that cap would pass an endless loop off as a large one. So where
 * a solution comes near a cap, this solves once more with the node open and the cap lifted.
 */
export function seeingPastGates({ gates, loopsPay, wanted }: Formulation, minimise: Minimiser): Minimiser {
  if (!gates.length || !loopsPay || !wanted.has('preference')) return minimise;
  return (search) => {
    const reachedBy = (values: Float64Array) =>
      gates.filter(({ lanes, mostLoad }) => lanes.some(({ load }) => load.valueAt(values) > mostLoad / 2));
    const found = minimise({ ...search, onProgress: (values) => search.onProgress(values, -Infinity) });
    if ('status' in found || !reachedBy(found.values).length) return found;
    const model = copyOf(search.model);
    for (const { open, rows } of gates.filter((gate) => found.values[gate.open])) {
      model.lower[open] = 1;
      for (const row of rows) model.rowUpper[row] = Infinity;
    }
    const lifted = minimise({ ...search, model, start: found.values, onProgress: () => undefined });
    return 'status' in lifted && lifted.status === 'unbounded' ? lifted : { ...found, bound: -Infinity };
  };
}
