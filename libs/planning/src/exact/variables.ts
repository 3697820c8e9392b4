import { entryOf, groupBy, sumOf } from '../collections.js';
import type { Network } from '../network/network.js';
import type { Arc, Yield } from '../network/types.js';
import type { Formulation } from './formulation.js';

/** Declares the loads, vehicles and deliveries that can be of use, each with the tightest limit that is safe. */
export function declareVariables(formulation: Formulation): void {
  const { board, scope, network, model } = formulation;
  const loads = new Map<Arc, Map<number, number>>();
  formulation.mostUnits = sumOf(scope.nodes, (node) =>
    usefulUnits(network.sites[node].yields.filter((yields) => yields.length)),
  );

  for (let unit = 0; unit < network.unitCount; unit++) {
    const takers = scope.nodes.filter((node) => network.sites[node].yields[unit].length);
    const useful = new Map(takers.map((node) => [node, usefulUnits([network.sites[node].yields[unit]])]));
    const supply = sumOf(network.lots, (lot) => (lot.unit === unit ? board.lotLeft[lot.index] : 0));
    const most = Math.min(
      supply,
      sumOf(useful.values(), (units) => units),
    );
    const stocked = reachableSlots(formulation, unit);
    const wanted = new Uint8Array(network.slotCount);
    for (const [node, units] of useful) {
      for (let period = firstUse(network, node, unit); period < network.periods; period++) {
        const slot = node * network.periods + period;
        if (!stocked[slot]) continue;
        entryOf(formulation.openings, slot, () => new Map()).set(unit, model.integer(units));
        markBack(formulation, wanted, slot);
      }
    }
    for (const arc of scope.arcs.toReversed()) {
      const room = wanted[arc.head] && stocked[arc.tail] ? roomOn(formulation, arc, unit) : 0;
      if (room <= 0) continue;
      entryOf(loads, arc, () => new Map()).set(unit, Math.min(room, most));
      markBack(formulation, wanted, arc.tail);
    }
  }
  for (const arc of scope.arcs) {
    const limits = loads.get(arc);
    if (limits) declareLeg(formulation, arc, limits);
  }
}

function declareLeg(formulation: Formulation, arc: Arc, limits: Map<number, number>): void {
  const { board, model } = formulation;
  const { index, rig } = arc;
  const { alone, holdsPerVehicle, vehicleKg } = rig.stowage;
  const limit = board.limitOf(arc);
  const units = Math.min(
    formulation.mostUnits,
    sumOf(limits.values(), (most) => most),
  );
  const fewestPerHold = Math.min(...[...limits.keys()].map((unit) => alone[unit]));
  const moreHolds = vehicleKg < Infinity ? units : Math.max(1, Math.ceil(units / fewestPerHold));
  const mostHolds = Math.min(limit.holds, limit.vehicles * holdsPerVehicle, board.holds[index] + moreHolds);
  const mostVehicles = Math.min(
    limit.vehicles,
    vehicleKg < Infinity ? mostHolds : Math.ceil(mostHolds / holdsPerVehicle),
  );
  const holds = model.integer(mostHolds, board.holds[index]);
  const vehicles = holdsPerVehicle === 1 ? holds : model.integer(mostVehicles, board.vehicles[index]);
  const load = new Map([...limits].map(([unit, most]) => [unit, model.integer(most)]));
  formulation.legs.push({ arc, load, holds, vehicles, patterns: [] });
}

function roomOn({ board }: Formulation, arc: Arc, unit: number): number {
  const { holds, vehicles } = board.limitOf(arc);
  return arc.rig.mostRoom(board.loads[arc.index], board.units[arc.index], unit, holds, vehicles);
}

/**
 * The most units of these kinds that a node can use. Among kinds with the same items, enough of them to cover
 * the claims that open together leave those claims nothing to gain from one more.
 */
function usefulUnits(kinds: Yield[][]): number {
  const alike = groupBy(kinds, (yields) => yields.map(({ need }) => need.index).join());
  return sumOf(alike.values(), (group) => {
    const byOpening = new Map<number, number>();
    group[0].forEach(({ need }, position) => {
      const items = Math.min(...group.map((yields) => yields[position].items));
      for (const [earliest, claims] of groupBy(need.claims, (claim) => Math.max(0, claim.earliest))) {
        const units = Math.ceil(sumOf(claims, (claim) => claim.quantity) / items - 1e-9);
        byOpening.set(earliest, Math.max(units, byOpening.get(earliest) ?? 0));
      }
    });
    return sumOf(byOpening.values(), (units) => units);
  });
}

function firstUse({ sites }: Network, node: number, unit: number): number {
  return Math.max(
    0,
    Math.min(...sites[node].yields[unit].flatMap(({ need }) => need.claims.map((claim) => claim.earliest))),
  );
}

/** The slots in which a unit can be at hand. */
function reachableSlots(formulation: Formulation, unit: number): Uint8Array {
  const { board, network, scope } = formulation;
  const { periods } = network;
  const stocked = new Uint8Array(network.slotCount);
  for (const { unit: own, index, node, from } of network.lots) {
    if (own === unit && board.lotLeft[index] > 0) stocked.fill(1, node * periods + from, (node + 1) * periods);
  }
  for (const arc of scope.arcs) {
    if (!stocked[arc.tail] || roomOn(formulation, arc, unit) <= 0) continue;
    for (let slot = arc.head; slot < (arc.to + 1) * periods; slot++) {
      stocked[slot] = 1;
      if (!board.hubs.storage[slot]) break;
    }
  }
  return stocked;
}

/** Marks a slot, and the earlier ones from which a unit can wait for it. */
function markBack({ board, network }: Formulation, wanted: Uint8Array, last: number): void {
  wanted[last] = 1;
  for (let slot = last; slot % network.periods > 0 && !wanted[slot - 1] && board.hubs.storage[slot - 1]; slot--)
    wanted[slot - 1] = 1;
}
