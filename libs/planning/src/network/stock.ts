import { limitsAt } from '#domain';
import type { Catalog } from './catalog.js';
import { openLots } from './lots.js';
import { lotsByMode } from './single-mode.js';
import { Timeline } from './timeline.js';
import type { Lot } from './types.js';

/** The cargo that a plan can draw on, and by node the room to store it. */
export interface Stock {
  lots: Lot[];
  storage: Timeline[];
}

export function stockOf(catalog: Catalog): Stock {
  const trips = catalog.departedTrips();
  const lots = catalog.problem.singleMode ? lotsByMode(catalog, trips) : openLots(catalog, trips);
  return { lots, storage: storageOf(catalog) };
}

export function storageOf(catalog: Catalog): Timeline[] {
  const { conditions } = catalog.problem;
  return catalog.scenario.nodes.map((node) =>
    Timeline.of(
      catalog.edgesOf(conditions.nodeChanges.get(node.id)),
      (period) => limitsAt(conditions, node, catalog.startOf(period)).storage,
    ),
  );
}
