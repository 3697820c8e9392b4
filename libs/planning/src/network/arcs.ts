import { driveSpan, isClosed, type Link, type LinkTerms, termsAt, type VehicleType } from '#domain';
import { entryOf, groupBy } from '../collections.js';
import { Rig } from '../loading/rig.js';
import type { Catalog } from './catalog.js';
import type { Arc, FleetRoom, Lot, Need, Tariff } from './types.js';

/** Every departure that the links and fleets allow, in order of time. */
export function possibleArcs(catalog: Catalog, fleets: FleetRoom[]): { arcs: Arc[]; linkLimits: number[] } {
  const { scenario, calendar, periods, problem } = catalog;
  const crews = groupBy(crewsOf(catalog), ({ base, rig }) => JSON.stringify([base, rig.vehicleType.mode]));
  const byPeriod: Arc[][] = Array.from({ length: periods }, () => []);
  const linkLimits: number[] = [];
  for (const link of scenario.links) {
    const own = crews.get(JSON.stringify([link.from, link.mode])) ?? [];
    const [from, to, mode] = [
      catalog.nodeIndex(link.from),
      catalog.nodeIndex(link.to),
      catalog.modes.indexOf(link.mode),
    ];
    const changes = problem.conditions.linkChanges.has(link.id);
    let tariffs: Tariff[] | undefined;
    for (let depart = 0; depart < periods && own.length; depart++) {
      const terms = changes ? termsAt(problem.conditions, link, catalog.startOf(depart)) : link;
      const travel = calendar.travel(terms.hours);
      const arrive = depart + travel;
      const trip = driveSpan(catalog.startOf(depart), terms);
      if (arrive >= periods || isClosed(problem.conditions, link.id, trip)) continue;
      const linkLimit = terms.maxVehicles === undefined ? -1 : linkLimits.push(terms.maxVehicles) - 1;
      if (changes || !tariffs) tariffs = own.map(({ rig }) => tariffOf(link, terms, rig));
      for (const [crew, { fleet, rig }] of own.entries()) {
        const mostVehicles = Math.min(fleets[fleet].free[depart], terms.maxVehicles ?? Infinity);
        if (mostVehicles < 1) continue;
        const [tail, head, back] = [from * periods + depart, to * periods + arrive, Math.min(periods, arrive + travel)];
        const tariff = tariffs[crew];
        byPeriod[depart].push({
          index: -1,
          link,
          rig,
          fleet,
          mode,
          from,
          to,
          depart,
          arrive,
          back,
          tail,
          head,
          linkLimit,
          mostVehicles,
          tariff,
        });
      }
    }
  }
  return { arcs: byPeriod.flat(), linkLimits };
}

/** Each fleet with each of the rigs that it can run. */
function crewsOf({ scenario, units }: Catalog): { fleet: number; base: string; rig: Rig }[] {
  const types = new Map(scenario.vehicleTypes.map((type) => [type.id, type]));
  const rigs = new Map<VehicleType, Rig[]>();
  const rigsOf = (type: VehicleType) => {
    const containers =
      type.carries && (scenario.containers ?? []).filter(({ id }) => Object.hasOwn(type.carries ?? {}, id));
    const all = (containers ?? [undefined]).map((container) => new Rig(type, container, units));
    return all.filter((rig) => units.some((_, unit) => rig.carries(unit)));
  };
  return scenario.fleets.flatMap(({ base, vehicleType }, fleet) => {
    const type = types.get(vehicleType);
    return type ? entryOf(rigs, type, () => rigsOf(type)).map((rig) => ({ fleet, base, rig })) : [];
  });
}

function tariffOf(link: Link, terms: LinkTerms, rig: Rig): Tariff {
  return {
    perDispatch: terms.costPerDispatch ?? 0,
    perVehicle: terms.costPerVehicle ?? 0,
    perHold: rig.boxed ? (terms.costPerContainer ?? 0) : 0,
    perUnit: rig.stowage.kg.map((kg) => (terms.costPerUnit ?? 0) + (terms.costPerKg ?? 0) * kg),
    co2PerVehicle: (link.km ?? 0) * (rig.vehicleType.co2KgPerKm ?? 0),
  };
}

/** Keeps the arcs, given in order of time, that some cargo can reach and that lead on to some need. */
export function usefulArcs(arcs: Arc[], lots: Lot[], needs: Pick<Need, 'node'>[]): Arc[] {
  const firstStock = new Map<number, number>();
  const stockFrom = (node: number, period: number) =>
    firstStock.set(node, Math.min(period, firstStock.get(node) ?? Infinity));
  for (const { node, from } of lots) stockFrom(node, from);
  const reached = arcs.filter(
    (arc) => arc.depart >= (firstStock.get(arc.from) ?? Infinity) && stockFrom(arc.to, arc.arrive),
  );

  const lastUse = new Map(needs.map(({ node }) => [node, Infinity]));
  const useUntil = (node: number, period: number) => lastUse.set(node, Math.max(period, lastUse.get(node) ?? -1));
  return reached
    .reverse()
    .filter((arc) => arc.arrive <= (lastUse.get(arc.to) ?? -1) && useUntil(arc.from, arc.depart))
    .reverse();
}
