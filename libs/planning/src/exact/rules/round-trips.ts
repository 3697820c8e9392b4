import { Sum } from '#optimize';
import { groupBy, sumOf } from '../../collections.js';
import type { Formulation, Leg } from '../formulation.js';

/** Rule 2: whenever a vehicle leaves, no more of its fleet are out than it has. */
export function roundTrips(formulation: Formulation): void {
  const { board, network, model } = formulation;
  for (const [fleet, legs] of groupBy(formulation.legs, ({ arc }) => arc.fleet)) {
    const { free, ceiling } = network.fleets[fleet];
    for (let period = 0, cell = fleet * network.periods; period < network.periods; period++, cell++) {
      const leaving = legs.filter(({ arc }) => arc.depart === period);
      if (!leaving.length && !board.pool.leaving[cell]) continue;
      const out = addedVehicles(
        formulation,
        legs.filter(({ arc }) => arc.depart <= period && period < arc.back),
      );
      out.constant += board.pool.out[cell];
      const dropped = ceiling[period] - free[period];
      if (dropped <= 0 || board.pool.leaving[cell]) {
        model.atMost(out, free[period]);
        continue;
      }
      // The fleet has shrunk. Vehicles that left before may finish their trips, as long as no other leaves now.
      const anyLeaves = model.integer(1);
      const most = sumOf(leaving, ({ vehicles }) => model.upper[vehicles]);
      model.atMost(addedVehicles(formulation, leaving).add(anyLeaves, -most), 0);
      model.atMost(out.add(anyLeaves, dropped), ceiling[period]);
    }
  }
}

/** A link's `maxVehicles`. */
export function linkLimits(formulation: Formulation): void {
  for (const [limit, legs] of groupBy(formulation.legs, ({ arc }) => arc.linkLimit)) {
    if (limit >= 0) formulation.model.atMost(addedVehicles(formulation, legs), formulation.board.pool.linkRoom[limit]);
  }
}

function addedVehicles({ board }: Formulation, legs: Leg[]): Sum {
  const sum = Sum.of(legs.map(({ vehicles }) => vehicles));
  sum.constant = -sumOf(legs, ({ arc }) => board.vehicles[arc.index]);
  return sum;
}
