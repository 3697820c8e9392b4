import type { Network } from '../network/network.js';
import { deliveriesByMode } from '../network/single-mode.js';
import type { Flows } from './flows.js';

/** The previous plan's dispatches that can still run, and its deliveries. */
export function previousFlows({ catalog, periods, arcsOutOf }: Network): Flows {
  const flows: Flows = { loads: new Map(), opened: new Map() };
  const { dispatches, deliveries } = catalog.problem.previous;
  for (const { link, fleet, depart, container, load, manifests = [] } of dispatches) {
    const [base, period] = [
      catalog.nodeIndex(catalog.scenario.links[catalog.linkIndex(link)].from),
      catalog.periodOf(depart),
    ];
    const leaving = period < periods ? arcsOutOf[base * periods + period] : [];
    const arc = leaving.find(
      (one) => one.link.id === link && one.fleet === catalog.fleetIndex(fleet) && one.rig.container?.id === container,
    );
    if (!arc) continue;
    const counts = catalog.countsOf(load, arc.link.mode);
    flows.loads.set(arc, counts);
    if (arc.rig.unitsPerHold || !manifests.length) continue;
    const holdsOf = (manifest: (typeof manifests)[number]) =>
      (manifest.containers ?? [manifest]).map((hold) => catalog.countsOf(hold.load, arc.link.mode));
    arc.rig.recall(
      counts,
      manifests.map((manifest) => ({ count: 1, holds: holdsOf(manifest) })),
    );
  }
  const byMode = catalog.problem.singleMode ? deliveriesByMode(catalog) : undefined;
  for (const delivery of deliveries) {
    const period = catalog.periodOf(delivery.at);
    const counts = byMode?.get(delivery) ?? catalog.countsOf(delivery.load);
    if (period < periods) flows.opened.set(catalog.nodeIndex(delivery.node) * periods + period, counts);
  }
  return flows;
}
