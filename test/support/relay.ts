import { expect } from '@jest/globals';
import { checkPlan } from '#domain';
import { foldNews, replay } from '#operation';
import { valley } from './valley.js';

export const trucksOnly = (scenario) => (scenario.fleets = scenario.fleets.slice(0, 1));

/**
 * The valley in two legs: a train takes 4 h to a junction with no storage, at 500, and a truck 2 h from there to the
 * town, at 100. So d1 is the train at 06:00, and d2 the truck at 10:00. Barges take as long as the train, at 800.
 */
export function twoLegs(scenario) {
  scenario.vehicleTypes.push(
    { id: 'train', mode: 'rail', maxKg: 50_000 },
    { id: 'barge', mode: 'river', maxKg: 50_000 },
  );
  scenario.nodes.push({ id: 'junction', storage: 0 });
  scenario.links = [
    { id: 'line', from: 'depot', to: 'junction', mode: 'rail', hours: 4, costPerVehicle: 500 },
    { id: 'canal', from: 'depot', to: 'junction', mode: 'river', hours: 4, costPerVehicle: 800 },
    { id: 'lane', from: 'junction', to: 'town', mode: 'road', hours: 2, costPerVehicle: 100 },
  ];
  scenario.fleets = [
    { id: 'trains', base: 'depot', vehicleType: 'train', count: 1 },
    { id: 'barges', base: 'depot', vehicleType: 'barge', count: 1 },
    { id: 'trucks', base: 'junction', vehicleType: 'truck', count: 2 },
  ];
}

/** Replays the valley, and has the outcome checked from the scenario and the events alone. */
export const checkedReplay = (planner) => async (events, edit?) => {
  const scenario = valley(edit);
  const outcome = await replay(scenario, events, { planner, options: { seconds: 0, effort: 2 } });
  const verdict = checkPlan(foldNews(scenario, events), outcome, { nextPeriod: scenario.time.periods });
  expect(verdict).toMatchObject({ faults: [], measures: outcome.measures });
  return outcome;
};

const hour = (time) => time && (Date.parse(time) - Date.parse('2026-03-01T00:00:00Z')) / 3_600_000;

/** Each dispatch in a line, with its hours. */
export const tripsIn = ({ dispatches }) =>
  dispatches.map(
    ({ link, depart, arrive, load, status }) => `${link} ${hour(depart)}-${hour(arrive)} ${load.kit} ${status}`,
  );

export const flagsIn = ({ flags }, kind) => flags.filter((flag) => flag.kind === kind).map(({ message }) => message);
