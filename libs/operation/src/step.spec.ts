import { beforeAll, describe, expect, it } from '@jest/globals';
import { testPlanner } from '../../../test/support/planner.js';
import { at, news, valley } from '../../../test/support/valley.js';
import { dispatchesOf, openOperation } from './operation.js';
import { publicationOf } from './publication.js';
import { forbids, stepByEvents, stepByWallClock } from './step.js';

const plannerSetup = { planner: testPlanner(), options: { seconds: 0, effort: 2 } };
const closure = (hours) => news('c', hours, 'route.closed', { links: ['highway'] });
const summary = ({ operation }) => dispatchesOf(operation).map(({ link, depart, status }) => [link, depart, status]);
let planned;

beforeAll(async () => (planned = (await stepByEvents(openOperation(valley()), [], plannerSetup)).operation));

describe('on the wall clock', () => {
  const step = (operation, pending, hours) => stepByWallClock(operation, pending, plannerSetup, Date.parse(at(hours)));
  const until7 = async () => (await step(planned, [], 7)).operation;

  it('a dispatch is released once its time has come', async () => {
    expect(summary(await step(await until7(), [], 7.99))).toEqual([['highway', at(8), 'planned']]);
    expect(summary(await step(await until7(), [], 8.01))).toEqual([['highway', at(8), 'released']]);
  });

  it('news that comes a moment after the hour still stops a dispatch that nobody was told of', async () => {
    expect(summary(await step(await until7(), [closure(8.005)], 8.01))).toEqual([['airlift', at(10), 'planned']]);
  });

  it('a dispatch whose time passed during downtime is planned again, not released', async () => {
    for (const hours of [8.1, 9]) {
      const late = await step(await until7(), [], hours);
      expect(summary(late)).toEqual([['airlift', at(10), 'planned']]);
      expect(late.missed).toMatchObject([{ depart: at(8) }]);
    }
  });

  it('a dispatch that is due waits while nobody can be told, and news is still planned for', async () => {
    const hold = async (pending) => stepByWallClock(await until7(), pending, plannerSetup, Date.parse(at(8.01)), false);
    const held = await hold([]);
    expect([held.held, summary(held)]).toEqual([true, [['highway', at(8), 'planned']]]);
    expect(summary(await step(held.operation, [], 8.02))).toEqual([['highway', at(8), 'released']]);
    expect(summary(await hold([closure(8.005)]))).toEqual([['airlift', at(10), 'planned']]);
  });
});

describe('late news', () => {
  const after = async (hours, pending) => {
    const { operation } = await stepByEvents(planned, [news('tick', hours, 'clock.advanced')], plannerSetup);
    return stepByEvents(operation, pending, plannerSetup);
  };

  it('recalls a truck that left onto a closed road', async () => {
    expect(summary(await after(9, [closure(7)]))).toEqual([
      ['highway', at(8), 'recalled'],
      ['airlift', at(10), 'planned'],
    ]);
  });

  it('leaves alone a trip that has arrived', async () => {
    expect(summary(await after(13, [closure(7)]))).toEqual([['highway', at(8), 'released']]);
  });

  it('does not reprice a trip that has left', async () => {
    const { operation } = await after(9, [
      news('dear', 7, 'route.changed', { links: ['highway'], costPerVehicle: 900 }),
    ]);
    expect(operation.progress.departed[0].terms.costPerVehicle).toBe(100);
  });
});

it('a version says when it follows a quick repair, even if it has news of its own', async () => {
  const repair = (problem) => Promise.resolve(plannerSetup.planner.repair(problem));
  const repaired = await stepByEvents(planned, [closure(1)], {
    ...plannerSetup,
    live: true,
    planner: { repair, plan: repair } as never,
  });
  const searched = await stepByEvents(repaired.operation, [news('tick', 2, 'clock.advanced')], plannerSetup);
  const log = { lastVersion: 1, lastSequence: 0 };
  expect(publicationOf(planned, repaired, log).plan.followsRepair).toBeUndefined();
  expect(publicationOf(repaired.operation, searched, log).plan.followsRepair).toBe(true);
});

it('a release is held back only by news that concerns it', () => {
  const held = (event) => forbids(planned, [event], dispatchesOf(planned));
  expect(held(closure(7))).toBe(true);
  expect(held(news('f', 7, 'fleet.changed', { fleet: 'trucks', count: 0 }))).toBe(true);
  expect(held(news('a', 7, 'route.closed', { links: ['airlift'] }))).toBe(false);
});
