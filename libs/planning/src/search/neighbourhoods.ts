import type { Budget, Highs, Random } from '#optimize';
import type { Board } from '../board/board.js';
import { reload } from '../board/reload.js';
import { groupBy } from '../collections.js';
import { ExactModel } from '../exact/exact-model.js';
import type { Arc, Shipment } from '../network/types.js';
import { Inserter } from './inserter.js';

const HIGHS_OPTIONS = {
  mip_heuristic_run_feasibility_jump: false,
  mip_heuristic_run_root_reduced_cost: false,
  mip_max_nodes: 30,
  mip_allow_restart: false,
  mip_detect_symmetry: false,
  mip_pscost_minreliable: 0,
};
const SHIPMENTS_AT_ONCE = 30;
const MORE_ARCS = 10;
const MOST_SECONDS = 0.3;

/** Has HiGHS plan anew the shipments that pass one node around one time, over and over. */
export function improveWithHighs(
  board: Board,
  highs: Highs,
  promising: readonly Arc[],
  random: Random,
  budget: Budget,
): void {
  const inserter = new Inserter(board, budget);
  const arcsInto = groupBy(promising, ({ to }) => to);
  for (let failures = 0; failures < board.network.sites.length && !budget.exhausted; failures++) {
    const measures = board.measures;
    const shipments = neighbours(board.shipments(), random);
    const nodes = [...new Set(shipments.map(({ route }) => route.node))];
    board.commit();
    for (const { route, quantity } of shipments) board.ship(route, -quantity);
    const used = [...new Set(shipments.flatMap(({ route }) => route.arcs))];
    const rivals = used.flatMap(
      ({ to, arrive }) => arcsInto.get(to)?.filter((arc) => Math.abs(arc.arrive - arrive) <= 1) ?? [],
    );
    const arcs = new Set([...used, ...random.shuffle(rivals).slice(0, MORE_ARCS)]);
    const model = new ExactModel(board, { nodes, arcs: [...arcs].sort((a, b) => a.index - b.index) });
    const options = { budget: budget.share(1, MOST_SECONDS), relativeGap: 1e-6, highsOptions: HIGHS_OPTIONS };
    const found = model.solve(highs, { ...options, start: { shipments, measures } }).shipments;
    if (found) reload(board, found, 0);
    inserter.trim(nodes.flatMap((node) => board.inbound[node]));
    if (board.valid && board.ranking.compare(board.measures, measures) < 0) failures = -1;
    else board.undo(0);
  }
  board.commit();
}

/** The shipments for one node, or whose last legs leave one node, at about one time. */
function neighbours(shipments: Shipment[], random: Random): Shipment[] {
  if (!shipments.length) return [];
  const byHub = random.below(3) === 0;
  const stopOf = ({ route }: Shipment) => (byHub ? route.arcs.at(-1)?.from : route.node);
  const seed = random.pick(shipments);
  const distance = ({ route }: Shipment) => Math.abs(route.at - seed.route.at);
  const near = random.shuffle(shipments.filter((shipment) => stopOf(shipment) === stopOf(seed)));
  const reach = 1 + random.below(4);
  return near
    .filter((shipment) => distance(shipment) <= reach)
    .sort((a, b) => distance(a) - distance(b))
    .slice(0, SHIPMENTS_AT_ONCE);
}
