import { type Dispatch, type Load, type Manifest, sumOfLoads } from '#domain';

import { Catalog } from './network/catalog.js';
import { Bookings } from './network/pins/bookings.js';
import { laneFinder, lanesOf } from './network/lanes.js';
import { stockOf } from './network/stock.js';
import type { Lane } from './network/types.js';
import type { DraftDispatch } from './output/draft.js';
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
  const { lanes, capacities } = lanesOf(catalog);
  const bookings = new Bookings(catalog, { ...stockOf(catalog), capacities });
  const lanesFor = laneFinder(catalog, lanes);
  const departures = due.flatMap((dispatch) => {
    const lane = lanesFor(dispatch).find(({ open }) => open.at(0) > 0);
    return lane ? cutDown(bookings, lane, dispatch) : [];
  });
  return nameDispatches({ ...problem, previous: { dispatches: due, deliveries: [] } }, departures).dispatches;
}

function cutDown(bookings: Bookings, lane: Lane, dispatch: Dispatch): DraftDispatch[] {
  const { catalog, capacities } = bookings;
  const { id, link, fleet, depart, container, manifests = [] } = dispatch;
  const drawn = (load: Load): Load => {
    const lines = Object.entries(load).map(
      ([unit, count]) => [unit, bookings.draw(lane.from, catalog.unitIndex(unit), 0, count)] as const,
    );
    return Object.fromEntries(lines.filter(([, count]) => count));
  };
  const loads: DraftDispatch['loads'] = [];
  let containers = 0;
  for (const manifest of manifests) {
    if (capacities.spare(lane, 0, 'vehicles') < 1) break;
    const holds: Pick<Manifest, 'load'>[] = [];
    for (const hold of manifest.containers ?? [manifest]) {
      const load = holds.length < capacities.spare(lane, 0, 'holds') ? drawn(hold.load) : {};
      if (Object.keys(load).length) holds.push({ load });
    }
    if (!holds.length) continue;
    capacities.take(lane, 0, { holds: holds.length, vehicles: 1 });
    containers += holds.length;
    loads.push({ count: 1, load: sumOfLoads(holds.map(({ load }) => load)), ...(container && { containers: holds }) });
  }
  if (!loads.length) return [];
  const cargo = { ...(container && { container, containers }), load: sumOfLoads(loads.map(({ load }) => load)), loads };
  return [{ id, link, fleet, depart, arrive: catalog.timeOf(lane.travel), vehicles: loads.length, ...cargo }];
}
