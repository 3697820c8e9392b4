import { entryOf } from '#collections';
import type { Network } from '../network/network.js';
import { arrivalOf, type Departure, type Flows, type Shipment } from '../network/types.js';
import { Shelves } from './shelves.js';

export function flowsOf(network: Network, shipments: readonly Shipment[]): Flows {
  const flows: Flows = { loads: new Map(), opened: new Map() };
  const nothing = () => new Array<number>(network.unitCount).fill(0);
  for (const { lot, legs, node, at, quantity } of shipments) {
    for (const leg of legs) entryOf(flows.loads, network.keyOf(leg), nothing)[lot.unit] += quantity;
    entryOf(flows.opened, node * network.periods + at, nothing)[lot.unit] += quantity;
  }
  return flows;
}

/**
 * Follows the cargo through the flows and returns the shipments that reach a delivery. What a flow asks for and
 * is not there is left out, so flows that have lost a departure or a lot still give a sound plan.
 */
export function shipmentsOf(network: Network, flows: Flows): Shipment[] {
  const { periods } = network;
  const shelves = new Shelves<Departure>(network);
  const shipments: Shipment[] = [];
  const steps = [
    ...Array.from(flows.opened, ([slot, counts]) => {
      return { node: Math.floor(slot / periods), at: slot % periods, counts, leg: undefined as Departure | undefined };
    }),
    ...Array.from(flows.loads, ([key, counts]) => {
      const leg = network.departureOf(key);
      return { node: leg.lane.from, at: leg.depart, counts, leg };
    }),
  ].sort((a, b) => a.at - b.at);
  for (const { node, at, counts, leg } of steps) {
    for (const { lot, legs, quantity } of shelves.take(node, at, counts)) {
      if (leg) shelves.put({ lot, legs: [...legs, leg], quantity }, leg.lane.to, arrivalOf(leg));
      else shipments.push({ lot, legs, node, at, quantity });
    }
  }
  return shipments;
}
