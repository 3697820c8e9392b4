import type { Formulation } from '../formulation.js';

/** The links' costs, and the vehicles' CO₂. */
export function tariffs(formulation: Formulation): void {
  const { cost, co2Kg } = formulation.measures;
  for (const leg of formulation.legs) {
    const { tariff } = leg.lane;
    for (const [unit, units] of leg.load) cost.add(units, tariff.perUnit[unit]);
    cost.add(leg.holds, tariff.perHold).add(leg.vehicles, tariff.perVehicle);
    if (tariff.perDispatch) cost.add(formulation.runs(leg), tariff.perDispatch);
    co2Kg.add(leg.vehicles, tariff.co2PerVehicle);
  }
}
