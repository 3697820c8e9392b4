import { expect, it } from '@jest/globals';
import fc from 'fast-check';
import { inTimeOrder } from '#domain';
import { Planner } from '#planning';
import { eventsFor, runs, scenarios } from '../../../test/support/arbitrary.js';
import { condense } from './condense.js';
import { needsPlan, openOperation } from './operation.js';
import { publicationOf } from './publication.js';
import { stepByEvents } from './step.js';

// A repair is quick, and the same problem always gets the same one.
const repair = (problem) => new Planner().repair(problem);
const plannerSetup = {
  planner: { repair, plan: (problem) => Promise.resolve(repair(problem)) },
  options: { seconds: 60 },
};

/** Each batch starts from the first hour again, so most news is late. */
const stories = scenarios.chain((scenario) =>
  fc.tuple(fc.constant(scenario), fc.array(eventsFor(scenario), { minLength: 5, maxLength: 8 })),
);

async function decisionsOf(scenario, batches, afterStep) {
  let [operation, lastVersion] = [openOperation(scenario), 0];
  const told: object[] = [];
  for (const [number, batch] of batches.entries()) {
    let pending = inTimeOrder(batch.map((event) => ({ ...event, source: `office ${number}` })));
    while (pending.length || needsPlan(operation)) {
      const step = await stepByEvents(operation, pending, plannerSetup);
      const publication = publicationOf(operation, { ...step, seconds: 0 }, { lastVersion, lastSequence: 0 });
      if (publication) told.push(publication);
      lastVersion = publication?.plan.version ?? lastVersion;
      pending = pending.slice(step.taken.length);
      operation = afterStep(step.operation);
    }
  }
  return told;
}

it('makes the same plans and decisions when the news is condensed after every step', async () => {
  let left = 0;
  const condensed = (whole) => {
    const { operation, superseded } = condense(whole);
    left += superseded.length;
    return operation;
  };
  await fc.assert(
    fc.asyncProperty(stories, async ([scenario, batches]) => {
      const expected = await decisionsOf(scenario, batches, (whole) => whole);
      expect(await decisionsOf(scenario, batches, condensed)).toEqual(expected);
    }),
    runs(12),
  );
  expect(left).toBeGreaterThan(0);
});
