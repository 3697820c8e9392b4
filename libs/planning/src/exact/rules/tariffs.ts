import type { Formulation } from '../formulation.js';

/** The links' costs, and the vehicles' CO₂. */
export function tariffs(formulation: Formulation): void {
  const { board } = formulation;
  const { cost, co2Kg } = formulation.measures;
  for (const leg of formulation.legs) {
    const { tariff, index } = leg.arc;
    for (const [unit, units] of leg.load) cost.add(units, tariff.perUnit[unit]);
    cost.add(leg.holds, tariff.perHold).add(leg.vehicles, tariff.perVehicle);
    cost.constant -= tariff.perHold * board.holds[index] + tariff.perVehicle * board.vehicles[index];
    if (tariff.perDispatch && !board.vehicles[index]) cost.add(formulation.runs(leg), tariff.perDispatch);
    co2Kg.add(leg.vehicles, tariff.co2PerVehicle);
    co2Kg.constant -= tariff.co2PerVehicle * board.vehicles[index];
  }
}
