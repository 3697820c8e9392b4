import type { Arc } from '../time-space.js';
import type { ReducedCosts } from './reduced-costs.js';
import type { StockPoint, StockPoints } from './stock-points.js';

/** A way between two points: an arc, or inside a node the drawing of supply or the opening of units. */
export interface Way {
  origin: StockPoint;
  destination: StockPoint;
  depart: number;
  arrive: number;
  arc?: Arc;
}

export function waysOf({ arcs, network }: ReducedCosts, { byNode }: StockPoints): Way[] {
  const ways: Way[] = [];
  for (const arc of arcs) {
    const { from, to, depart, arrive } = arc;
    const origin = byNode[from].store ?? byNode[from].supply;
    const destination = byNode[to].store ?? byNode[to].outlet;
    if (origin && destination) ways.push({ origin, destination, depart, arrive, arc });
  }
  for (const { supply, store, outlet } of byNode) {
    for (let period = 0; store && period < network.periods; period++) {
      const within = (origin: StockPoint, destination: StockPoint) =>
        ways.push({ origin, destination, depart: period, arrive: period });
      if (supply) within(supply, store);
      if (outlet) within(store, outlet);
    }
  }
  return ways;
}
