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

/**
 * A solver keeps a node without storage clear by opening whatever lands there, needed or not. What nobody needs is
 * better left closed: it is then flagged, and is still there for a later demand.
 */
export function keepUnneededCargo({ board, incumbent }: Task, budget: Budget): void {
  const { periods, storageRoom } = board.network;
  const hasNoStorage = (node: number) => !storageRoom.subarray(node * periods, (node + 1) * periods).some(Boolean);
  const onTheSpot = incumbent.shipments.filter(
    ({ route }) => route.lot.landed && !route.arcs.length && hasNoStorage(route.node),
  );
  if (!onTheSpot.length) return;
  incumbent.restore();
  new Inserter(board, budget).trim(onTheSpot, Infinity);
  incumbent.take();
}
