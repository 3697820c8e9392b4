import { isDeepStrictEqual } from 'node:util';
import { byId, sumOf } from '#collections';
import { type Scenario, unitsOf } from '#domain';
import type { Progress } from './operation.js';

type Departed = Progress['departed'][number];

/** What has left keeps its price when weights or running costs are corrected: the difference goes into its own terms. */
export function withPricesKept(before: Scenario, after: Scenario, progress: Progress): Progress {
  const figures = ({ items, loadUnits, vehicleTypes }: Scenario) => [items, loadUnits, vehicleTypes];
  if (isDeepStrictEqual(figures(before), figures(after))) return progress;
  const [priceBefore, priceAfter] = [before, after].map(pricingBy);
  const departed = progress.departed.map((trip) => {
    const difference = priceBefore(trip) - priceAfter(trip);
    const costPerDispatch = (trip.terms.costPerDispatch ?? 0) + difference;
    return difference ? { ...trip, terms: { ...trip.terms, costPerDispatch } } : trip;
  });
  return { ...progress, departed };
}

/** The part of a trip's price that comes from the tables of cargo and vehicles. */
function pricingBy(scenario: Scenario): (trip: Departed) => number {
  const [units, fleets, types] = [byId(unitsOf(scenario)), byId(scenario.fleets), byId(scenario.vehicleTypes)];
  return ({ dispatch, terms }) => {
    const { vehicleType = '', movement = 'shuttle' } = fleets.get(dispatch.fleet) ?? {};
    const { costPerKm = 0, costPerHour = 0 } = types.get(vehicleType) ?? {};
    const drives = dispatch.vehicles * (movement === 'shuttle' ? 2 : 1);
    const kg = sumOf(Object.entries(dispatch.load), ([unit, count]) => count * (units.get(unit)?.weightKg ?? 0));
    return drives * (costPerKm * (terms.km ?? 0) + costPerHour * terms.hours) + (terms.costPerKg ?? 0) * kg;
  };
}
