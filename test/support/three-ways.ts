import { at, valleyFile } from './valley.js';

/**
 * Ten kits are due at 02:00, and the horizon ends 14 h later. These are the plans worth having:
 *
 *   two helicopters          cost 2,000   lateness   0   CO₂ 1,000
 *   helicopter and truck          1,100             20         600
 *   truck                           100             40         100
 *   train                            40             80         300
 *   nothing                           0            140           0
 *
 * No weighted sum chooses the second, which lies above the line between its neighbours.
 */
export const threeWaysFile = (objective?) =>
  valleyFile((scenario) => {
    scenario.time.periods = 8;
    scenario.vehicleTypes.push({ id: 'train', mode: 'rail', maxKg: 20_000 });
    [1, 5, 3].forEach((co2KgPerKm, index) => (scenario.vehicleTypes[index].co2KgPerKm = co2KgPerKm));
    scenario.links[0].hours = 6;
    scenario.links.push({ id: 'railway', from: 'depot', to: 'town', mode: 'rail', hours: 10, costPerVehicle: 40 });
    for (const link of scenario.links) link.km = 100;
    scenario.fleets.push({ id: 'trains', base: 'depot', vehicleType: 'train', count: 1 });
    scenario.demands = [{ id: 'kits', node: 'town', item: 'kit', quantity: 10, due: at(2) }];
    scenario.objective = objective;
  });

export const goals = (targets) => ({
  method: 'goals',
  goals: Object.entries(targets).map(([measure, target]) => ({ measure, target })),
});

export const fuzzy = (method, ends) => ({
  method,
  goals: Object.entries<object>(ends).map(([measure, own]) => ({ measure, ...own })),
});
