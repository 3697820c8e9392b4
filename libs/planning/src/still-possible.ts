import {
  type Dispatch,
  isEmptyLoad,
  type Load,
  loadWithout,
  type Manifest,
  rosterOf,
  routedFleets,
  strengthAt,
  sameLoad,
  standingPeriods,
  sumOfLoads,
} from '#domain';
import { Catalog } from './network/catalog.js';
import { laneFinder, lanesOf } from './network/lanes.js';
import { Bookings } from './network/pins/bookings.js';
import { stockOf } from './network/stock.js';
import { vehicleTypeOf } from './network/trip-times.js';
import type { Lane } from './network/types.js';
import type { DraftDispatch } from './output/draft.js';
import { nameDispatches } from './output/manifests.js';
import type { Problem } from './problem.js';

/** A problem whose plan in force will not be revised, so that what it unloads at the first period start is stock. */
export type UnrevisedProblem = Problem & { unloadsAsPlanned: true };

/**
 * What can still leave of the dispatches that the previous plan has for the first period start, with no re-planning.
 * One that lacks vehicles, room or cargo leaves with what it has; one that has nothing, or no open link, is dropped.
 * A `tour` or `free` vehicle has to be there, and drives on even if it is empty.
 */
export function stillPossible(problem: UnrevisedProblem): Dispatch[] {
  const catalog = new Catalog(problem);
  const start = catalog.startOf(0);
  const due = problem.previous.dispatches.filter(({ depart }) => Date.parse(depart) === start);
  if (!due.length) return [];
  const near = onlyLinksOf(catalog, due);
  const { lanes, capacities } = lanesOf(near);
  const bookings = new Bookings(catalog, { ...stockOf(catalog), capacities });
  const [lanesFor, routed] = [laneFinder(near, lanes), routedFleets(catalog.scenario)];
  const [departures, legs, gone]: [DraftDispatch[], Dispatch[], Set<string>] = [[], [], new Set()];
  for (const dispatch of due) {
    const lane = lanesFor(dispatch).find(({ open }) => open.at(0) > 0);
    if (lane && routed.has(dispatch.fleet)) legs.push(...cutDownLeg(bookings, lane, dispatch, gone));
    else if (lane) departures.push(...cutDown(bookings, lane, dispatch));
  }
  if (!departures.length) return legs;
  const previous = { dispatches: due.filter(({ fleet }) => !routed.has(fleet)), deliveries: [] };
  return [...nameDispatches({ ...problem, previous }, departures).dispatches, ...legs];
}

/** This runs for every period, so it lays out no more lanes than it needs. */
function onlyLinksOf({ problem, scenario, underWay }: Catalog, due: readonly Dispatch[]): Catalog {
  const dispatches = underWay.map(({ dispatch }) => dispatch);
  const used = new Set([...due, ...dispatches].map(({ link }) => link));
  const links = scenario.links.filter(({ id }) => used.has(id));
  const fleets = scenario.fleets.filter(({ id }) => [...due, ...dispatches].some(({ fleet }) => fleet === id));
  return new Catalog({
    ...problem,
    conditions: { ...problem.conditions, scenario: { ...scenario, links, fleets } },
    past: { ...problem.past, dispatches },
    previous: { dispatches: [...due], deliveries: [] },
  });
}

function cutDown(bookings: Bookings, lane: Lane, dispatch: Dispatch): DraftDispatch[] {
  const { id, link, fleet, depart, container, manifests = [] } = dispatch;
  const loads: DraftDispatch['loads'] = [];
  let containers = 0;
  for (const manifest of manifests) {
    if (bookings.capacities.spare(lane, 0, 'vehicles') < 1) break;
    const holds = filledHolds(bookings, lane, manifest, {});
    if (!holds.length) continue;
    bookings.capacities.take(lane, 0, { holds: holds.length, vehicles: 1 });
    containers += holds.length;
    loads.push({ count: 1, load: inAll(holds), ...(container && { containers: holds }) });
  }
  if (!loads.length) return [];
  const cargo = { ...(container && { container, containers }), load: inAll(loads), loads };
  return [{ id, link, fleet, depart, arrive: bookings.catalog.timeOf(lane.travel), vehicles: loads.length, ...cargo }];
}

/** `gone` has the vehicles that already leave on another leg. */
function cutDownLeg(bookings: Bookings, lane: Lane, dispatch: Dispatch, gone: Set<string>): Dispatch[] {
  const { catalog, capacities } = bookings;
  const { id, link, fleet, depart, container } = dispatch;
  const manifests = (dispatch.manifests ?? []).flatMap((manifest): Manifest[] => {
    const { vehicle, trip } = manifest;
    const [key, start] = [JSON.stringify([fleet, vehicle]), readiness(catalog, lane, dispatch, manifest)];
    if (!start || gone.has(key) || capacities.spare(lane, 0, 'vehicles') < 1) return [];
    const holds = filledHolds(bookings, lane, manifest, start.aboard);
    if (start.isFirst && !holds.length && !isEmptyLoad(manifest.load)) return [];
    capacities.take(lane, 0, { holds: holds.length, vehicles: 1 });
    gone.add(key);
    return [{ vehicle, trip, load: inAll(holds), ...(container && holds.length > 0 && { containers: holds }) }];
  });
  if (!manifests.length) return [];
  const containers = manifests.reduce((sum, manifest) => sum + (manifest.containers?.length ?? 0), 0);
  const cargo = { ...(containers && { container, containers }), load: inAll(manifests), manifests };
  const arrive = catalog.timeOf(lane.travel);
  return [{ id, link, fleet, depart, arrive, vehicles: manifests.length, ...cargo, status: 'planned' }];
}

/** What a routed vehicle has aboard, if it is ready to leave on a lane now, and whether that begins a trip. */
function readiness(catalog: Catalog, lane: Lane, { fleet: id }: Dispatch, { vehicle, trip, load }: Manifest) {
  const { scenario, problem } = catalog;
  const fleet = scenario.fleets[catalog.fleetIndex(id)];
  const last = catalog.routes.vehicles
    .map(({ departed }) => departed[departed.length - 1])
    .find(({ dispatch, manifest }) => dispatch.fleet === id && manifest.vehicle === vehicle);
  const { destination = catalog.nodeIndex(fleet.base), arrive = -Infinity } = last ? catalog.tripOf(last.dispatch) : {};
  const standing = last && !sameLoad(last.brought, load) ? standingPeriods(scenario, vehicleTypeOf(scenario, id)) : 0;
  if (destination !== lane.from || arrive + standing > 0) return undefined;
  const isFirst = !last || last.manifest.trip !== trip;
  const { count, grounded } = strengthAt(problem.conditions, fleet, catalog.startOf(0));
  const inService = rosterOf(fleet, count + grounded.size).filter((name) => !grounded.has(name));
  return isFirst && !inService.slice(0, count).includes(vehicle) ? undefined : { aboard: last?.kept ?? {}, isFirst };
}

/** A vehicle's holds, filled from what it has aboard and then from the stock. */
function filledHolds(bookings: Bookings, lane: Lane, manifest: Manifest, aboard: Load): { load: Load }[] {
  const { catalog, capacities } = bookings;
  const holds: { load: Load }[] = [];
  let rest = aboard;
  for (const hold of manifest.containers ?? [manifest]) {
    if (holds.length >= capacities.spare(lane, 0, 'holds') && isEmptyLoad(rest)) break;
    const missing = Object.entries(loadWithout(hold.load, rest)).map(
      ([unit, count]) => [unit, count - bookings.draw(lane.from, catalog.unitIndex(unit), 0, count)] as const,
    );
    rest = loadWithout(rest, hold.load);
    const load = loadWithout(hold.load, Object.fromEntries(missing));
    if (!isEmptyLoad(load)) holds.push({ load });
  }
  return holds;
}

const inAll = (parts: readonly { load: Load }[]) => sumOfLoads(parts.map(({ load }) => load));
