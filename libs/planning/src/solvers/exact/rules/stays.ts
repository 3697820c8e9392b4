import { groupBy } from '#collections';
import { Sum, type Variable } from '#optimize';
import { NEVER } from '../../../network/timeline.js';
import type { Vehicle } from '../../../network/vehicles.js';
import type { Formulation, Leg } from '../formulation.js';

/** A period in which a vehicle can arrive at a node, or leave it. */
export interface Call {
  node: number;
  period: number;
  arriving: Leg[];
  leaving: Leg[];
  /** Whether it is still there afterwards. */
  stays: Variable;
  /** Whether it arrives to change its load; only where that takes time or is counted. */
  stops?: Variable;
}

export const driven = (legs: readonly Leg[]) => Sum.of(legs.map(({ vehicles }) => vehicles));

export const carried = (legs: readonly Leg[], unit: number) => Sum.of(legs.flatMap(({ load }) => load.get(unit) ?? []));

/** Rules 8 and 10 for one vehicle at one node: it leaves only once it has come, and its load changes as it may. */
export function staysAt(formulation: Formulation, vehicle: Vehicle, node: number, into: Leg[], outOf: Leg[]): Call[] {
  const { model, end, scope, network } = formulation;
  const [arrivals, departures] = [groupBy(into, ({ arrive }) => arrive), groupBy(outOf, ({ depart }) => depart)];
  const periods = [...new Set([...arrivals.keys(), ...departures.keys()])].filter((period) => period < end);
  let present = new Sum(Number(node === vehicle.base));
  const calls = periods
    .sort((a, b) => a - b)
    .map((period): Call => {
      const [arriving, leaving] = [arrivals.get(period) ?? [], departures.get(period) ?? []];
      const stays = model.continuous(1);
      model.equal(present.addSum(driven(arriving)).addSum(driven(leaving), -1).add(stays, -1), 0);
      present = Sum.of([stays]);
      return { node, period, arriving, leaving, stays };
    });
  const mayLoad = vehicle.standing || vehicle.maxStops < NEVER ? stand(formulation, vehicle, calls) : undefined;
  const crossing = into.filter(({ arrive }) => arrive >= end);
  const aboard = new Map<number, Sum>();
  for (let unit = 0; unit < network.unitCount; unit++) {
    const kept = keepAboard(formulation, calls, unit, mayLoad);
    if (!scope.untimed) model.equal(kept, 0);
    else aboard.set(unit, kept.addSum(carried(crossing, unit)));
  }
  if (scope.untimed) formulation.entries.push({ vehicle, node, present: present.addSum(driven(crossing)), aboard });
  else if (vehicle.returns && node !== vehicle.base) model.equal(present, 0);
  return calls;
}

/** A vehicle that stops stands for its time. Returns by call whether it leaves from a stop, and so may load. */
function stand({ model }: Formulation, { base, standing }: Vehicle, calls: Call[]): Sum[] {
  // It needs no time for its first load.
  let stopped = new Sum(Number(calls.at(0)?.node === base));
  let recent: Call[] = [];
  return calls.map((call) => {
    if (call.arriving.length) {
      call.stops = model.integer(1);
      model.atLeast(driven(call.arriving).add(call.stops, -1), 0);
      stopped.add(call.stops);
    }
    recent = [...recent, call].filter(({ period }) => period + standing > call.period);
    if (standing) model.atMost(Sum.of(recent.flatMap(({ stops }) => stops ?? [])).add(call.stays, -1), 0);
    const still = model.continuous(1);
    const leaves = stopped.add(still, -1);
    model.atMost(Sum.of([still]).add(call.stays, -1), 0);
    model.atLeast(leaves, 0);
    stopped = Sum.of([still]);
    return leaves;
  });
}

/** One kind of unit comes off on arrival, goes on at departure, or stays aboard. Returns what is aboard at the end. */
function keepAboard(formulation: Formulation, calls: Call[], unit: number, mayLoad?: Sum[]): Sum {
  const { model, network, handlings } = formulation;
  const limits = calls.flatMap(({ arriving, leaving }) =>
    [...arriving, ...leaving].flatMap(({ load }) => load.get(unit) ?? []).map((units) => model.upper[units]),
  );
  let kept = new Sum();
  if (!limits.length) return kept;
  const most = limits.reduce((a, b) => Math.max(a, b));
  const onlyIf = (units: Variable, allowed: Sum) => model.atMost(Sum.of([units]).addSum(allowed, -most), 0);
  // Whether it has put any down in this stay, after which it may take none up.
  let unloaded = couldSwap(formulation, calls[0].node, unit) ? new Sum() : undefined;
  calls.forEach(({ node, period, arriving, leaving, stays, stops }, turn) => {
    const [brought, taken] = [carried(arriving, unit), carried(leaving, unit)];
    const canKeep = kept.terms.size + brought.terms.size > 0;
    const balance = kept.addSum(brought).addSum(taken, -1);
    const handle = (ofLegs: Sum, sign: number) => {
      if (!ofLegs.terms.size || (network.sites[node].open?.at(period) ?? 1) < 1) return undefined;
      const units = model.continuous(most);
      model.atLeast(ofLegs.add(units, -1), 0);
      handlings.push({ node, period, unit, units: Sum.of([units], sign) });
      balance.add(units, -sign);
      return units;
    };
    const [off, on] = [handle(brought, 1), handle(taken, -1)];
    if (off !== undefined && stops !== undefined) onlyIf(off, Sum.of([stops]));
    if (on !== undefined && mayLoad) onlyIf(on, mayLoad[turn]);
    if (unloaded && off !== undefined) {
      const any = model.integer(1);
      onlyIf(off, Sum.of([any]));
      unloaded.add(any);
    }
    if (unloaded?.terms.size) {
      if (on !== undefined) onlyIf(on, new Sum(1).addSum(unloaded, -1));
      const still = model.continuous(1);
      model.atMost(unloaded.addSum(driven(leaving), -1).add(still, -1), 0);
      unloaded = Sum.of([still]);
    }
    kept = new Sum();
    if (canKeep) {
      const units = model.continuous(most);
      onlyIf(units, Sum.of([stays]));
      kept.add(units);
    }
    model.equal(balance.addSum(kept, -1), 0);
  });
  return kept;
}

/**
 * Whether a vehicle could gain by putting units down and taking up others of their kind that come later. Rule 10 counts
 * that as keeping them aboard.
 */
function couldSwap({ network }: Formulation, node: number, unit: number): boolean {
  const lots = network.lotsAt(node, unit);
  if (lots.some(({ from, quantity }) => from <= 0 && quantity === Infinity)) return false;
  return (
    network.vehicles.length > 1 ||
    lots.some(({ from }) => from > 0) ||
    network.allLanes.some(({ to, routed }) => to === node && !routed)
  );
}
