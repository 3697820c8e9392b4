import { type Dispatch, driveSpan, isClosed, loadWithout, type Outline, type Pin, termsAt } from '#domain';
import { groupBy } from '../../collections.js';
import { type Counts, holdsIn, type Packing, vehiclesIn } from '../../loading/hold.js';
import type { Catalog } from '../catalog.js';
import type { Arc } from '../types.js';
import type { Bookings } from './bookings.js';

/** A pin on its arc, packed. */
export interface Placed {
  pin: Pin;
  arc: Arc;
  load: Counts;
  packing: Packing;
}

/** Finds the arcs of an outline: one for each container that its fleet carries, unless it names one. */
export function arcFinder(catalog: Catalog, arcs: readonly Arc[]): (outline: Outline) => Arc[] {
  const byLink = groupBy(arcs, ({ link }) => link.id);
  return ({ link, fleet, depart, container }) => {
    const period = catalog.periodOf(depart);
    return (byLink.get(link) ?? []).filter(
      (arc) =>
        arc.depart === period &&
        catalog.scenario.fleets[arc.fleet].id === fleet &&
        (container === undefined || arc.rig.container?.id === container),
    );
  };
}

/** Packs a pin into the fewest vehicles, or as it was packed before; or says why it cannot run at all. */
export function place(catalog: Catalog, pin: Pin, arcs: Arc[], previous: Dispatch | undefined): Placed | string {
  const load = catalog.countsOf(pin.load);
  const able = arcs.filter(({ rig }) => load.every((count, unit) => !count || rig.carries(unit)));
  if (!able.length) return arcs.length ? `fleet ${pin.fleet} cannot carry that load` : whyNoArc(catalog, pin);
  const isAsBefore = ({ rig }: Arc) =>
    previous?.fleet === pin.fleet &&
    previous.container === rig.container?.id &&
    ![loadWithout(previous.load, pin.load), loadWithout(pin.load, previous.load)].some(
      (rest) => Object.keys(rest).length,
    );
  const options = able.map((arc) => ({
    pin,
    arc,
    load,
    packing: (isAsBefore(arc) && packingOf(catalog, previous)) || arc.rig.pack(load),
  }));
  return options.sort((a, b) => vehiclesIn(a.packing) - vehiclesIn(b.packing))[0];
}

function packingOf(catalog: Catalog, dispatch: Dispatch | undefined): Packing | undefined {
  return dispatch?.manifests?.map((manifest) => ({
    count: 1,
    holds: (manifest.containers ?? [manifest]).map((hold) => catalog.countsOf(hold.load)),
  }));
}

function whyNoArc(catalog: Catalog, pin: Pin): string {
  const { scenario, problem, calendar } = catalog;
  const link = scenario.links.find(({ id }) => id === pin.link);
  const fleet = scenario.fleets.find(({ id }) => id === pin.fleet);
  const type = scenario.vehicleTypes.find(({ id }) => id === fleet?.vehicleType);
  if (!link || fleet?.base !== link.from || type?.mode !== link.mode)
    return `fleet ${pin.fleet} cannot use link ${pin.link}`;
  const depart = catalog.periodOf(pin.depart);
  const terms = termsAt(problem.conditions, link, catalog.startOf(depart));
  const arrive = depart + calendar.travel(terms.hours);
  if (isClosed(problem.conditions, link.id, driveSpan(catalog.startOf(depart), terms)))
    return `link ${link.id} is closed`;
  if (arrive >= catalog.periods) return 'it would arrive after the last period';
  if (terms.maxVehicles === 0) return `link ${link.id} takes no vehicles then`;
  if (pin.container !== undefined && !Object.hasOwn(type.carries ?? {}, pin.container))
    return `a ${type.id} does not carry a ${pin.container}`;
  return `fleet ${fleet.id} has no vehicle free for it`;
}

/** Books a pin's vehicles and lands its cargo, or says which limit is in the way. */
export function book(bookings: Bookings, { pin, arc, load, packing }: Placed): string | undefined {
  const [holds, vehicles] = [holdsIn(packing), vehiclesIn(packing)];
  const [spare, onLink, gate] = [bookings.spareVehicles(arc), bookings.linkRoom(arc), bookings.gateRoom(arc)];
  if (vehicles > spare) return `it needs ${vehicles} of fleet ${pin.fleet}, which has ${spare} free`;
  if (vehicles > onLink) return `link ${pin.link} has room for ${onLink} of its ${vehicles} vehicles`;
  if (holds > gate) return `${arc.link.to} can handle ${gate} of its ${holds} containers`;
  bookings.send(arc, { holds, vehicles });
  load.forEach((count, unit) => count && bookings.land(arc, unit, count));
}
