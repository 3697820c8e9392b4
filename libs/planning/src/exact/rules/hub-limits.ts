import { Sum } from '#optimize';
import { groupBy, sumOf } from '../../collections.js';
import type { Formulation } from '../formulation.js';

/** A node's `storage`. */
export function storage({ board, model, stock, idle }: Formulation): void {
  for (const [slot, held] of stock)
    model.atMost(held, board.hubs.storage[slot] - board.hubs.held[slot] + (idle.get(slot) ?? 0));
}

/** A node's `containersPerPeriod`. */
export function throughput({ board, model, legs }: Formulation): void {
  const boxed = legs.filter(({ arc }) => arc.rig.boxed);
  for (const [slot, arriving] of groupBy(boxed, ({ arc }) => arc.head)) {
    const booked = sumOf(arriving, ({ arc }) => board.holds[arc.index]);
    model.atMost(Sum.of(arriving.map(({ holds }) => holds)), board.hubs.gateRoom[slot] + booked);
  }
}
