import { groupBy } from '#collections';
import { Sum } from '#optimize';
import { NEVER } from '../../../network/timeline.js';
import type { Vehicle } from '../../../network/vehicles.js';
import type { Formulation } from '../formulation.js';
import { type Call, driven, staysAt } from './stays.js';

/** Rule 8: each `tour` or `free` vehicle drives one chain of legs, within its fleet's limits on a trip. */
export function tours(formulation: Formulation): void {
  const { network, legs, scope } = formulation;
  if (!scope.drivers) return;
  const byVehicle = groupBy(legs, ({ vehicle }) => vehicle);
  for (const vehicle of network.vehicles) {
    const own = byVehicle.get(vehicle) ?? [];
    const [into, outOf] = [groupBy(own, ({ lane }) => lane.to), groupBy(own, ({ lane }) => lane.from)];
    const calls = [...new Set([vehicle.base, ...into.keys(), ...outOf.keys()])].flatMap((node) =>
      staysAt(formulation, vehicle, node, into.get(node) ?? [], outOf.get(node) ?? []),
    );
    if (vehicle.maxStops < NEVER) limitStops(formulation, vehicle, calls);
    if (vehicle.maxPeriods < NEVER) limitLength(formulation, vehicle, calls);
  }
}

/** A count that each stop raises, and that coming home clears. */
function limitStops({ model }: Formulation, { base, maxStops }: Vehicle, calls: Call[]): void {
  const inAll = new Sum();
  let count = new Sum();
  const inOrder = calls.toSorted((a, b) => a.period - b.period);
  for (const together of groupBy(inOrder, ({ period }) => period).values()) {
    for (const { node, arriving, leaving, stops } of together) {
      if (node === base) {
        count.addSum(driven(arriving), -maxStops);
        inAll.addSum(driven(leaving), -maxStops);
      } else if (stops !== undefined) for (const sum of [count, inAll]) sum.add(stops);
    }
    const next = model.continuous(maxStops);
    model.atMost(count.add(next, -1), 0);
    count = Sum.of([next]);
  }
  // This follows for whole vehicles, and tightens the linear relaxation.
  model.atMost(inAll, 0);
}

/** A vehicle that is away comes home within the length of a trip. */
function limitLength({ model, end }: Formulation, { base, maxPeriods }: Vehicle, calls: Call[]): void {
  const atBase = calls.filter(({ node }) => node === base);
  for (const { period, leaving, stays } of atBase) {
    if (!leaving.length || period + maxPeriods >= end) continue;
    const inTime = atBase.filter((later) => later.period > period && later.period <= period + maxPeriods);
    model.atLeast(driven(inTime.flatMap(({ arriving }) => arriving)).add(stays), 1);
  }
}
