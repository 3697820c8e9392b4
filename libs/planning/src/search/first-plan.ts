import type { Budget } from '#optimize';
import type { Board } from '../board/board.js';
import { shipmentsOf } from '../board/flows.js';
import { reload } from '../board/reload.js';
import type { Counts } from '../loading/hold.js';
import type { Arc } from '../network/types.js';
import { Inserter } from './inserter.js';
import { noTolls } from './tolls.js';

/** Keeps what is still possible of the previous plan, and serves what it can of the rest by cheapest insertion. */
export function firstPlan(board: Board, budget: Budget): { damaged: boolean } {
  const { network } = board;
  const inserter = new Inserter(board, budget);
  reload(board, shipmentsOf(network, board.upheaval.previous, board.lotLeft), 0);
  const isIntact = ({ index }: Arc, load: Counts) => load.every((count, unit) => count === board.loads[index][unit]);
  const intact = [...board.upheaval.previous.loads].filter(([arc, load]) => isIntact(arc, load));
  deliverOnTheSpot(board);
  inserter.trim(board.shipments(), Infinity);
  inserter.fill(inserter.wants, { tolls: noTolls(network), tollShare: 0, optimism: 0 }, budget);
  board.hubs.tolerateOverflow();
  board.commit();
  return { damaged: intact.length < network.catalog.problem.previous.dispatches.length };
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
