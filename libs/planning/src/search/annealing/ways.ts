import type { Arc } from '../../network/types.js';
import type { Guide } from './guide.js';
import type { Place, Places } from './places.js';

/** A way between two places: an arc, or inside a node the drawing of supply or the opening of units. */
export interface Way {
  origin: Place;
  destination: Place;
  depart: number;
  arrive: number;
  arc?: Arc;
}

export function waysOf({ arcs, network }: Guide, { byNode }: Places): Way[] {
  const ways: Way[] = [];
  for (const arc of arcs) {
    const { from, to, depart, arrive } = arc;
    const origin = byNode[from].store ?? byNode[from].supply;
    const destination = byNode[to].store ?? byNode[to].outlet;
    if (origin && destination) ways.push({ origin, destination, depart, arrive, arc });
  }
  for (const { supply, store, outlet } of byNode) {
    for (let period = 0; store && period < network.periods; period++) {
      const within = (origin: Place, destination: Place) =>
        ways.push({ origin, destination, depart: period, arrive: period });
      if (supply) within(supply, store);
      if (outlet) within(store, outlet);
    }
  }
  return ways;
}
