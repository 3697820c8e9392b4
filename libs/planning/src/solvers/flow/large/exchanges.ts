import { groupBy, range, sumOf } from '#collections';
import type { VehiclePool } from './vehicle-pool.js';
import type { Arc } from '../time-space.js';
import type { Relaxation } from '../relaxation/relaxation.js';

/** One vehicle taken off an arc, put on one, or both. */
export interface Exchange {
  off?: Arc;
  on?: Arc;
  key: string;
  /** The trip that it changes, or the fleet that it adds one to. */
  trip: Arc | number;
  /** What it would gain if prices stood still. */
  promise: number;
  /** How far it should move them: the square of the cargo that it displaces. */
  impact: number;
}

// Gains below this share of the vehicle's cost are lost in the relaxation's error.
export const NOISE = 0.03;

export function possibleExchanges(relaxation: Relaxation, large: Arc[], pool: VehiclePool): Exchange[] {
  const { booked, fullest, vehicleCost } = relaxation.costs;
  const earnings = earningsOf(relaxation);
  const unitsOn = (arc?: Arc) => (arc ? fullest[arc.index] / arc.rig.usualVehicleShare : 0);
  const exchanges: Exchange[] = [];
  for (const [fleet, arcs] of groupBy(large, (arc) => arc.lane.fleet)) {
    const earned = new Map<Arc | undefined, number>(arcs.map((arc) => [arc, earnings(arc)]));
    for (const off of [undefined, ...arcs.filter(({ index }) => booked[index])]) {
      if (off) pool.send(off, -1);
      for (const on of [undefined, ...arcs]) {
        const promise = (earned.get(on) ?? 0) - (earned.get(off) ?? 0);
        if (promise <= NOISE * vehicleCost[(on ?? off ?? arcs[0]).index] || (on && !pool.spare(on))) continue;
        const units = Math.max(unitsOn(off), unitsOn(on));
        exchanges.push({
          off,
          on,
          trip: off ?? fleet,
          key: `${off?.index} ${on?.index}`,
          promise,
          impact: units * units * displaced(off, on, relaxation.network.periods),
        });
      }
      if (off) pool.send(off, 1);
    }
  }
  return exchanges;
}

/** A rough share of a vehicle's cargo that must find another way when its trip changes. */
function displaced(off: Arc | undefined, on: Arc | undefined, periods: number): number {
  if (!off || !on) return 1;
  return Math.min(1, (on.to === off.to ? 0 : 0.4) + (3 * Math.abs(on.arrive - off.arrive)) / periods);
}

/** What one vehicle on an arc would earn at the present prices, less its cost. */
function earningsOf(relaxation: Relaxation): (arc: Arc) => number {
  const { network, costs, paths, pricing } = relaxation;
  relaxation.reprice();
  const worths = range(network.unitCount).map((unit) => pricing.worthsOf(unit));
  return ({ index, tail, head, from, depart, rig, tariff }) => {
    const cargoes = worths.map((worth, unit) => {
      const freight = costs.weights.cost * (tariff.perUnit[unit] + tariff.perHold * rig.holdShare[unit]);
      const margin = rig.carries(unit) ? worth[head] - paths.cost[tail * network.unitCount + unit] - freight : 0;
      const stock = sumOf(network.lotsAt(from, unit), (lot) => (lot.from <= depart ? lot.quantity : 0));
      return { each: margin / rig.vehicleShare[unit], most: (stock || Infinity) * rig.vehicleShare[unit] };
    });
    let [room, earned] = [1, -costs.vehicleCost[index]];
    for (const { each, most } of cargoes
      .filter((cargo) => cargo.each > 0 && cargo.most > 0)
      .sort((a, b) => b.each - a.each)) {
      earned += each * Math.min(room, most);
      room -= Math.min(room, most);
    }
    return earned;
  };
}
