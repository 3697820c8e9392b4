import { sum } from '#collections';
import type { Objective, ScenarioFile, Setup } from '#domain';
import { kmBetween, middleOf } from './geography.js';

const THRIFTY_SHARE = 0.1;
// Real roads can wind far more than the estimates do.
const MARGIN = 4;

/**
 * An item's priority is its weight in kilograms times its urgency, so lateness is in kilogram-hours. Leaving even the
 * lightest piece undelivered costs more than any trip that could bring it, so that thrift delays a place but never
 * abandons it.
 */
export function objectiveOf(
  setup: Setup,
  { items, vehicleTypes }: Pick<ScenarioFile, 'items' | 'vehicleTypes'>,
): Objective {
  if (setup.delay === 'fastest') return { method: 'lexicographic', order: ['lateness', 'cost'] };
  const middle = middleOf(setup.places);
  const acrossKm = 2 * Math.max(1, ...setup.places.map((place) => kmBetween(place, middle)));
  const dearestTrips = Object.entries(setup.travel).map(([mode, { speedKmh, detour }]) => {
    const perKm = vehicleTypes
      .filter((type) => type.mode === mode)
      .map(({ costPerKm = 0, costPerHour = 0 }) => costPerKm + costPerHour / speedKmh);
    return 2 * acrossKm * detour * Math.max(0, ...perKm);
  });
  const lightest = Math.min(...items.map(({ priority = 1 }) => priority));
  const perTonneHour = setup.pricePerTonneHour * (setup.delay === 'thrifty' ? THRIFTY_SHARE : 1);
  const unmet = Math.min(1e12, Math.ceil((MARGIN * sum(dearestTrips)) / lightest));
  return { method: 'weighted', weights: { cost: 1, lateness: perTonneHour / 1000, unmet } };
}
