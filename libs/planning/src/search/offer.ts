import type { Budget } from '#optimize';
import { reload } from '../board/reload.js';
import type { Shipment } from '../network/types.js';
import type { Task } from '../task.js';
import { Inserter } from './inserter.js';
import { noTolls } from './tolls.js';

/**
 * Puts shipments on the board as far as they fit, makes up for those that do not, and offers the result to the
 * incumbent. Returns whether it was taken.
 */
export function offer({ board, incumbent }: Task, shipments: readonly Shipment[], budget: Budget): boolean {
  const inserter = new Inserter(board, budget);
  board.replaceWith([]);
  reload(board, shipments, 0);
  inserter.trim(board.shipments());
  inserter.fill(inserter.wants, { tolls: noTolls(board.network), tollShare: 0, optimism: 0 }, budget);
  board.commit();
  return incumbent.consider();
}
