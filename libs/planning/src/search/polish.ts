import type { Budget, Random } from '#optimize';
import type { Board } from '../board/board.js';
import { Inserter, type Want } from './inserter.js';
import { chooseVictims } from './ruin.js';
import type { Tolls } from './tolls.js';

const MOST_VICTIMS = 6;

/** Ruin and recreate: takes a few shipments off, inserts again, and keeps the result if it is no worse. */
export function polish(board: Board, tolls: Tolls, random: Random, budget: Budget): void {
  const inserter = new Inserter(board, budget);
  const { wants } = inserter;
  // A small plan is soon as good as these moves can make it.
  const patience = 60 + 30 * board.shipments().length;
  for (let failures = 0; wants.length && failures < patience && !budget.exhausted; failures++) {
    const before = board.measures;
    const want = random.pick(wants);
    const inbound = board.inbound[want.node];
    const victims = inbound.length
      ? chooseVictims(board, random.pick(inbound), random, 1 + random.below(MOST_VICTIMS))
      : [];
    board.commit();
    for (const { route, quantity } of victims) board.ship(route, -quantity);
    const affected = new Map<number, Want>();
    for (const { node, unit } of [...victims.map(({ route }) => ({ node: route.node, unit: route.lot.unit })), want]) {
      affected.set(node * board.network.unitCount + unit, { node, unit });
    }
    const order = random.shuffle([...affected.values()]);
    inserter.fill(order, { tolls, tollShare: random.fraction(), optimism: random.fraction() }, budget);
    inserter.fill(order, { tolls, tollShare: 0, optimism: 0 }, budget);
    const change = board.valid ? board.ranking.compare(board.measures, before) : Infinity;
    if (change > 0) board.undo(0);
    else if (change < 0) failures = -1;
  }
  board.commit();
}
