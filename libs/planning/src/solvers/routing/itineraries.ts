import { groupBy, sumOf } from '#collections';
import type { Dispatch, Link } from '#domain';
import { type Counts, dot, isEmpty } from '../../loading/hold.js';
import { laneFinder } from '../../network/lanes.js';
import type { Network } from '../../network/network.js';
import type { PinnedLeg } from '../../network/pins/pinned-legs.js';
import { arrivalOf } from '../../network/types.js';
import type { Vehicle } from '../../network/vehicles.js';
import type { Fixed, Planned, Size } from './stop.js';

/** A leg of an earlier plan, or a pinned one. */
interface KnownLeg {
  link: Link;
  from: number;
  to: number;
  depart: number;
  arrive: number;
  load: Counts;
  container?: string;
  tripId?: string;
  /** Whether it can still leave as it was to. */
  canRun: boolean;
  pinned?: PinnedLeg;
}

/** A stop in the making. */
export interface Call {
  node: number;
  fixed?: Fixed;
  planned?: Planned;
  /** Whether the load changed here. */
  works: boolean;
}

/** One trip of an earlier plan. */
export interface Itinerary {
  vehicle: Vehicle;
  calls: Call[];
  legs: (KnownLeg & { tail: Call; head: Call })[];
}

/** By vehicle: the trips that it is on, is pinned to, or had in an earlier plan. That plan's legs need not join up. */
export function itinerariesOf(network: Network, dispatches: readonly Dispatch[]): Itinerary[][] {
  const { catalog, vehicles, fixed, allLanes } = network;
  const lanesOf = laneFinder(catalog, dispatches.length ? allLanes.filter(({ routed }) => routed) : []);
  const named = new Map(vehicles.map((vehicle) => [`${vehicle.fleet} ${vehicle.name}`, vehicle]));
  const earlier = dispatches.flatMap((dispatch) =>
    (dispatch.manifests ?? []).flatMap((manifest): [Vehicle, KnownLeg][] => {
      const vehicle = named.get(`${catalog.fleetIndex(dispatch.fleet)} ${manifest.vehicle}`);
      if (!vehicle) return [];
      const link = catalog.scenario.links[catalog.linkIndex(dispatch.link)];
      const [depart, arrive] = [
        catalog.periodOf(dispatch.depart),
        catalog.periodOf(dispatch.arrive ?? dispatch.depart),
      ];
      const canRun = lanesOf(dispatch).some(({ open }) => open.at(depart) > 0);
      const ends = { from: catalog.nodeIndex(link.from), to: catalog.nodeIndex(link.to), depart, arrive };
      const load = catalog.countsOf(manifest.load, link.mode);
      return [[vehicle, { link, ...ends, load, container: dispatch.container, tripId: manifest.trip, canRun }]];
    }),
  );
  const [legsOf, pinsOf] = [groupBy(earlier, ([vehicle]) => vehicle), groupBy(fixed.legs, ({ vehicle }) => vehicle)];
  const aboard = groupBy(network.lots, (lot) => lot.aboard);
  const sizes = (['weightKg', 'volumeM3', 'slots'] as const).map((name) =>
    catalog.units.map((unit) => unit[name] ?? Number(name === 'slots')),
  );
  const sizeOf = (load: Counts): Size => ({
    units: sumOf(load, Number),
    kg: dot(load, sizes[0]),
    m3: dot(load, sizes[1]),
    slots: dot(load, sizes[2]),
  });
  const cargoOf = (load: Counts, call: number) => ({ ...sizeOf(load), load, lots: aboard.get(call) ?? [] });

  return vehicles.map((vehicle) => {
    const { position } = vehicle;
    if (position && position.arrive >= network.periods) return [];
    const pins = (pinsOf.get(vehicle) ?? []).map(knownLegOf);
    const clashes = (leg: KnownLeg) => pins.some(({ depart, arrive }) => leg.depart < arrive && depart < leg.arrive);
    const legs = [...pins, ...(legsOf.get(vehicle) ?? []).map(([, leg]) => leg).filter((leg) => !clashes(leg))];
    const start = position && {
      node: position.node,
      fixed: { position, brings: cargoOf(position.aboard, vehicle.index) },
      works: true,
    };
    const trips = split(
      vehicle,
      start,
      legs.sort((a, b) => a.depart - b.depart),
    );
    for (const { pinned, tail, head } of trips.flatMap((trip) => trip.legs)) {
      if (!pinned) continue;
      tail.fixed = { ...tail.fixed, pin: { ...pinned, ...sizeOf(pinned.load) } };
      head.fixed = { ...head.fixed, brings: cargoOf(pinned.load, vehicles.length + fixed.legs.indexOf(pinned)) };
    }
    return trips;
  });
}

function knownLegOf(pinned: PinnedLeg): KnownLeg {
  const { lane, depart, load } = pinned;
  const container = isEmpty(load) ? undefined : lane.rig.container?.id;
  return {
    link: lane.link,
    from: lane.from,
    to: lane.to,
    depart,
    arrive: arrivalOf(pinned),
    load,
    container,
    canRun: true,
    pinned,
  };
}

function split(vehicle: Vehicle, start: Call | undefined, legs: KnownLeg[]): Itinerary[] {
  const { base, returns, position } = vehicle;
  const trips: Itinerary[] = start ? [{ vehicle, calls: [start], legs: [] }] : [];
  let [load, container, tripId] = [position?.aboard, position?.container, position?.trip?.id];
  for (const leg of legs) {
    let trip = trips.at(-1);
    const at = trip?.calls[trip.calls.length - 1];
    const before = load;
    const keeps = container === leg.container && !!before?.some((count, unit) => count && leg.load[unit]);
    const works = !before || before.some((count, unit) => count !== leg.load[unit]);
    const isAnother = leg.tripId !== undefined && tripId !== undefined && leg.tripId !== tripId;
    const hasLoaded = !!trip && (!trip.legs.length || trip.legs.some((one) => !isEmpty(one.load)));
    const goesOn = returns
      ? at?.node === base
        ? leg.from === base && keeps
        : leg.from !== base && !isAnother
      : keeps || (!hasLoaded && !isAnother);
    if (!trip || !goesOn)
      trips.push((trip = { vehicle, calls: [{ node: returns ? base : leg.from, works: false }], legs: [] }));
    if (trip.calls[trip.calls.length - 1].node !== leg.from) trip.calls.push({ node: leg.from, works: false });
    const [tail, head] = [trip.calls[trip.calls.length - 1], { node: leg.to, works: !isEmpty(leg.load) }];
    tail.works = !!tail.fixed || (goesOn && tail === at ? works : !isEmpty(leg.load));
    tail.planned = { depart: leg.depart, link: leg.link };
    trip.calls.push(head);
    trip.legs.push({ ...leg, tail, head });
    [load, container, tripId] = [leg.load, leg.container, leg.tripId];
  }
  for (const { calls } of returns ? trips : [])
    if (calls[calls.length - 1].node !== base) calls.push({ node: base, works: false });
  return trips;
}
