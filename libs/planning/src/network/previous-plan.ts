import { entryOf } from '#collections';
import { type Dispatch, isRouted, type Manifest, type Schedule } from '#domain';
import type { Counts } from '../loading/hold.js';
import type { Problem } from '../problem.js';
import { laneFinder } from './lanes.js';
import type { Network } from './network.js';
import { deliveriesByMode } from './single-mode.js';
import type { Flows } from './types.js';

export interface PreviousPlan extends Flows {
  /** Whether some of its dispatches can no longer run, and are left out. */
  isPartial: boolean;
}

/** The previous plan's dispatches that can still run and its deliveries, with what it foresaw beyond its window. */
export function previousPlan(network: Network): PreviousPlan {
  const { previous } = network.catalog.problem;
  const flows = flowsIn(network, previous);
  const isPartial = flows.loads.size < shuttled(network, previous.dispatches).length;
  addOutlook(network, flows);
  return { ...flows, isPartial };
}

/** Those of shuttles and hired vehicles. */
function shuttled({ catalog: { scenario } }: Network, dispatches: Dispatch[]): Dispatch[] {
  const routed = new Set(scenario.fleets.filter(isRouted).map(({ id }) => id));
  return dispatches.filter(({ fleet }) => !routed.has(fleet));
}

/** A plan's deliveries, and those of its shuttles' and hired vehicles' dispatches that can run. */
export function flowsIn(network: Network, { deliveries, ...plan }: Problem['previous']): Flows {
  const { catalog } = network;
  const flows: Flows = { loads: new Map(), opened: new Map() };
  const dispatches = shuttled(network, plan.dispatches);
  const lanesOf = laneFinder(catalog, dispatches.length ? network.lanes : []);
  for (const dispatch of dispatches) {
    const depart = catalog.periodOf(dispatch.depart);
    const lane = lanesOf(dispatch).find(({ open }) => open.at(depart) > 0);
    if (!lane) continue;
    const counts = catalog.countsOf(dispatch.load, lane.link.mode);
    flows.loads.set(network.keyOf({ lane, depart }), counts);
    if (lane.rig.unitsPerHold || !dispatch.manifests?.length) continue;
    const holdsOf = (manifest: Manifest) =>
      (manifest.containers ?? [manifest]).map((hold) => catalog.countsOf(hold.load, lane.link.mode));
    lane.rig.recall(
      counts,
      dispatch.manifests.map((manifest) => ({ count: 1, holds: holdsOf(manifest) })),
    );
  }
  const byMode = catalog.problem.singleMode ? deliveriesByMode(catalog) : undefined;
  for (const delivery of deliveries)
    flows.opened.set(slotOf(network, delivery), byMode?.get(delivery) ?? catalog.countsOf(delivery.load));
  return flows;
}

function addOutlook(network: Network, flows: Flows): void {
  const { catalog } = network;
  const { outlook, singleMode } = catalog.problem;
  if (!outlook || singleMode || network.vehicles.length) return;
  const add = (table: Map<number, Counts>, key: number, counts: Counts) => {
    const sum = entryOf(table, key, () => catalog.countsOf({}));
    counts.forEach((count, unit) => (sum[unit] += count));
  };
  const lanesOf = laneFinder(catalog, network.lanes);
  for (const dispatch of outlook.dispatches) {
    const depart = catalog.periodOf(dispatch.depart);
    const lane = lanesOf(dispatch).find(({ open }) => open.at(depart) > 0);
    if (lane) add(flows.loads, network.keyOf({ lane, depart }), catalog.countsOf(dispatch.load));
  }
  for (const delivery of outlook.deliveries.filter(({ at }) => catalog.periodOf(at) >= 0))
    add(flows.opened, slotOf(network, delivery), catalog.countsOf(delivery.load));
}

function slotOf({ catalog, periods }: Network, { node, at }: Schedule['deliveries'][number]): number {
  return catalog.nodeIndex(node) * periods + catalog.periodOf(at);
}
