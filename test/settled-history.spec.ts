import { describe, expect, it } from '@jest/globals';
import fc from 'fast-check';
import { checkPlan, reopened } from '#domain';
import { Random } from '#optimize';
import { runs, scenarios } from './support/arbitrary.js';
import { tourScenarios } from './support/arbitrary-tours.js';
import { LongRun, nextNews } from './support/long-run.js';

const HOURS = 48;
const RULE = { keptHours: 6, leastHours: 4, leastRows: 1 };

const rounded = (value) =>
  JSON.parse(JSON.stringify(value, (_, own) => (typeof own === 'number' ? Number(own.toPrecision(9)) : own)));
const inAnyOrder = (rows) => rows.map((row) => JSON.stringify(rounded(row))).sort();
// A flag may list several links.
const inAnyWordOrder = (flag) => ({ ...flag, message: flag.message.split(/[ ,]+/).sort() });

/**
 * Which units changed mode depends on departures still to come, so settling fixes it a little early. And a loss is
 * flagged more strictly: the balance knows that surplus which was handed out is gone, and a plan alone does not.
 */
function comparable({ flags, served, indicators, ...plan }) {
  return rounded({
    ...plan,
    flags: inAnyOrder(flags.filter(({ message }) => !message.includes('reported lost at')).map(inAnyWordOrder)),
    served: inAnyOrder(served),
    indicators: { ...indicators, modeChangeShare: 0 },
  });
}

async function runBoth(drawn, seed, tally) {
  const scenario = { ...drawn, time: { ...drawn.time, periods: ((HOURS + 12) * 60) / drawn.time.periodMinutes } };
  const [whole, settling] = [new LongRun(scenario), new LongRun(scenario, RULE)];
  const random = new Random(seed);
  for (let [hours, number] = [0, 0]; hours < HOURS; hours += random.below(8) / 4) {
    const event = nextNews(random, whole.operation, hours, number++);
    await whole.tell(event);
    await settling.tell(event);
    const { plan } = settling;
    expect({ event, ...comparable(plan) }).toEqual({ event, ...comparable(whole.plan) });
    const { departed, nextPeriod } = reopened(
      settling.operation.progress,
      settling.settled.map(({ part }) => part),
    );
    const terms = new Map<string, never>(departed.map(({ dispatch, terms }) => [dispatch.id, terms]));
    const { faults, measures } = checkPlan(whole.operation.conditions, plan, { nextPeriod, terms });
    expect({ faults, measures: rounded(measures) }).toEqual({ faults: [], measures: rounded(plan.measures) });
  }
  const onDispatches = ({ decisions }) => decisions.filter(({ type }) => type !== 'lifeline.plan.published');
  expect(onDispatches(settling)).toEqual(onDispatches(whole));
  tally.settlings += settling.counts.settlings;
  tally.reopenings += settling.counts.reopenings;
  tally.obstacles.push(...settling.counts.obstacles);
  tally.dispatches += settling.plan.dispatches.length - settling.recent.dispatches.length;
}

describe.each([
  ['shuttles', scenarios, 4],
  ['tours', tourScenarios, 1],
])('an operation with %s', (_, arbitrary, count) => {
  it('has the same whole plans and decisions whether or not it settles its history', async () => {
    const tally = { settlings: 0, reopenings: 0, dispatches: 0, obstacles: [] };
    await fc.assert(
      fc.asyncProperty(arbitrary, fc.nat(), (scenario, seed) => runBoth(scenario, seed, tally)),
      { ...runs(count), unbiased: true },
    );
    expect(tally.dispatches).toBeGreaterThan(0);
    expect(tally.reopenings).toBeGreaterThan(0);
    expect(tally.obstacles.length).toBeLessThan(tally.settlings);
  });
});
