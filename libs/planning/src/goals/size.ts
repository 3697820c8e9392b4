import { laneCount, hasGoals, inFigures, InputError, type Scenario } from '#domain';
import { Network } from '../network/network.js';
import { wholeHorizon } from '../problem.js';
import { MOST_EXACT_DEPARTURES } from '../strategy/sizes.js';

// Laying out a larger network, only to refuse it, would hold up a service.
const MOST_COUNTED = 50_000;

/** Refuses a scenario that is too large for its objective. Call it before the first plan; later ones never refuse. */
export function expectPlannable(scenario: Scenario): void {
  const { objective } = scenario;
  if (hasGoals(objective)) expectSmall(scenario, 'objective.method', `"${objective.method}"`);
}

/** For what only the MILP can do. */
export function expectSmall(scenario: Scenario, field: string, what: string): void {
  const roughly = scenario.time.periods * laneCount(scenario);
  const departures = roughly > MOST_COUNTED ? roughly : new Network(wholeHorizon(scenario)).departureCount;
  if (departures <= MOST_EXACT_DEPARTURES) return;
  const [own, most] = [departures, MOST_EXACT_DEPARTURES].map(inFigures);
  throw InputError.at(
    field,
    `the scenario is too large for ${what}: it has ${roughly > MOST_COUNTED ? 'up to ' : ''}${own} possible departures, and the most is ${most}. ` +
      'The methods "lexicographic" and "weighted" work at any size; fewer or longer periods make a scenario smaller',
  );
}
