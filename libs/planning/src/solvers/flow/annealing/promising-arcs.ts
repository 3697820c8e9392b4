import type { Arc } from '../time-space.js';
import type { Relaxation } from '../relaxation/relaxation.js';
import type { ReducedCosts } from './reduced-costs.js';

// Each arc more makes the good moves rarer. But the emptier whole vehicles would run, the less the relaxation knows.
const MORE_ARCS = { least: 200, forEachUsed: 0.9, ifAllEmpty: 4 };
const GOLDEN_RATIO = 0.618034;

/** The arcs in use, and those on which a load would lose least at the relaxation's prices. In order of time. */
export function promisingArcs(relaxation: Relaxation, costs: Omit<ReducedCosts, 'arcs'>, used: Set<Arc>): Arc[] {
  const { bringing, fetching, perLoad, loadWorth } = costs;
  const lossOn = (arc: Arc) => {
    let least = Infinity;
    for (let unit = 0; unit < perLoad.length; unit++) {
      const each = bringing[unit][arc.tail] + relaxation.costs.of(arc, unit) - fetching[unit][arc.head];
      least = Math.min(least, each * perLoad[unit]);
    }
    // Ties are scattered, or the earliest arcs would win them all.
    return least + 1e-3 * loadWorth * ((arc.index * GOLDEN_RATIO) % 1);
  };
  const others = relaxation.openArcs.filter((arc) => !used.has(arc)).map((arc) => ({ arc, loss: lossOn(arc) }));
  const wanted = MORE_ARCS.least + used.size * (MORE_ARCS.forEachUsed + MORE_ARCS.ifAllEmpty * emptyShare(relaxation));
  const best = others.filter(({ loss }) => loss < Infinity).sort((a, b) => a.loss - b.loss);
  return [...used, ...best.slice(0, wanted).map(({ arc }) => arc)].sort((a, b) => a.index - b.index);
}

/** The share of the vehicles' cost that would go on empty room, were each flow simply rounded up. */
function emptyShare(relaxation: Relaxation): number {
  const { vehicleCost } = relaxation.costs;
  let [empty, all] = [0, 0];
  relaxation.vehicleFlows().forEach((flow, arc) => {
    const vehicles = Math.ceil(flow - 0.01);
    empty += Math.max(0, vehicles - flow) * vehicleCost[arc];
    all += vehicles * vehicleCost[arc];
  });
  return empty / all || 0;
}
