import { departuresPerPeriod, hasGoals, inFigures, InputError, type Scenario } from '#domain';
import { Network } from '../network/network.js';
import { wholeHorizon } from '../problem.js';

// HiGHS solves a hundred arcs at once, needs about a second for each few hundred more, and gets nowhere on thousands.
export const ALWAYS_EXACT_ARCS = 100;
const EXACT_ARCS_PER_SECOND = 300;
const MOST_EXACT_ARCS = 1500;
// Laying out a larger network, only to refuse it, would hold up a service.
const MOST_COUNTED = 50_000;

/** The most arcs that HiGHS is worth giving in so much time. */
export const exactArcsIn = (seconds: number) =>
  Math.min(MOST_EXACT_ARCS, ALWAYS_EXACT_ARCS + EXACT_ARCS_PER_SECOND * seconds);

/** Refuses a scenario that is too large for its objective. Call it before the first plan; later ones never refuse. */
export function expectPlannable(scenario: Scenario): void {
  const { objective } = scenario;
  if (hasGoals(objective)) expectSmall(scenario, 'objective.method', `"${objective.method}"`);
}

/** For what only the MILP can do. */
export function expectSmall(scenario: Scenario, field: string, what: string): void {
  const roughly = scenario.time.periods * departuresPerPeriod(scenario);
  const departures = roughly > MOST_COUNTED ? roughly : new Network(wholeHorizon(scenario)).arcs.length;
  if (departures <= MOST_EXACT_ARCS) return;
  const [own, most] = [departures, MOST_EXACT_ARCS].map(inFigures);
  throw InputError.at(
    field,
    `the scenario is too large for ${what}: it has ${roughly > MOST_COUNTED ? 'about ' : ''}${own} possible departures, and the most is ${most}. ` +
      'The methods "lexicographic" and "weighted" work at any size; fewer or longer periods make a scenario smaller',
  );
}
