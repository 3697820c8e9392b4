import { entryOf, groupBy } from '#collections';
import { type Fleet, isRouted, type Link, type LinkTerms, standingPeriods, termsAt, type VehicleType } from '#domain';
import { Rig } from '../loading/rig.js';
import { Drive } from '../rules/drives.js';
import { BAN_RULES, RESOURCE_RULES, RULES } from '../rules/index.js';
import type { BanRule, BareLane } from '../rules/rule.js';
import { Capacities } from './capacities.js';
import type { Catalog } from './catalog.js';
import { DrivingDays } from './driving-days.js';
import { Resource } from './resource.js';
import { Roster } from './roster.js';
import { Timeline } from './timeline.js';
import type { Ban, Lane, Tariff, Use } from './types.js';

/** Every lane of a problem with what the rules say of it, and the resources that the lanes share. */
export function lanesOf(catalog: Catalog): { lanes: Lane[]; capacities: Capacities } {
  const resources: Resource[] = [];
  const numbers = RESOURCE_RULES.map(() => new Map<number, number>());
  const numbered = (capacity: Timeline) =>
    capacity.least(0, catalog.periods) < Infinity ? resources.push(Resource.of(capacity)) - 1 : -1;
  const recurring = new Map<string, Access>();
  const lanes = bareLanes(catalog).map((lane): Lane => {
    const uses = RESOURCE_RULES.flatMap((rule, turn): Use[] => {
      const use = rule.use(lane, catalog);
      if (!use) return [];
      const { owner, per, offset, span, spanAt } = use;
      const resource = entryOf(numbers[turn], owner, () => numbered(rule.capacity(owner, catalog)));
      return resource < 0 ? [] : [{ rule: rule.name, resource, per, offset, span, spanAt }];
    });
    const { bans, open } = accessTo(lane, catalog, recurring);
    return Object.assign(lane, { bans, open, uses });
  });
  const rosters = catalog.scenario.fleets.map((_, fleet) => {
    const days = DrivingDays.of(catalog, fleet);
    return days?.drivesHome ? Roster.of(days) : undefined;
  });
  return { lanes, capacities: new Capacities(resources, rosters.some(Boolean) ? rosters : []) };
}

type Access = Pick<Lane, 'bans' | 'open'>;

const RECURRING = BAN_RULES.filter((rule) => 'recurs' in rule);
const PARTICULAR = BAN_RULES.filter((rule) => !RECURRING.includes(rule));

/** Daily bans are many, so the lanes that have the same ones and no others share them. */
function accessTo(lane: BareLane, catalog: Catalog, recurring: Map<string, Access>): Access {
  const bansBy = (rules: BanRule[], recurs: boolean) =>
    rules.flatMap((rule) => rule.bans(lane, catalog).map((ban) => ({ ...ban, rule: rule.name, recurs })));
  const without = (open: Timeline, bans: Ban[]) => {
    // In order of time, each one changes only the end of the timeline.
    for (const { from, until } of bans.toSorted((a, b) => a.from - b.from))
      open.add(Math.max(0, from), Math.min(lane.end, until), -1);
    return open;
  };
  const key = [lane.first, lane.end, lane.travel, ...RECURRING.map((rule) => rule.recurs?.(lane, catalog))].join('|');
  const shared = entryOf(recurring, key, () => {
    const [bans, open] = [bansBy(RECURRING, true), new Timeline(0)];
    open.add(lane.first, lane.end, 1);
    return { bans, open: without(open, bans) };
  });
  const own = bansBy(PARTICULAR, false);
  if (!own.length) return shared;
  const isShut = own.some(({ from, until }) => from <= lane.first && lane.end <= until);
  return { bans: [...own, ...shared.bans], open: isShut ? new Timeline(0) : without(shared.open.copy(), own) };
}

function bareLanes(catalog: Catalog): BareLane[] {
  const { scenario, calendar, periods, problem } = catalog;
  const carriers = groupBy(carriersOf(catalog), ({ base, rig }) => JSON.stringify([base, rig.vehicleType.mode]));
  const carriersOn = ({ from, mode }: Link) =>
    [from, null].flatMap((base) => carriers.get(JSON.stringify([base, mode])) ?? []);
  const modes = new Map(catalog.modes.map((mode, index) => [mode, index]));
  const lanes: BareLane[] = [];
  for (const link of scenario.links) {
    const edges = catalog.edgesOf(problem.conditions.linkChanges.get(link.id));
    const firsts = [...new Set([0, ...edges.filter((edge) => edge > 0 && edge < periods)])].sort((a, b) => a - b);
    for (const [turn, first] of firsts.entries()) {
      const terms = termsAt(problem.conditions, link, catalog.startOf(first));
      const nonstop = calendar.travel(terms.hours);
      for (const { fleet, base, rig } of carriersOn(link)) {
        const { movement = 'shuttle' } = scenario.fleets[fleet];
        const standing = standingPeriods(scenario, rig.vehicleType);
        for (const travel of Drive.of(catalog, rig.vehicleType, terms.hours)?.travels ?? [nonstop]) {
          const end = Math.min(firsts[turn + 1] ?? periods, periods - travel);
          if (first >= end) continue;
          lanes.push({
            index: lanes.length,
            link,
            rig,
            fleet,
            routed: base === null,
            mode: modes.get(link.mode) ?? -1,
            from: catalog.nodeIndex(link.from),
            to: catalog.nodeIndex(link.to),
            hours: terms.hours,
            travel,
            roundTrip: movement === 'hired' ? 1 : travel + nonstop + 2 * standing,
            tariff: tariffOf(terms, rig, movement === 'shuttle' ? 2 : 1),
            first,
            end,
          });
        }
      }
    }
  }
  return lanes;
}

/** By fleet: the fleet under whose number its lanes are. A rule may single one out, which then has its own. */
export function laneOwners({ scenario: { fleets }, problem }: Catalog): number[] {
  const isApart = (fleet: Fleet) => RULES.some((rule) => rule.singlesOut?.(fleet, problem.conditions));
  const firsts = new Map<string, number>();
  return fleets.map((fleet, index) =>
    isRouted(fleet) && !isApart(fleet) ? entryOf(firsts, fleet.vehicleType, () => index) : index,
  );
}

/** Each fleet with each of the rigs that it can run. A routed one is bound to no base. */
function carriersOf(catalog: Catalog): { fleet: number; base: string | null; rig: Rig }[] {
  const { scenario, units } = catalog;
  const owners = laneOwners(catalog);
  const types = new Map(scenario.vehicleTypes.map((type) => [type.id, type]));
  const rigs = new Map<VehicleType, Rig[]>();
  const rigsOf = (type: VehicleType) => {
    const containers =
      type.carries && (scenario.containers ?? []).filter(({ id }) => Object.hasOwn(type.carries ?? {}, id));
    const all = (containers ?? [undefined]).map((container) => new Rig(type, container, units));
    return all.filter((rig) => units.some((_, unit) => rig.carries(unit)));
  };
  return scenario.fleets.flatMap((own, fleet) => {
    const [type, base] = [types.get(own.vehicleType), isRouted(own) ? null : own.base];
    return type && owners[fleet] === fleet
      ? entryOf(rigs, type, () => rigsOf(type)).map((rig) => ({ fleet, base, rig }))
      : [];
  });
}

/** `drives` is 2 for a shuttle, which pays for its way home too. */
function tariffOf(terms: LinkTerms, rig: Rig, drives: number): Tariff {
  const { costPerKm = 0, costPerHour = 0 } = rig.vehicleType;
  const running = drives * (costPerKm * (terms.km ?? 0) + costPerHour * terms.hours);
  return {
    perDispatch: terms.costPerDispatch ?? 0,
    perVehicle: (terms.costPerVehicle ?? 0) + running,
    perHold: rig.boxed ? (terms.costPerContainer ?? 0) : 0,
    perUnit: rig.stowage.kg.map((kg) => (terms.costPerUnit ?? 0) + (terms.costPerKg ?? 0) * kg),
    perPiece: terms.costPerUnit ?? 0,
    perKg: terms.costPerKg ?? 0,
    co2PerVehicle: (terms.km ?? 0) * (rig.vehicleType.co2KgPerKm ?? 0),
  };
}

/** Finds the lanes that a dispatch could be on: one for each container that its fleet carries, unless it names one. */
export function laneFinder(catalog: Catalog, lanes: readonly Lane[]) {
  const byLink = groupBy(lanes, ({ link }) => link.id);
  const owners = new Map(laneOwners(catalog).map((owner, fleet) => [catalog.scenario.fleets[fleet].id, owner]));
  return (outline: { link: string; fleet: string; depart: string; container?: string }): Lane[] => {
    const period = catalog.periodOf(outline.depart);
    // Where the hours allow no departure at all, any lane will do to say so.
    const takes = ({ rig, hours, travel }: Lane) =>
      [0, travel].includes(Drive.of(catalog, rig.vehicleType, hours)?.travel.at(period) ?? travel);
    const found = (byLink.get(outline.link) ?? []).filter(
      ({ first, end, fleet, rig }) =>
        first <= period &&
        period < end &&
        fleet === owners.get(outline.fleet) &&
        (outline.container === undefined || rig.container?.id === outline.container),
    );
    return found.filter(takes);
  };
}
