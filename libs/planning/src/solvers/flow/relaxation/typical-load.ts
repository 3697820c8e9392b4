import { medianOf, sumOf } from '#collections';
import type { TimeSpaceNetwork } from '../time-space.js';

/** The scale of the problem: the units in a usual hold, and what moving them is worth. */
export function typicalLoad(network: TimeSpaceNetwork): { pricePerLoad: number; unitsPerLoad: number } {
  const sample = network.arcs.filter((_, index) => index % Math.ceil(network.arcs.length / 2000) === 0);
  const perNeed = network.sites.flatMap(({ yields }) =>
    yields.flat().map(({ need, items }) => sumOf(need.claims, (claim) => claim.quantity) / items),
  );
  const unitsPerLoad = Math.max(
    1,
    Math.min(medianOf(sample.map(({ rig }) => 1 / rig.usualHoldShare)) ?? 1, medianOf(perNeed) ?? 1),
  );
  const { weights } = network;
  const onePeriodLate = network.sites.flatMap(({ yields }) =>
    yields.filter((own) => own.length).map((own) => sumOf(own, ({ need, items }) => items * need.claims[0].priority)),
  );
  const perPeriod = weights.lateness * network.periodHours + weights.unmet / network.periods;
  return { pricePerLoad: unitsPerLoad * (medianOf(onePeriodLate) ?? 1) * perPeriod || 1, unitsPerLoad };
}
