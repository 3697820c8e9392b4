import type { Footprint } from '../loading/rig.js';
import type { Capacities } from '../network/capacities.js';
import type { Lane, Lot } from '../network/types.js';
import type { Allotment } from './allocation.js';
import type { BaseSolution } from './base-solution.js';

/** The first period in which cargo can be opened for all its claims, and the first in which it can serve any. */
export function useOf(allotments: readonly Allotment[]): { opens: number; serves: number } {
  let [opens, serves] = [0, Infinity];
  for (const { claim } of allotments)
    [opens, serves] = [Math.max(opens, claim.earliest), Math.min(serves, claim.notBefore)];
  return { opens, serves: Math.max(opens, serves) };
}

/** The lot that would let some units leave first: their own, or one beside it that has as many to spare. */
export function firstLot({ network, lotLeft }: BaseSolution, own: Lot, quantity: number): Lot {
  if (!own.from || own.aboard !== undefined) return own;
  const isSooner = (lot: Lot, first: Lot) => lot.from < first.from && !lot.landed && lotLeft[lot.index] >= quantity;
  return network.lotsAt(own.node, own.unit).reduce((first, lot) => (isSooner(lot, first) ? lot : first), own);
}

/** The first period from one up to another in which a lane has room for a dispatch; else the other. */
export function firstRoom(
  capacities: Capacities,
  lane: Lane,
  { holds, vehicles }: Footprint,
  from: number,
  until: number,
): number {
  const fits = (depart: number) =>
    capacities.spare(lane, depart, 'vehicles') >= vehicles && capacities.spare(lane, depart, 'holds') >= holds;
  let depart = from < until ? capacities.nextDeparture(lane, from) : until;
  while (depart < until && !fits(depart)) depart = capacities.nextChange(lane, depart);
  return Math.min(depart, until);
}
