import { isDeepStrictEqual } from 'node:util';
import { byId, sumOf } from '#collections';
import { misloaded, type Scenario, unitsOf } from '#domain';
import { withCargoKept } from './kept-cargo.js';
import { type Operation, type Progress, withdrawing, withProgress } from './operation.js';

type Departed = Progress['departed'][number];

function haveSameFigures(before: Scenario, after: Scenario): boolean {
  const tables = ['items', 'loadUnits', 'containers', 'vehicleTypes'] as const;
  return tables.every((table) => isDeepStrictEqual(before[table], after[table]));
}

/** A re-plan takes it that the loads of the plan in force pack, so those that a correction has made too large go first. */
export function withoutMisloads(before: Scenario, operation: Operation): Operation {
  const { conditions, progress } = operation;
  if (!conditions.corrected || haveSameFigures(before, conditions.scenario)) return operation;
  const dropped = new Set(misloaded(conditions, progress.future.dispatches));
  const future = { ...progress.future, dispatches: progress.future.dispatches.filter((one) => !dropped.has(one)) };
  const withdrawn = withdrawing(progress, [...dropped]);
  return withCargoKept(operation, withProgress(operation, { future, withdrawn, outlook: undefined }));
}

/** What has left keeps its price when weights or running costs are corrected: the difference goes into its own terms. */
export function withPricesKept(before: Scenario, after: Scenario, progress: Progress): Progress {
  if (haveSameFigures(before, after)) return progress;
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
