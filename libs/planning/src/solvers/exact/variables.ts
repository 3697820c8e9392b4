import { entryOf, groupBy, sumOf } from '../../collections.js';
import { arrivalOf, type Departure, type Yield } from '../../network/types.js';
import type { Formulation } from './formulation.js';

/** Declares the loads, vehicles and deliveries that can be of use, each with the tightest limit that is safe. */
export function declareVariables(formulation: Formulation): void {
  const { scope, network, model } = formulation;
  const { sites, periods } = network;
  const { departures, deadlines } = scope;
  const loads = departures.map(() => new Map<number, number>());
  const lotsOf = groupBy(network.lots, ({ unit }) => unit);
  formulation.mostUnits = sumOf(sites, ({ yields }) => usefulUnits(yields.filter((own) => own.length)));
  for (let unit = 0; unit < network.unitCount; unit++) {
    const lots = lotsOf.get(unit) ?? [];
    const claimsAt = sites.map(({ yields }) => yields[unit].flatMap(({ need }) => need.claims));
    const useful = sites.map(({ yields }) => (yields[unit].length ? usefulUnits([yields[unit]]) : 0));
    const most = Math.min(
      sumOf(lots, ({ quantity }) => quantity),
      sumOf(useful, Number),
    );
    const dueBy = claimsAt.map((claims) =>
      claims.reduce((last, { index }) => Math.max(last, deadlines?.[index] ?? periods - 1), -1),
    );

    const [first, last] = [sites.map(() => Infinity), [...dueBy]];
    for (const { node, from } of lots) first[node] = Math.min(first[node], from);
    const reached = [...departures.keys()].filter((turn) => {
      const { lane, depart } = departures[turn];
      if (depart < first[lane.from] || !lane.rig.carries(unit)) return false;
      first[lane.to] = Math.min(first[lane.to], depart + lane.travel);
      return true;
    });
    // Units are best opened as they come, or as a claim opens.
    const times = claimsAt.map((claims) => new Set(claims.map(({ earliest }) => earliest)));
    for (const { node, from } of lots) times[node].add(from);
    for (const turn of reached.reverse()) {
      const { lane, depart } = departures[turn];
      if (depart + lane.travel > last[lane.to]) continue;
      last[lane.from] = Math.max(last[lane.from], depart);
      times[lane.to].add(depart + lane.travel);
      const { holds, vehicles } = limitOf(formulation, turn);
      const room = Math.min(most, lane.rig.mostRoom(lane.rig.noCargo, unit, holds, vehicles));
      if (room > 0) loads[turn].set(unit, room);
    }
    claimsAt.forEach((claims, node) => {
      const opens = claims.reduce((soonest, { earliest }) => Math.min(soonest, earliest), Infinity);
      for (const period of times[node]) {
        if (period < Math.max(opens, first[node]) || period > dueBy[node]) continue;
        entryOf(formulation.openings, node * periods + period, () => new Map()).set(unit, model.integer(useful[node]));
      }
    });
  }
  loads.forEach((limits, turn) => limits.size && declareLeg(formulation, turn, limits));
}

function limitOf({ network: { capacities }, scope }: Formulation, turn: number) {
  const { lane, depart } = scope.departures[turn];
  const vehicles = Math.min(capacities.spare(lane, depart, 'vehicles'), scope.mostVehicles?.[turn] ?? Infinity);
  return { holds: capacities.spare(lane, depart, 'holds'), vehicles };
}

function declareLeg(formulation: Formulation, turn: number, limits: Map<number, number>): void {
  const { model } = formulation;
  const departure: Departure = formulation.scope.departures[turn];
  const { alone, holdsPerVehicle, vehicleBinds } = departure.lane.rig.stowage;
  const limit = limitOf(formulation, turn);
  const units = Math.min(formulation.mostUnits, sumOf(limits.values(), Number));
  const fewestPerHold = Math.min(...[...limits.keys()].map((unit) => alone[unit]));
  const enough = vehicleBinds ? units : Math.max(1, Math.ceil(units / fewestPerHold));
  const mostHolds = Math.min(limit.holds, limit.vehicles * holdsPerVehicle, enough);
  const mostVehicles = Math.min(limit.vehicles, vehicleBinds ? mostHolds : Math.ceil(mostHolds / holdsPerVehicle));
  const holds = model.integer(mostHolds);
  const vehicles = holdsPerVehicle === 1 ? holds : model.integer(mostVehicles);
  const load = new Map([...limits].map(([unit, most]) => [unit, model.integer(most)]));
  const { lane, depart } = departure;
  formulation.legs.push({ lane, depart, arrive: arrivalOf(departure), load, holds, vehicles, patterns: [] });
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
