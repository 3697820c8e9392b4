import { limitsAt, type NodeLimits, rejects } from '#domain';
import { possibleArcs } from './arcs.js';
import type { Catalog, Trip } from './catalog.js';
import { fleetRooms } from './fleets.js';
import { openLots } from './lots.js';
import { lotsByMode } from './single-mode.js';
import type { Arc, FleetRoom, Lot } from './types.js';

/** What the departed trips leave for a plan to use. */
export interface Rooms {
  fleets: FleetRoom[];
  lots: Lot[];
  arcs: Arc[];
  linkLimits: number[];
  gateRoom: Float64Array;
  storageRoom: Float64Array;
}

export function roomsOf(catalog: Catalog, trips: Trip[]): Rooms {
  const { periods } = catalog;
  const fleets = fleetRooms(catalog, trips);
  const gateRoom = limitsBySlot(catalog, 'containersPerPeriod');
  for (const { dispatch, destination, arrive } of trips) {
    const slot = destination * periods + arrive;
    if (arrive >= 0 && arrive < periods) gateRoom[slot] = Math.max(0, gateRoom[slot] - (dispatch.containers ?? 0));
  }
  const { arcs, linkLimits } = possibleArcs(catalog, fleets);
  // These were reported to have left ahead of their period start.
  for (const { dispatch } of trips.filter(({ depart }) => depart >= 0)) {
    const limit = arcs.find((arc) => arc.depart === 0 && arc.link.id === dispatch.link)?.linkLimit ?? -1;
    if (limit >= 0) linkLimits[limit] = Math.max(0, linkLimits[limit] - dispatch.vehicles);
  }
  const storageRoom = limitsBySlot(catalog, 'storage');
  const lots = catalog.problem.singleMode ? lotsByMode(catalog, trips) : openLots(catalog, trips);
  return { fleets, lots, arcs, linkLimits, gateRoom, storageRoom };
}

export function limitsBySlot(catalog: Catalog, name: keyof NodeLimits): Float64Array {
  const { scenario, periods, problem } = catalog;
  const limits = new Float64Array(scenario.nodes.length * periods);
  scenario.nodes.forEach((node, index) => {
    limits.fill(node[name] ?? Infinity, index * periods, (index + 1) * periods);
    if (!problem.conditions.nodeChanges.has(node.id)) return;
    for (let period = 0; period < periods; period++)
      limits[index * periods + period] = limitsAt(problem.conditions, node, catalog.startOf(period))[name];
  });
  return limits;
}

/** Finds the id of the dispatch whose rejection rules an arc out. */
export function rejectionFinder(catalog: Catalog): (arc: Arc) => string | undefined {
  const rejections = [...catalog.problem.conditions.orders.values()].filter(({ kind }) => kind === 'rejected');
  const links = new Set(rejections.map(({ link }) => link));
  return ({ link, fleet, depart }) =>
    links.size && links.has(link.id)
      ? rejections.find((order) => rejects(order, link.id, catalog.scenario.fleets[fleet].id, catalog.startOf(depart)))
          ?.dispatch
      : undefined;
}
