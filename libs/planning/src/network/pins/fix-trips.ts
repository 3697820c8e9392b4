import { type Dispatch, loadWithout, type Pin, pinsOf } from '#domain';
import { groupBy } from '../../collections.js';
import type { Counts, Packing } from '../../loading/hold.js';
import type { Catalog } from '../catalog.js';
import { ceilingOf } from '../fleets.js';
import { joinLots } from '../lots.js';
import type { Rooms } from '../rooms.js';
import type { Arc, Claim } from '../types.js';
import { Bookings } from './bookings.js';
import { EarlierPlan } from './earlier-plan.js';
import { type Feeder, Feeders } from './feeders.js';
import { arcFinder, book, place, type Placed } from './placing.js';

/** A trip that the solver finds already made: a pin, or a feeder that brings the cargo of pins. */
export interface FixedTrip {
  arc: Arc;
  load: Counts;
  packing: Packing;
  pin?: Pin;
  feeds?: string[];
}

export interface Fixed {
  trips: FixedTrip[];
  /** Why each of the other pins cannot run, by dispatch id. */
  broken: Map<string, string>;
  /** What the fixed trips leave of the rooms, and of the previous plan's dispatches. */
  rooms: Rooms;
  previous: Dispatch[];
}

/** Books every pin that can run. Of two that compete for vehicles, the older order stands. */
export function fixTrips(catalog: Catalog, rooms: Rooms, claims: Claim[], isAllowed: (arc: Arc) => boolean): Fixed {
  const { conditions, past, previous } = catalog.problem;
  const gone = new Set(conditions.orders.size ? past.dispatches.map(({ id }) => id) : []);
  const pins = pinsOf(conditions.orders).filter(
    ({ dispatch, depart }) => !gone.has(dispatch) && catalog.periodOf(depart) >= 0,
  );
  if (!pins.length) return { trips: [], broken: new Map(), rooms, previous: previous.dispatches };

  const arcsOf = arcFinder(catalog, rooms.arcs);
  const earlier = new Map(previous.dispatches.map((dispatch) => [dispatch.id, dispatch]));
  const hopeless = new Map<string, string>();
  const placed = pins.flatMap((pin) => {
    const result = place(catalog, pin, arcsOf(pin), earlier.get(pin.dispatch));
    if (typeof result !== 'string') return [result];
    hopeless.set(pin.dispatch, result);
    return [];
  });
  const pinned = new Set(placed.map(({ pin }) => pin.dispatch));
  const unpinned = new Map(
    previous.dispatches.flatMap((dispatch) =>
      pinned.has(dispatch.id) ? [] : arcsOf(dispatch).map((arc) => [arc, dispatch] as const),
    ),
  );
  const stillAllowed = [...unpinned].filter(([arc]) => isAllowed(arc));
  const planned = new EarlierPlan(
    catalog,
    new Map(stillAllowed.map(([arc, { load }]) => [arc, catalog.countsOf(load)])),
  );
  const arcsInto = groupBy(rooms.arcs.filter(isAllowed), ({ to }) => to);

  // A pin that gets no cargo gives its vehicles back, and takes its cargo from later pins, so all start again.
  for (;;) {
    const bookings = new Bookings(catalog, rooms);
    const broken = new Map(hopeless);
    const running = placed.filter((one) => {
      const obstacle = broken.get(one.pin.dispatch) ?? book(bookings, one);
      if (obstacle) broken.set(one.pin.dispatch, obstacle);
      return !obstacle;
    });
    const feeders = new Feeders(bookings, (node) => arcsInto.get(node) ?? [], planned);
    const starved = supply(catalog, feeders, running);
    if (starved) {
      hopeless.set(...starved);
      continue;
    }
    const items = new Set(claims.map(({ demand }) => demand.item));
    feeders.topUp((unit) => Object.keys(catalog.units[unit].contents).some((item) => items.has(item)));
    return {
      trips: [...running, ...feeders.all.map(fixedFeeder)],
      broken,
      rooms: roomsLeft(bookings),
      previous: unfixed(catalog, running, feeders.all, unpinned),
    };
  }
}

/** Finds each pin its cargo; or names the first that cannot have it, with the reason. */
function supply(
  { scenario, units }: Catalog,
  feeders: Feeders,
  pins: Placed[],
): [dispatch: string, reason: string] | undefined {
  let lacking = pins
    .toSorted((a, b) => a.arc.depart - b.arc.depart)
    .flatMap(({ pin, arc, load }) =>
      load.flatMap((missing, unit) =>
        missing ? [{ pin: pin.dispatch, node: arc.from, unit, period: arc.depart, missing }] : [],
      ),
    );
  for (const source of feeders.sources)
    lacking = lacking.filter((request) => (request.missing -= source(request, request.missing)));
  if (!lacking.length) return undefined;
  const [{ pin, node, unit, missing }] = lacking;
  return [pin, `${missing} of ${units[unit].id} cannot be at ${scenario.nodes[node].id} in time`];
}

function fixedFeeder({ arc, load, feeds }: Feeder): FixedTrip {
  return { arc, load, packing: arc.rig.pack(load), feeds: [...feeds] };
}

function roomsLeft({ catalog, rooms }: Bookings): Rooms {
  const fleets = rooms.fleets.map((room) => ({ ...room, ceiling: ceilingOf(room.free) }));
  return { ...rooms, fleets, lots: joinLots(catalog, rooms.lots) };
}

function unfixed(catalog: Catalog, running: Placed[], feeders: Feeder[], unpinned: Map<Arc, Dispatch>): Dispatch[] {
  const pinned = new Set(running.map(({ pin }) => pin.dispatch));
  const fixedPart = new Map(feeders.map((feeder) => [unpinned.get(feeder.arc), feeder]));
  return catalog.problem.previous.dispatches.flatMap((dispatch) => {
    const feeder = fixedPart.get(dispatch);
    if (!feeder) return pinned.has(dispatch.id) ? [] : [dispatch];
    const load = loadWithout(dispatch.load, catalog.loadOf(feeder.load));
    const vehicles = Math.max(1, dispatch.vehicles - feeder.footprint.vehicles);
    return Object.keys(load).length ? [{ ...dispatch, load, vehicles, manifests: undefined }] : [];
  });
}
