import { beforeAll, expect, it } from '@jest/globals';
import { readEvent } from '#domain';
import { openOperation, publicationOf, stepByEvents } from '#operation';
import { testPlanner } from '../support/planner.js';
import { sentEvent, valley } from '../support/valley.js';
import { breachesOf } from './verify.js';

const plannerSetup = { planner: testPlanner(), options: { seconds: 0, effort: 2 } };
let sound;

/** Version 2 doubles the need, and version 3 releases the trucks. */
beforeAll(async () => {
  const log = [
    sentEvent('more', 1, 'demand.updated', { id: 'kits', quantity: 20 }),
    sentEvent('tick', 9, 'clock.advanced', {}),
    sentEvent('tock', 11, 'clock.advanced', {}),
  ];
  const record = { scenario: valley(), accepted: log, log, versions: [] as object[], heard: [] as object[] };
  let operation = openOperation(record.scenario);
  for (const events of [[], ...log.map((event) => [readEvent(event)])]) {
    const step = await stepByEvents(operation, events, plannerSetup);
    const head = { lastVersion: record.versions.length, lastSequence: record.heard.length };
    const { plan, decisions = [] } = publicationOf(operation, step, head) ?? {};
    record.versions.push({ plan, events });
    record.heard.push(...decisions);
    operation = step.operation;
  }
  sound = JSON.stringify(record);
});

function breachesAfter(damage) {
  const record = JSON.parse(sound);
  damage(record);
  return breachesOf(record);
}
const releaseIn = (heard) => heard.find(({ type }) => type === 'lifeline.dispatch.released');

it('a sound record breaks no promise, even if decisions are repeated', () => {
  expect(breachesAfter(({ heard }) => heard.push(...heard.slice(1, 4)))).toEqual([]);
});

it.each([
  ['more is in the log 0 times', ({ log }) => log.shift()],
  ['more is in the log 2 times', ({ log }) => log.push(log[0])],
  ['more was altered', ({ log }) => (log[0].source = 'other')],
  ['tock was never sent', ({ accepted }) => accepted.pop()],
  ['tick was planned for 0 times', ({ versions }) => (versions[2].events = [])],
  ['version 3 is in the place of 2', ({ versions }) => versions.splice(1, 1)],
  ['version 2 breaks a rule', ({ versions }) => (versions[1].plan.dispatches[0].load.kit = 99)],
  ['version 2 does not reflect its events', ({ versions }) => (versions[1].plan = { ...versions[0].plan, version: 2 })],
  ['version 4 forks', ({ versions }) => (versions[3].plan = { ...versions[1].plan, version: 4 })],
  ['decision 3 came before 2', ({ heard }) => heard.splice(1, 1)],
  ['decision 2 came before 1', ({ heard }) => heard.unshift(heard[1])],
  ['decision 1 came in two forms', ({ heard }) => heard.push({ ...heard[1], sequence: 1 })],
  ['version 4 was never announced', ({ heard }) => heard.pop()],
  ['a version that is not stored', ({ versions }) => versions.pop()],
  ['do not rebuild version 1', ({ heard }) => (heard[0].data.dispatch.vehicles = 7)],
  ['was released twice', ({ heard }) => heard.push({ ...releaseIn(heard), sequence: heard.length + 1 })],
  ['left with no release', ({ heard }) => (releaseIn(heard).type = 'lifeline.dispatch.changed')],
  ['ms after its time', (record) => (record.blackouts = [])],
  ['while nobody could be told', (record) => (record.blackouts = [{ from: 0, until: Infinity }])],
])('the verifier notices: %s', (breach, damage) => {
  expect(breachesAfter(damage)).toContainEqual(expect.stringContaining(breach));
});
