import { type Leg, legsByVehicle } from './legs.js';
import { isEmptyLoad, sumOfLoads } from './orders.js';
import type { Dispatch, Load } from './plan.js';
import type { Link, Scenario } from './scenario.js';

/** A place on a trip. Where nothing is loaded or unloaded, the vehicle only passes through. */
export interface TripStop {
  node: string;
  /** Left out at the trip's start, and null if the vehicle is lost, or held up with no end in sight. */
  arrive?: string | null;
  /** Left out at the trip's end. */
  depart?: string;
  unload: Load;
  load: Load;
  /** What is aboard after the stop. */
  aboard: Load;
}

/** A trip of one `tour` or `free` vehicle. Leg n leads from stop n to stop n + 1. */
export interface VehicleTrip {
  id: string;
  fleet: string;
  vehicle: string;
  legs: Dispatch[];
  stops: TripStop[];
}

type Network = Pick<Scenario, 'fleets' | 'links'>;

/** The trips of `tour` and `free` vehicles, in order of departure. */
export function tripsOf(scenario: Network, dispatches: readonly Dispatch[]): VehicleTrip[] {
  const links = new Map(scenario.links.map((link) => [link.id, link]));
  const trips = legsByTrip(scenario, dispatches).map((legs) => {
    const [{ dispatch, manifest }] = legs;
    const first = { node: links.get(dispatch.link)?.from ?? '', depart: dispatch.depart, unload: {} };
    return {
      id: manifest.trip ?? `${dispatch.id} ${manifest.vehicle}`,
      fleet: dispatch.fleet,
      vehicle: manifest.vehicle,
      legs: legs.map((leg) => leg.dispatch),
      stops: [
        { ...first, load: legs[0].loaded, aboard: manifest.load },
        ...legs.map((leg, turn) => stopAfter(leg, legs.at(turn + 1), links.get(leg.dispatch.link))),
      ],
    };
  });
  return trips.sort((a, b) => Date.parse(a.legs[0].depart) - Date.parse(b.legs[0].depart));
}

function stopAfter({ dispatch, unloads, kept }: Leg, next: Leg | undefined, link: Link | undefined): TripStop {
  return {
    node: link ? endOf(dispatch, link) : '',
    arrive: dispatch.arrive,
    ...(next && { depart: next.dispatch.depart }),
    unload: sumOfLoads([...unloads.map(({ load }) => load), dispatch.found ?? {}]),
    load: next?.loaded ?? {},
    aboard: next?.manifest.load ?? kept,
  };
}

/** Where a dispatch ends: at its start again, if it was recalled. */
export function endOf({ status }: Dispatch, { from, to }: Link): string {
  return status === 'recalled' ? from : to;
}

/** Where a plan does not name its trips, one ends at the base, or where a `free` vehicle unloads its last cargo. */
export function legsByTrip(scenario: Network, dispatches: readonly Dispatch[]): Leg[][] {
  const links = new Map(scenario.links.map((link) => [link.id, link]));
  const fleets = new Map(scenario.fleets.map((fleet) => [fleet.id, fleet]));
  const endsTrip = ({ dispatch, manifest, kept }: Leg, next: Leg) => {
    if (manifest.trip !== undefined || next.manifest.trip !== undefined) return manifest.trip !== next.manifest.trip;
    const [link, fleet] = [links.get(dispatch.link), fleets.get(dispatch.fleet)];
    if (link && endOf(dispatch, link) === fleet?.base) return true;
    return fleet?.movement === 'free' && !isEmptyLoad(manifest.load) && isEmptyLoad(kept);
  };
  const trips: Leg[][] = [];
  for (const chain of legsByVehicle(scenario, dispatches))
    chain.forEach((leg, turn) => {
      if (!turn || endsTrip(chain[turn - 1], leg)) trips.push([leg]);
      else trips[trips.length - 1].push(leg);
    });
  return trips;
}
