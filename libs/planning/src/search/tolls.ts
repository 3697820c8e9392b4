import type { Network } from '../network/network.js';

/** What scarce things are worth to the rest of the plan, so that one shipment does not take them lightly. */
export interface Tolls {
  /** For one more vehicle, by arc. */
  vehicle: Float64Array;
  /** For a container that arrives and for a unit that is held, by slot. */
  gate: Float64Array;
  storage: Float64Array;
  /** For a unit drawn, by lot. */
  lot: Float64Array;
}

export function noTolls({ arcs, slotCount, lots }: Network): Tolls {
  const zeros = (length: number) => new Float64Array(length);
  return { vehicle: zeros(arcs.length), gate: zeros(slotCount), storage: zeros(slotCount), lot: zeros(lots.length) };
}
