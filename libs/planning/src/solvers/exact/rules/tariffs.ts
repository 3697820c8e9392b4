import { groupBy } from '#collections';
import type { Formulation } from '../formulation.js';
import { anyOf } from './node-costs.js';

/** The links' costs, and the loaded vehicles' CO₂. */
export function tariffs(formulation: Formulation): void {
  const { network, legs, untimedLegs } = formulation;
  const { cost, co2Kg } = formulation.measures;
  for (const leg of [...legs, ...untimedLegs]) {
    const { tariff } = leg.lane;
    for (const [unit, units] of leg.load) cost.add(units, tariff.perUnit[unit]);
    cost.add(leg.holds, tariff.perHold).add(leg.vehicles, tariff.perVehicle);
    if (tariff.perDispatch && !leg.vehicle) cost.add(formulation.runs(leg), tariff.perDispatch);
    co2Kg.add(leg.loaded, tariff.co2PerVehicle);
  }
  // The routed vehicles of one fleet that leave together are one dispatch.
  const charged = legs.filter(({ vehicle, lane }) => vehicle && lane.tariff.perDispatch);
  for (const together of groupBy(charged, (leg) => `${network.keyOf(leg)} ${leg.fleet}`).values()) {
    const driven = together.map(({ vehicles }) => vehicles);
    cost.add(anyOf(formulation, driven), together[0].lane.tariff.perDispatch);
  }
}
