import { expect } from '@jest/globals';
import { checkPlan, initialConditions, isRouted, readScenario } from '#domain';
import { foldNews } from '#operation';
import { wholeHorizon } from '#planning';
import { shortagesOf } from '../../libs/planning/src/explain/shortages.js';
import { testPlanner } from './planner.js';
import { readCase } from './valley.js';

/** A drill with its routed fleets as shuttles. One 10 t truck is 2 h from the villages a, b and c; periods last 30 minutes. */
export function drillFile(name, edit?) {
  const scenario = readCase(`vehicle-drills/${name}/scenario.json`);
  for (const fleet of scenario.fleets.filter(isRouted)) delete fleet.movement;
  edit?.(scenario);
  return scenario;
}

export const drill = (name, edit?) => readScenario(drillFile(name, edit));

/** A drill with its fleets as they are. It is edited once it has been read, so it may become one that reading refuses. */
export function drillOf(name, edit?) {
  const scenario = readScenario(readCase(`vehicle-drills/${name}/scenario.json`));
  edit?.(scenario);
  return scenario;
}

export function expectedOf(name) {
  const { cost, lateness, unmet } = readCase(`vehicle-drills/${name}/expected.json`);
  return { cost, lateness, unmet };
}

export const faultsOf = (scenario, plan) => checkPlan(initialConditions(scenario), plan).faults;

export function drillPlanner() {
  const planner = testPlanner();
  const options = { seconds: 60, effort: 0.3 };
  const problemOf = (scenario, events = []) => ({ ...wholeHorizon(scenario), conditions: foldNews(scenario, events) });
  const planOf = async (scenario, path: 'exact' | 'search' = 'exact') => {
    const { plan } = await planner.plan(problemOf(scenario), { ...options, effort: path === 'exact' ? 5 : 0.1, path });
    expect(faultsOf(scenario, plan)).toEqual([]);
    return plan;
  };
  const caseOf = async (scenario) => ({ problem: problemOf(scenario), plan: await planOf(scenario) });
  const reasonsOf = async (scenario) => shortagesOf(await caseOf(scenario)).flatMap(({ reasons }) => reasons);
  return { plannerSetup: { planner, options }, planOf, caseOf, reasonsOf };
}
