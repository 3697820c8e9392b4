import { expect } from '@jest/globals';
import { checkPlan, countChanges, diffDispatches } from '#domain';
import {
  dispatchesOf,
  foldNews,
  needsPlan,
  nextStart,
  openOperation,
  planOf,
  resumeOperation,
  stepByEvents,
} from '#operation';
import { at, news } from './valley.js';

/** An operation on an event-driven clock, whose every version is checked. News can name what its plans hold. */
export async function tourRun(planner, scenario, onVersion?) {
  const plannerSetup = { planner, options: { seconds: 60, effort: 0.003, path: 'search' as const } };
  const run = {
    operation: openOperation(scenario),
    plan: undefined,
    diff: undefined,
    events: [],

    async tell(hours, type, data?) {
      run.events.push(news(`e${run.events.length + 1}`, hours, type, data));
      let pending = run.events.slice(-1);
      const before = dispatchesOf(run.operation);
      while (pending.length) pending = (await step(pending)).taken.length ? [] : pending;
      run.diff = diffDispatches(before, dispatchesOf(run.operation));
      return run.plan;
    },

    async until(hours) {
      const time = Date.parse(at(hours));
      while (needsPlan(run.operation) || nextStart(run.operation) < time) await step([], time);
      return run.plan;
    },

    /** Runs to the end, and has the outcome checked from the scenario and the events alone. */
    async finish() {
      const outcome = await run.until(24 * 365);
      const { departed } = run.operation.progress;
      const terms = new Map(departed.map((one) => [one.dispatch.id, one.terms]));
      const verdict = checkPlan(foldNews(scenario, run.events), outcome, { nextPeriod: scenario.time.periods, terms });
      expect(verdict.faults).toEqual([]);
      return outcome;
    },

    changes: () => countChanges(run.diff),
  };
  async function step(pending, until?) {
    const made = await stepByEvents(run.operation, pending, plannerSetup, until);
    // As it would be read back from the store.
    run.operation = resumeOperation(scenario, made.operation.news, JSON.parse(JSON.stringify(made.operation.progress)));
    run.plan = planOf(run.operation);
    onVersion?.(run.plan, run.operation);
    return made;
  }
  await step([]);
  return run;
}
