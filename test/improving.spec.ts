import { afterEach, beforeEach, expect, it } from '@jest/globals';
import { readEvent, readScenario } from '#domain';
import { Store } from '#store';
import { eventually, freshDatabase, launchService } from './support/services.js';
import { readCase, sentEvent } from './support/valley.js';

// So short a limit leaves much to gain.
const scenario = readScenario(readCase('monsoon/province-1-weighted.json'));
let url, store, planner;

beforeEach(async () => (store = await Store.open((url = await freshDatabase()))));
afterEach(async () => {
  await store.close();
  expect(await planner.stop()).toBe(0);
  // A busy machine may overrun so short a limit.
  const errors = planner
    .output()
    .split('\n')
    .filter((line) => line.includes('"level":"error"'));
  expect(errors.filter((line) => !line.includes('did not stop in time'))).toEqual([]);
});

async function start(improveSeconds) {
  const env = { DATABASE_URL: url, LIFELINE_REPLAN_SECONDS: '0.2', LIFELINE_IMPROVE_SECONDS: improveSeconds };
  planner = await launchService('planner', env);
  await store.operations.create(scenario, 'events');
  return eventually(() => store.plans.find(scenario.id, 1));
}

function tell(id, type, data) {
  const sent = { ...sentEvent(id, 0, type, data, scenario.id), time: scenario.time.start };
  return store.log.append(scenario, [{ sent, event: readEvent(sent) }], { allOrNone: true });
}

const latestWhere = (test) =>
  eventually(async () => {
    const plan = await store.plans.find(scenario.id, (await store.operations.find(scenario.id)).lastVersion);
    return test(plan) && plan;
  });

it('an idle planner publishes a better plan by itself', async () => {
  const first = await start('600');
  const better = await latestWhere(({ version }) => version > 1);
  expect(better).toMatchObject({ causes: [], searchedOn: true });
  expect(better.score).toBeLessThan(first.score);
});

it("a dispatcher's request gets a longer search, even with none in the background", async () => {
  const first = await start('0');
  await tell('please', 'search.requested', { seconds: 4 });
  const answer = await latestWhere(({ version }) => version === 3);
  expect(answer.causes).toEqual(['please']);
  expect(answer.score).toBeLessThan(first.score);
});

it('news does not wait for a search of an hour', async () => {
  await start('0');
  await tell('please', 'search.requested', { seconds: 3600 });
  await latestWhere(({ version }) => version === 2);
  // Long enough for the search to have begun.
  await new Promise((resolve) => setTimeout(resolve, 3500));
  const [{ link }] = (await latestWhere(Boolean)).dispatches;
  await tell('slide', 'route.closed', { links: [link] });
  const { dispatches } = await latestWhere(({ causes }) => causes.includes('slide'));
  expect(dispatches.filter((dispatch) => dispatch.link === link)).toEqual([]);
});
