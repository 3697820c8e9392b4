import { dot } from '../../../loading/hold.js';
import type { TimeSpaceNetwork } from '../time-space.js';

/**
 * By arc: the most of a vehicle that can be filled, for want of cargo at its base or of room for its holds; at most 1.
 * A ship that can only be half filled costs twice as much for each unit, and counting that raises the bound.
 */
export function fullestLoads({ arcs, lots, sites, periods, unitCount, capacity }: TimeSpaceNetwork): Float64Array {
  const entered = new Set(arcs.map(({ to }) => to));
  const atHand = sites.map((_, node) => (entered.has(node) ? undefined : new Float64Array(periods * unitCount)));
  for (const { node, unit, from, quantity } of lots) {
    const stock = atHand[node];
    for (let period = from; stock && period < periods; period++)
      stock[period * unitCount + unit] += Math.min(quantity, 1e15);
  }
  const fullest = new Float64Array(arcs.length);
  for (const { index, from, depart, uses, rig } of arcs) {
    const { holdsPerVehicle, vehicleBinds } = rig.stowage;
    const stock = atHand[from]?.subarray(depart * unitCount, (depart + 1) * unitCount);
    let byHolds = 1;
    for (const { perHold, base } of vehicleBinds ? [] : uses)
      if (perHold) byHolds = Math.min(byHolds, capacity[base + depart] / holdsPerVehicle);
    fullest[index] = Math.min(1, stock ? dot(stock, rig.vehicleShare) : 1, byHolds) || 1;
  }
  return fullest;
}
