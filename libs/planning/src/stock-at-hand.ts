import { entryOf } from '#collections';
import {
  formatTime,
  type Handling,
  handlingOf,
  type InventoryLine,
  legsByVehicle,
  loadWithout,
  type OperationState,
  sumOfLoads,
} from '#domain';
import { Catalog } from './network/catalog.js';
import { pastStock, storesNow } from './network/lots.js';
import { openedStock } from './network/opened-stock.js';
import type { Problem } from './problem.js';

/** What each node has for the problem's first period start. */
export function stockAtHand(problem: Problem): OperationState['stock'] {
  const catalog = new Catalog(problem);
  return storesNow(catalog, catalog.departedTrips())
    .filter(({ landed, supply }) => landed + supply > 0)
    .map(({ node, unit, landed, supply }) => ({ node, unit, quantity: supply < Infinity ? landed + supply : null }));
}

/** What is left of opened units at each node by then. */
export function openedAtHand(problem: Problem): OperationState['opened'] {
  const catalog = new Catalog(problem);
  return openedStock(catalog).map((lot) => ({ ...lot, node: catalog.scenario.nodes[lot.node].id }));
}

/** What each node has now, how much of that the plan in force has a use for, and what is to come. */
export function inventoryAt(problem: Problem, now: number): InventoryLine[] {
  const catalog = new Catalog(problem);
  const { past, previous: planned } = problem;
  const lines = new Map<string, Record<'node' | 'unit', string> & Record<'onHand' | 'out' | 'in' | 'next', number>>();
  const lineOf = (node: string, unit: string) =>
    entryOf(lines, JSON.stringify([node, unit]), () => ({ node, unit, onHand: 0, out: 0, in: 0, next: Infinity }));
  const expect = (node: string, unit: string, quantity: number, time: number) => {
    const line = lineOf(node, unit);
    [line.in, line.next] = [line.in + quantity, Math.min(line.next, time)];
  };

  const time = Math.min(now, catalog.startOf(0));
  for (const store of pastStock(catalog, catalog.departedTrips()).stores) {
    const { node, unit, landed, supply, ahead } = store.moveTo(time);
    lineOf(node, unit).onHand = landed + supply;
    for (const { kind, quantity, time: due, reached = due } of ahead)
      if (kind === 'landed' && reached <= time) lineOf(node, unit).onHand += quantity;
      else if (quantity && (kind === 'landed' || kind === 'supplied')) expect(node, unit, quantity, due);
  }

  const handling = handlingOf(legsByVehicle(catalog.scenario, [...past.dispatches, ...planned.dispatches]));
  const unloaded = ({ unloads }: Handling) => sumOfLoads(unloads.map(({ load }) => load));
  const lastLegs = new Set(catalog.routes.vehicles.map(({ departed }) => departed[departed.length - 1].dispatch));
  for (const dispatch of [...lastLegs, ...planned.dispatches]) {
    const { origin, destination } = catalog.tripOf(dispatch);
    const [from, to] = [origin, destination].map((node) => catalog.scenario.nodes[node].id);
    const hasLeft = lastLegs.has(dispatch);
    // The books lack what a routed vehicle is yet to unload, since a re-plan may still decide on that.
    const coming = loadWithout(
      unloaded(handling(dispatch)),
      hasLeft ? unloaded(catalog.routes.handling(dispatch)) : {},
    );
    if (dispatch.arrive !== null)
      for (const [unit, count] of Object.entries(coming)) expect(to, unit, count, Date.parse(dispatch.arrive));
    if (!hasLeft)
      for (const [unit, count] of Object.entries(handling(dispatch).loaded)) lineOf(from, unit).out += count;
  }
  for (const { node, load } of planned.deliveries)
    for (const [unit, count] of Object.entries(load)) lineOf(node, unit).out += count;

  return [...lines.values()]
    .filter((line) => line.onHand + line.in > 0)
    .map(({ node, unit, onHand, out, in: incoming, next }) => ({
      node,
      unit,
      onHand: onHand < Infinity ? onHand : null,
      committed: Math.min(onHand, out),
      incoming: incoming < Infinity ? incoming : null,
      ...(incoming > 0 && { nextArrival: formatTime(next) }),
    }));
}
