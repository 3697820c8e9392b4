import { type Budget, loadHighs } from '#optimize';
import type { Board } from '../board/board.js';
import { reload } from '../board/reload.js';
import { type Incumbent, PROVEN_GAP } from '../incumbent.js';
import type { Shipment } from '../network/types.js';
import { Inserter } from '../search/inserter.js';
import { noTolls } from '../search/tolls.js';
import { ExactModel } from './exact-model.js';
import { LOG } from '../knobs.js';

/** The exact path: the whole problem as one MILP, started from the incumbent. */
export async function solveExactly(board: Board, incumbent: Incumbent, seed: number, budget: Budget): Promise<void> {
  const highs = await loadHighs();
  const { network } = board;
  const inserter = new Inserter(board, budget);
  const offer = (shipments: Shipment[], bounds: readonly number[]) => {
    board.replaceWith([]);
    reload(board, shipments, 0);
    inserter.trim(board.shipments());
    // Makes up for units that did not pack.
    inserter.fill(inserter.wants, { tolls: noTolls(network), tollShare: 0, optimism: 0 }, budget);
    board.commit();
    LOG('offer', board.measures, bounds);
    incumbent.prove(bounds);
    incumbent.consider();
  };
  board.replaceWith([]);
  const model = new ExactModel(board, {
    arcs: network.arcs,
    nodes: [...new Set(network.needs.map(({ node }) => node))],
  });
  const { shipments = incumbent.shipments, bounds } = model.solve(highs, {
    budget,
    start: incumbent,
    relativeGap: PROVEN_GAP / 2,
    highsOptions: { random_seed: seed % 2 ** 31, ...(JSON.parse(process.env.H ?? '{}') as object) },
    onSolution: offer,
  });
  offer(shipments, bounds);
}
