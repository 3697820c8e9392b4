import { type Dispatch, type Load, type Manifest, sumOfLoads } from '#domain';
import { groupBy } from './collections.js';
import { Catalog } from './network/catalog.js';
import { Bookings } from './network/pins/bookings.js';
import { rejectionFinder, roomsOf } from './network/rooms.js';
import type { Arc } from './network/types.js';
import type { Departure } from './output/draft.js';
import { nameDispatches } from './output/manifests.js';
import type { Problem } from './problem.js';

/**
 * What can still leave of the dispatches that the previous plan has for the first period start, with no re-planning.
 * One that lacks vehicles, room or cargo leaves with what it has; one that has nothing, or no open link, is dropped.
 */
export function stillPossible(problem: Problem): Dispatch[] {
  const catalog = new Catalog(problem);
  const due = problem.previous.dispatches.filter(({ depart }) => catalog.periodOf(depart) === 0);
  if (!due.length) return [];
  const bookings = new Bookings(catalog, roomsOf(catalog, catalog.departedTrips()));
  const rejectionOf = rejectionFinder(catalog);
  const open = bookings.rooms.arcs.filter((arc) => !arc.depart && rejectionOf(arc) === undefined);
  const byLink = groupBy(open, ({ link }) => link.id);
  const departures = due.flatMap((dispatch) => {
    const arc = byLink
      .get(dispatch.link)
      ?.find(
        ({ fleet, rig }) => fleet === catalog.fleetIndex(dispatch.fleet) && rig.container?.id === dispatch.container,
      );
    return arc ? cutDown(bookings, arc, dispatch) : [];
  });
  return nameDispatches({ ...problem, previous: { dispatches: due, deliveries: [] } }, departures).dispatches;
}

function cutDown(bookings: Bookings, arc: Arc, dispatch: Dispatch): Departure[] {
  const { catalog } = bookings;
  const { id, link, fleet, depart, container, manifests = [] } = dispatch;
  const drawn = (load: Load): Load => {
    const lines = Object.entries(load).map(
      ([unit, count]) => [unit, bookings.draw(arc.from, catalog.unitIndex(unit), 0, count)] as const,
    );
    return Object.fromEntries(lines.filter(([, count]) => count));
  };
  const loads: Departure['loads'] = [];
  let containers = 0;
  for (const manifest of manifests) {
    if (Math.min(bookings.spareVehicles(arc), bookings.linkRoom(arc)) < 1) break;
    const holds: Pick<Manifest, 'load'>[] = [];
    for (const hold of manifest.containers ?? [manifest]) {
      const load = holds.length < bookings.gateRoom(arc) ? drawn(hold.load) : {};
      if (Object.keys(load).length) holds.push({ load });
    }
    if (!holds.length) continue;
    bookings.send(arc, { holds: holds.length, vehicles: 1 });
    containers += holds.length;
    loads.push({ count: 1, load: sumOfLoads(holds.map(({ load }) => load)), ...(container && { containers: holds }) });
  }
  if (!loads.length) return [];
  const cargo = { ...(container && { container, containers }), load: sumOfLoads(loads.map(({ load }) => load)), loads };
  return [{ id, link, fleet, depart, arrive: catalog.timeOf(arc.arrive), vehicles: loads.length, ...cargo }];
}
