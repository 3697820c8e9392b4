import { entryOf } from '../collections.js';
import type { Network } from '../network/network.js';
import { arrivalOf, type Departure, drawOn, type Flows, type Lot, type Shipment } from '../network/types.js';

export function flowsOf(network: Network, shipments: readonly Shipment[]): Flows {
  const flows: Flows = { loads: new Map(), opened: new Map() };
  const nothing = () => new Array<number>(network.unitCount).fill(0);
  for (const { lot, legs, node, at, quantity } of shipments) {
    for (const leg of legs) entryOf(flows.loads, network.keyOf(leg), nothing)[lot.unit] += quantity;
    entryOf(flows.opened, node * network.periods + at, nothing)[lot.unit] += quantity;
  }
  return flows;
}

interface Parcel {
  lot: Lot;
  legs: Departure[];
  quantity: number;
}

/**
 * Follows the cargo through the flows and returns the shipments that reach a delivery. What a flow asks for and
 * is not there is left out, so flows that have lost a departure or a lot still give a sound plan.
 */
export function shipmentsOf(network: Network, flows: Flows): Shipment[] {
  const { periods, unitCount } = network;
  const lotLeft = Float64Array.from(network.lots, ({ quantity }) => quantity);
  const shelves = new Map<number, (Parcel & { from: number })[]>();
  const shipments: Shipment[] = [];

  function take(node: number, unit: number, period: number, wanted: number): Parcel[] {
    const taken: Parcel[] = [];
    const draw = (landed: boolean) => {
      for (const lot of network.lotsAt(node, unit)) {
        const quantity = lot.landed === landed && lot.from <= period ? Math.min(wanted, lotLeft[lot.index]) : 0;
        if (quantity) taken.push({ lot, legs: [], quantity });
        drawOn(lotLeft, lot, quantity);
        wanted -= quantity;
      }
    };
    // Cargo that comes anyway goes first, so that a trip which it makes needless falls away.
    draw(true);
    const shelf = shelves.get(node * unitCount + unit) ?? [];
    for (const parcel of shelf) {
      const quantity = parcel.from <= period ? Math.min(wanted, parcel.quantity) : 0;
      if (quantity) taken.push({ lot: parcel.lot, legs: parcel.legs, quantity });
      parcel.quantity -= quantity;
      wanted -= quantity;
    }
    while (shelf[0]?.quantity === 0) shelf.shift();
    draw(false);
    return taken;
  }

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
    for (let unit = 0; unit < unitCount; unit++) {
      if (!(counts[unit] > 0)) continue;
      for (const { lot, legs, quantity } of take(node, unit, at, counts[unit])) {
        if (!leg) shipments.push({ lot, legs, node, at, quantity });
        else
          entryOf(shelves, leg.lane.to * unitCount + unit, () => []).push({
            lot,
            legs: [...legs, leg],
            quantity,
            from: arrivalOf(leg),
          });
      }
    }
  }
  return shipments;
}
