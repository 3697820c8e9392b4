import type { Shipment } from '../network/types.js';
import type { Board } from './board.js';

/**
 * Puts shipments on a board without adding to its excess. They go on together if they can, since some only fit
 * with the others; otherwise each goes as far as it fits, those that free a store or leave first ahead of the rest.
 */
export function reload(board: Board, shipments: readonly Shipment[], tolerated = board.excess): void {
  const mark = board.mark;
  for (const { route, quantity } of shipments) board.ship(route, quantity);
  if (board.excess <= tolerated) return;
  board.undo(mark);
  const urgency = ({ route }: Shipment) =>
    (route.lot.landed ? 0 : board.network.periods) + (route.arcs[0]?.depart ?? -1);
  for (const { route, quantity } of shipments.toSorted((a, b) => urgency(a) - urgency(b)))
    board.shipWhatFits(route, quantity);
}
