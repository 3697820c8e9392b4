import { groupBy, sumOf } from '#collections';
import { isRouted, standingPeriods } from '#domain';
import { availability } from './availability.js';
import type { Catalog } from './catalog.js';
import { DrivingDays, type HoursLeft } from './driving-days.js';
import { laneOwners } from './lanes.js';
import { type Position, positionsOf } from './positions.js';
import { NEVER, type Timeline } from './timeline.js';
import type { Claim, Lane } from './types.js';

/** A vehicle of a `tour` or `free` fleet. Unlike shuttles, these are planned one by one. */
export interface Vehicle {
  index: number;
  fleet: number;
  name: string;
  base: number;
  /** Whether its trips end at its base. */
  returns: boolean;
  /** The `Lane.fleet` of its lanes. */
  laneOwner: number;
  /** The periods for which it stands where its load changes. */
  standing: number;
  maxStops: number;
  maxPeriods: number;
  /** 1 where it may set out, else 0; undefined if it always may. */
  available?: Timeline;
  position?: Position;
  /** Only under `maxHoursPerDay`. */
  hours?: HoursLeft;
}

export function routedVehicles(catalog: Catalog, lanes: readonly Lane[], claims: readonly Claim[]): Vehicle[] {
  const { scenario, calendar, problem } = catalog;
  if (!scenario.fleets.some(isRouted)) return [];
  const owners = laneOwners(catalog);
  const positions = groupBy(positionsOf(catalog), ({ fleet }) => fleet);
  const planned = groupBy(problem.previous.dispatches, ({ fleet }) => fleet);
  const mostOfUse = mostLoads(catalog, lanes, claims) + problem.conditions.orders.size;
  const vehicles = scenario.fleets.flatMap((fleet, index) => {
    const type = scenario.vehicleTypes.find(({ id }) => id === fleet.vehicleType);
    if (!isRouted(fleet) || !type) return [];
    const placed = new Map(positions.get(index)?.map((position) => [position.vehicle, position]));
    const named = (planned.get(fleet.id) ?? []).flatMap(({ manifests = [] }) =>
      manifests.map(({ vehicle }) => vehicle),
    );
    const returns = fleet.movement === 'tour';
    const maxPeriods = Math.floor(((fleet.maxTripHours ?? Infinity) * 3_600_000) / calendar.periodMs + 1e-9);
    return [...availability(catalog, fleet, new Set([...placed.keys(), ...named]), mostOfUse)].map(
      ([name, available]): Vehicle => ({
        index: -1,
        fleet: index,
        name,
        base: catalog.nodeIndex(fleet.base),
        returns,
        laneOwner: owners[index],
        standing: standingPeriods(scenario, type),
        maxStops: returns ? Math.min(NEVER, fleet.maxStops ?? NEVER) : NEVER,
        maxPeriods: returns ? Math.min(NEVER, maxPeriods) : NEVER,
        available,
        position: placed.get(name),
        hours: DrivingDays.of(catalog, index)?.leftTo(name),
      }),
    );
  });
  vehicles.forEach((vehicle, index) => (vehicle.index = index));
  return vehicles;
}

/** A count can stand for "no limit". No plan has use for more vehicles than it has loads, were each claim sent apart. */
function mostLoads({ units }: Catalog, lanes: readonly Lane[], claims: readonly Claim[]): number {
  const rigs = [...new Set(lanes.flatMap(({ routed, rig }) => (routed ? [rig] : [])))];
  const perItem = new Map<string, number>();
  units.forEach(({ contents }, unit) => {
    const fewest = Math.min(...rigs.map(({ stowage }) => stowage.alone[unit] || Infinity));
    for (const [item, each] of Object.entries(contents))
      perItem.set(item, Math.max(perItem.get(item) ?? 0, 1 / fewest / each));
  });
  // Cargo may change vehicles on its way.
  return 2 * sumOf(claims, ({ demand, quantity }) => Math.ceil(quantity * (perItem.get(demand.item) ?? 0) + 1e-9));
}
