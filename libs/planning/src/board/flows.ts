import { entryOf } from '../collections.js';
import type { Counts } from '../loading/hold.js';
import type { Network } from '../network/network.js';
import { type Arc, drawOn, type Lot, type Shipment } from '../network/types.js';

/** A plan as totals: what each arc carries, and what is opened in each slot. */
export interface Flows {
  loads: Map<Arc, Counts>;
  opened: Map<number, Counts>;
}

export function flowsOf(network: Network, shipments: readonly Shipment[]): Flows {
  const flows: Flows = { loads: new Map(), opened: new Map() };
  const nothing = () => new Array<number>(network.unitCount).fill(0);
  for (const { route, quantity } of shipments) {
    for (const arc of route.arcs) entryOf(flows.loads, arc, nothing)[route.lot.unit] += quantity;
    entryOf(flows.opened, route.node * network.periods + route.at, nothing)[route.lot.unit] += quantity;
  }
  return flows;
}

interface Parcel {
  lot: Lot;
  arcs: Arc[];
  quantity: number;
}

/**
 * Follows the cargo through the flows and returns the shipments that reach a delivery. What a flow asks for and
 * is not there is left out, so flows that have lost an arc or a lot still give a sound plan.
 */
export function shipmentsOf(network: Network, flows: Flows, available: ArrayLike<number>): Shipment[] {
  const { periods, unitCount } = network;
  const lotLeft = Float64Array.from(available);
  const shelves = new Map<number, { parcel: Parcel; from: number }[]>();
  const shipments: Shipment[] = [];

  function take(node: number, unit: number, period: number, wanted: number): Parcel[] {
    const taken: Parcel[] = [];
    const draw = (landed: boolean) => {
      for (const lot of network.lotsAt(node, unit)) {
        const quantity = lot.landed === landed && lot.from <= period ? Math.min(wanted, lotLeft[lot.index]) : 0;
        if (quantity) taken.push({ lot, arcs: [], quantity });
        drawOn(lotLeft, lot, quantity);
        wanted -= quantity;
      }
    };
    // Cargo that comes anyway goes first, so that a trip which it makes needless falls away.
    draw(true);
    for (const { parcel, from } of shelves.get(node * unitCount + unit) ?? []) {
      const quantity = from <= period ? Math.min(wanted, parcel.quantity) : 0;
      if (quantity) taken.push({ ...parcel, quantity });
      parcel.quantity -= quantity;
      wanted -= quantity;
    }
    draw(false);
    return taken;
  }

  const steps = [
    ...Array.from(flows.opened, ([slot, counts]) => ({ slot, counts, arc: undefined })),
    ...Array.from(flows.loads, ([arc, counts]) => ({ slot: arc.tail, counts, arc })),
  ].sort((a, b) => (a.slot % periods) - (b.slot % periods));
  for (const { slot, counts, arc } of steps) {
    const [node, at] = [Math.floor(slot / periods), slot % periods];
    counts.forEach((count, unit) => {
      for (const { lot, arcs, quantity } of count ? take(node, unit, at, count) : []) {
        if (!arc) shipments.push({ route: { lot, arcs, node, at }, quantity });
        else
          entryOf(shelves, arc.to * unitCount + unit, () => []).push({
            parcel: { lot, arcs: [...arcs, arc], quantity },
            from: arc.arrive,
          });
      }
    });
  }
  return shipments;
}
