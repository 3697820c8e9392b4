import { type Dispatch, isRouted, loadWithout, type Pin, termsAt } from '#domain';
import { type Counts, holdsIn, isEmpty, type Packing, vehiclesIn } from '../../loading/hold.js';
import type { Footprint } from '../../loading/rig.js';
import { Drive } from '../../rules/drives.js';
import { banOnPin, lackForPin } from '../../rules/refusals.js';
import type { Catalog } from '../catalog.js';
import type { Departure, Lane } from '../types.js';
import type { Bookings } from './bookings.js';

/** A pin on its lane, packed. */
export interface Placed {
  pin: Pin;
  departure: Departure;
  load: Counts;
  packing: Packing;
}

/** Packs a pin into the fewest vehicles, or as it was packed before; or says why it cannot run at all. */
export function place(catalog: Catalog, pin: Pin, lanes: Lane[], previous: Dispatch | undefined): Placed | string {
  const load = catalog.countsOf(pin.load);
  const depart = catalog.periodOf(pin.depart);
  if (!lanes.length) return whyNoLane(catalog, pin);
  const able = lanes.filter(({ rig }) => load.every((count, unit) => !count || rig.carries(unit)));
  if (!lanes[0].routed && !load.some(Boolean)) return 'it has no load';
  if (!able.length) return `fleet ${pin.fleet} cannot carry that load`;
  const ban = banOnPin(catalog, { lane: able[0], depart });
  if (ban) return ban;
  const isAsBefore = ({ rig }: Lane) =>
    previous?.fleet === pin.fleet &&
    previous.container === rig.container?.id &&
    ![loadWithout(previous.load, pin.load), loadWithout(pin.load, previous.load)].some(
      (rest) => Object.keys(rest).length,
    );
  const options = able.map((lane) => ({
    pin,
    departure: { lane, depart },
    load,
    packing: (isAsBefore(lane) && packingOf(catalog, previous)) || lane.rig.pack(load),
  }));
  return options.sort((a, b) => vehiclesIn(a.packing) - vehiclesIn(b.packing))[0];
}

function packingOf(catalog: Catalog, dispatch: Dispatch | undefined): Packing | undefined {
  return dispatch?.manifests?.map((manifest) => ({
    count: 1,
    holds: (manifest.containers ?? [manifest])
      .map((hold) => catalog.countsOf(hold.load))
      .filter((hold) => !isEmpty(hold)),
  }));
}

function whyNoLane(catalog: Catalog, pin: Pin): string {
  const { scenario, problem, calendar } = catalog;
  const link = scenario.links.find(({ id }) => id === pin.link);
  const fleet = scenario.fleets.find(({ id }) => id === pin.fleet);
  const type = scenario.vehicleTypes.find(({ id }) => id === fleet?.vehicleType);
  if (!link || !fleet || (!isRouted(fleet) && fleet.base !== link.from) || type?.mode !== link.mode)
    return `fleet ${pin.fleet} cannot use link ${pin.link}`;
  const depart = catalog.periodOf(pin.depart);
  const terms = termsAt(problem.conditions, link, catalog.startOf(depart));
  const arrive = depart + (Drive.of(catalog, type, terms.hours)?.travel.at(depart) || calendar.travel(terms.hours));

  if (arrive >= catalog.periods) return 'it would arrive after the last period';

  if (pin.container !== undefined && !Object.hasOwn(type.carries ?? {}, pin.container))
    return `a ${type.id} does not carry a ${pin.container}`;
  return `fleet ${fleet.id} cannot carry that load`;
}

export function footprintOf({ packing }: Placed): Footprint {
  // An empty leg of a routed vehicle has no packing.
  return { holds: holdsIn(packing), vehicles: Math.max(1, vehiclesIn(packing)) };
}

/** Which limit is in a pin's way, if any. */
export function lackOfRoom({ capacities, catalog }: Bookings, placed: Placed): string | undefined {
  return lackForPin(catalog, capacities, placed.departure, footprintOf(placed));
}

/** Books a pin's vehicles and lands its cargo, or says which limit is in the way. */
export function book(bookings: Bookings, placed: Placed): string | undefined {
  const { departure, load } = placed;
  const obstacle = lackOfRoom(bookings, placed);
  if (obstacle) return obstacle;
  bookings.capacities.take(departure.lane, departure.depart, footprintOf(placed));
  load.forEach((count, unit) => count && bookings.land(departure, unit, count));
}
