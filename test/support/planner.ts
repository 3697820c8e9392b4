import { afterAll, afterEach, expect } from '@jest/globals';
import { Planner } from '#planning';

/** A planner for one test file. A solver failure fails the test, where the product would quietly fall back. */
export function testPlanner() {
  const failures: unknown[] = [];
  const planner = new Planner((error) => failures.push(error));
  afterEach(() => expect(failures.splice(0)).toEqual([]));
  afterAll(() => planner.close());
  return planner;
}
