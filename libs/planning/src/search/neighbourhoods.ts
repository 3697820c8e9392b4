import type { Budget, Highs, Random } from '#optimize';
import type { Board } from '../board/board.js';
import { reload } from '../board/reload.js';
import { ExactModel } from '../exact/exact-model.js';
import { K, LOG } from '../knobs.js';
import type { Arc, Shipment } from '../network/types.js';
import { Inserter } from './inserter.js';

const HIGHS_OPTIONS = {
  mip_max_nodes: 30,
  mip_allow_restart: false,
  mip_detect_symmetry: false,
  mip_pscost_minreliable: 0,
};

/** Has HiGHS plan one place's deliveries around one time anew, over and over. */
export function improveWithHighs(board: Board, highs: Highs, random: Random, budget: Budget): void {
  const inserter = new Inserter(board, budget);
  const places = [...new Set(inserter.wants.map(({ node }) => node))];
  let moves = 0,
    wins = 0;
  for (let failures = 0; failures < 3 * places.length && !budget.exhausted; failures++) {
    const measures = board.measures;
    const node = random.pick(places);
    const around = board.inbound[node].length
      ? random.pick(board.inbound[node]).route.at
      : random.below(board.network.periods);
    const distance = ({ route }: Shipment) => Math.abs(route.at - around);
    const shipments = board.inbound[node]
      .toSorted((a, b) => distance(a) - distance(b))
      .slice(0, K('hn', 12))
      .map((shipment) => ({ ...shipment }));
    board.commit();
    for (const { route, quantity } of shipments) board.ship(route, -quantity);
    const model = new ExactModel(board, { nodes: [node], arcs: arcsAround(board, node, around, shipments, random) });
    const start = { shipments, measures };
    const found = model.solve(highs, {
      budget: budget.share(1, 0.3),
      start,
      relativeGap: 1e-6,
      highsOptions: HIGHS_OPTIONS,
    }).shipments;
    if (found) reload(board, found, 0);
    inserter.trim(board.inbound[node]);
    const change = board.valid ? board.ranking.compare(board.measures, measures) : Infinity;
    moves++;
    if (change >= 0) board.undo(0);
    else {
      failures = -1;
      wins++;
    }
  }
  LOG('highs moves', moves, wins);
  board.commit();
}

/** The arcs that the shipments used, and a sample of those that lead to the node around that time. */
function arcsAround(board: Board, node: number, around: number, shipments: Shipment[], random: Random): Arc[] {
  const { periods, arcsInto } = board.network;
  const arcs = new Set(shipments.flatMap(({ route }) => route.arcs));
  const usable = (arc: Arc) => board.units[arc.index] > 0 || board.pool.spare(arc) > 0;
  for (let tries = 0, most = arcs.size + K('ha', 40); tries < 200 && arcs.size < most; tries++) {
    let [here, period] = [node, Math.min(periods - 1, around + random.below(7) - 3)];
    for (let legs = 0; legs < 4 && period > 0; legs++) {
      const options = arcsInto[here * periods + period].filter(usable);
      if (!options.length) break;
      const arc = random.pick(options);
      arcs.add(arc);
      [here, period] = [arc.from, arc.depart - random.below(2)];
    }
  }
  return [...arcs].sort((a, b) => a.index - b.index);
}
