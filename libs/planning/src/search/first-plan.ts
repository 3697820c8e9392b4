import type { Budget } from '#optimize';
import type { Board } from '../board/board.js';
import { type Flows, shipmentsOf } from '../board/flows.js';
import { reload } from '../board/reload.js';
import type { Network } from '../network/network.js';
import { Inserter } from './inserter.js';
import { noTolls } from './tolls.js';

/** Keeps what is still possible of the previous plan, and serves what it can of the rest by cheapest insertion. */
export function firstPlan(board: Board, budget: Budget): void {
  const { network } = board;
  const inserter = new Inserter(board, budget);
  reload(board, shipmentsOf(network, previousFlows(network), board.lotLeft), 0);
  deliverOnTheSpot(board);
  inserter.trim(board.shipments());
  inserter.fill(inserter.wants, { tolls: noTolls(network), tollShare: 0, optimism: 0 }, budget);
  board.hubs.tolerateOverflow();
  board.commit();
}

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
    const counts = catalog.countsOf(load);
    flows.loads.set(arc, counts);
    if (arc.rig.unitsPerHold || !manifests.length) continue;
    const holdsOf = (manifest: (typeof manifests)[number]) =>
      (manifest.containers ?? [manifest]).map((hold) => catalog.countsOf(hold.load));
    arc.rig.recall(
      counts,
      manifests.map((manifest) => ({ count: 1, holds: holdsOf(manifest) })),
    );
  }
  for (const { node, at, load } of deliveries) {
    const period = catalog.periodOf(at);
    if (period < periods) flows.opened.set(catalog.nodeIndex(node) * periods + period, catalog.countsOf(load));
  }
  return flows;
}

/** Hands out landed cargo where it lies. This takes no search, so it is done however short the time. */
function deliverOnTheSpot(board: Board): void {
  const { network, ledgers } = board;
  for (const lot of network.lots.filter(({ landed }) => landed)) {
    for (const { need, items } of network.sites[lot.node].yields[lot.unit]) {
      need.claims.forEach((claim, position) => {
        const units = Math.min(board.lotLeft[lot.index], Math.ceil(ledgers[need.index].open[position] / items - 1e-9));
        if (units > 0) board.ship({ lot, arcs: [], node: lot.node, at: Math.max(lot.from, claim.earliest) }, units);
      });
    }
  }
}
