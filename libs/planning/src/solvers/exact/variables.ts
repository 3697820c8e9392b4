import { entryOf, groupBy, sumOf } from '#collections';
import { Sum } from '#optimize';
import type { Footprint } from '../../loading/rig.js';
import { arrivalOf, type Departure, type Lane, type Yield } from '../../network/types.js';
import type { Formulation, Leg } from './formulation.js';

/** Declares the loads, vehicles and deliveries that can be of use, each with the tightest limit that is safe. */
export function declareVariables(formulation: Formulation): void {
  const { scope, network, model, end } = formulation;
  const { sites, periods } = network;
  const { departures, deadlines, untimed } = scope;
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
    formulation.mostOf.push(most);
    const dueBy = claimsAt.map((claims) =>
      claims.reduce((last, { index }) => Math.max(last, deadlines?.[index] ?? periods - 1), -1),
    );

    const [first, last] = [sites.map(() => Infinity), dueBy.map((due) => (untimed ? periods : due))];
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
      const own = [...times[node]].filter(
        (period) => period >= Math.max(opens, first[node]) && period <= dueBy[node] && period < end,
      );
      for (const period of untimed && claims.length ? [...own, end] : own)
        entryOf(formulation.openings, node * periods + period, () => new Map()).set(unit, model.integer(useful[node]));
    });
  }
  departures.forEach((departure, turn) => {
    const { lane } = departure;
    const declare = () => legOf(formulation, departure, loads[turn], limitOf(formulation, turn));
    if (!lane.routed && loads[turn].size) formulation.legs.push(declare());
    for (const vehicle of scope.drivers?.[turn] ?? [])
      formulation.legs.push({ ...declare(), fleet: vehicle.fleet, vehicle });
  });
  for (const { lane, fleet } of untimed?.lanes ?? []) declareUntimed(formulation, lane, fleet);
}

function limitOf({ network: { capacities }, scope }: Formulation, turn: number): Footprint {
  const { lane, depart } = scope.departures[turn];
  const most = lane.routed ? 1 : (scope.mostVehicles?.[turn] ?? Infinity);
  return {
    holds: capacities.spare(lane, depart, 'holds'),
    vehicles: Math.min(capacities.spare(lane, depart, 'vehicles'), most),
  };
}

function legOf(formulation: Formulation, departure: Departure, limits: Map<number, number>, limit: Footprint): Leg {
  const { model } = formulation;
  const { lane, depart } = departure;
  const { alone, holdsPerVehicle, vehicleBinds } = lane.rig.stowage;
  const units = Math.min(formulation.mostUnits, sumOf(limits.values(), Number));
  const fewestPerHold = Math.min(...[...limits.keys()].map((unit) => alone[unit]));
  // Routed vehicles cannot share out their loads as would pack best.
  const enough = vehicleBinds || lane.routed ? units : Math.max(1, Math.ceil(units / fewestPerHold));
  const mostHolds = Math.min(limit.holds, limit.vehicles * holdsPerVehicle, enough);
  const mostLoaded = Math.min(limit.vehicles, vehicleBinds ? mostHolds : Math.ceil(mostHolds / holdsPerVehicle));
  const drivesEmptyAlike = lane.routed && !lane.rig.boxed && !lane.tariff.co2PerVehicle;
  const holds = model.integer(drivesEmptyAlike ? limit.vehicles : mostHolds);
  const loaded = holdsPerVehicle === 1 ? holds : model.integer(lane.routed ? limit.vehicles : mostLoaded);
  const vehicles = lane.routed && !drivesEmptyAlike ? model.integer(limit.vehicles) : loaded;
  const load = new Map([...limits].map(([unit, most]) => [unit, model.integer(most)]));
  return { lane, depart, arrive: arrivalOf(departure), fleet: lane.fleet, load, holds, loaded, vehicles, patterns: [] };
}

/** No unit need take a lane twice here, as nothing is gained by passing the time. */
function declareUntimed(formulation: Formulation, lane: Lane, fleet: number): void {
  const { network, model, end, mostOf } = formulation;
  const limits = new Map([...mostOf.entries()].filter(([unit, most]) => most > 0 && lane.rig.carries(unit)));
  if (!limits.size && !lane.routed) return;
  const drivers = network.catalog.scenario.fleets[fleet].count;
  const vehicles = lane.routed ? drivers * Math.floor((network.periods - end) / lane.travel) : Infinity;
  const leg = {
    ...legOf(formulation, { lane, depart: end }, limits, { holds: Infinity, vehicles }),
    fleet,
    arrive: end,
  };
  if (lane.tariff.perDispatch) {
    leg.runs = model.integer(model.upper[leg.vehicles]);
    const together = lane.routed ? drivers : model.upper[leg.vehicles];
    model.atMost(Sum.of([leg.vehicles]).add(leg.runs, -together), 0);
  }
  formulation.untimedLegs.push(leg);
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
