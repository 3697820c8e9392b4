import { beforeAll, describe, expect, it } from '@jest/globals';
import { countChanges, diffDispatches, isClosed, readEvent, readScenario } from '#domain';
import { dispatchesOf, needsPlan, openOperation, planOf, problemOf, replay, stepByEvents } from '#operation';
import { testPlanner } from './support/planner.js';
import { at, news, readCase, readCaseEvents, valley } from './support/valley.js';

const planner = testPlanner();
const changes = (before, after) => countChanges(diffDispatches(dispatchesOf(before), dispatchesOf(after)));

describe.each(['exact', 'search'] as const)(
  'on the %s path, a road that gets 30 cheaper than the planned one',
  (path) => {
    const linkAfter = async (stability, hoursAhead = 0) => {
      const scenario = valley((file) => {
        file.links.push({ ...file.links[0], id: 'bypass', costPerVehicle: 150 });
        Object.assign(file.demands[0], { earliest: at(12 + hoursAhead), due: at(12 + hoursAhead) });
        file.stability = stability;
      });
      const cheaper = news('toll', 7, 'route.changed', { links: ['bypass'], costPerVehicle: 70 });
      const outcome = await replay(scenario, [cheaper], { planner, options: { seconds: 0, effort: 1, path } });
      return outcome.dispatches.map(({ link }) => link).join();
    };

    it('is taken if that pays for one dispatch cancelled and one added', async () => {
      expect(await linkAfter({ pricePerChange: 14 })).toBe('bypass');
      expect(await linkAfter({ pricePerChange: 16 })).toBe('highway');
    });

    it('is taken at a higher price when the departure is further off', async () => {
      expect(await linkAfter({ pricePerChange: 28, halfLifeHours: 24 }, 24)).toBe('bypass');
      expect(await linkAfter({ pricePerChange: 32, halfLifeHours: 24 }, 24)).toBe('highway');
    });
  },
);

describe('in a regional earthquake', () => {
  const scenario = readScenario(readCase('quake/regional-1.json'));
  const plannerSetup = { planner, options: { seconds: 0, effort: 0.3 } };
  const event = (type, data) => ({ ...news('n', 0, type, data), time: scenario.time.start });
  let planned;
  beforeAll(async () => (planned = (await stepByEvents(openOperation(scenario), [], plannerSetup)).operation));

  const [fleet, link, demand] = [scenario.fleets[0], scenario.links[0], scenario.demands[0]];
  it.each([
    ['fleet.changed', { fleet: fleet.id, count: fleet.count }],
    ['route.changed', { links: [link.id], hours: link.hours }],
    ['route.closed', { links: [link.id], from: '2020-01-01T00:00:00Z', until: '2020-01-02T00:00:00Z' }],
    ['route.closed', { via: 'a road that no link uses' }],
    ['demand.updated', { id: demand.id, quantity: demand.quantity }],
    ['node.added', { id: 'a place with no link and no need' }],
    ['link.added', { ...link, id: 'by a mode that no fleet has', mode: 'mule' }],
  ])('%s %j alters nothing, and is not planned for', async (type, data) => {
    const step = await stepByEvents(planned, [event(type, data)], plannerSetup);
    expect([step.taken.length, step.seconds, changes(planned, step.operation)]).toEqual([1, undefined, 0]);
  });

  it('a live closure is repaired in one step and improved in the next', async () => {
    const live = { ...plannerSetup, live: true };
    const busiest = dispatchesOf(planned).reduce((a, b) => (b.vehicles > a.vehicles ? b : a)).link;
    const { operation: repaired } = await stepByEvents(planned, [event('route.closed', { links: [busiest] })], live);
    expect([planOf(repaired).solver.path, needsPlan(repaired)]).toEqual(['repair', true]);
    expect(isClosed(repaired.conditions, busiest, { from: Date.parse(scenario.time.start), until: Infinity })).toBe(
      true,
    );
    expect(dispatchesOf(repaired).filter((dispatch) => dispatch.link === busiest)).toEqual([]);

    const { operation: improved } = await stepByEvents(repaired, [], live);
    expect([planOf(improved).solver.path, needsPlan(improved)]).toEqual(['search', false]);
    expect(planOf(improved).score).toBeLessThan(planOf(repaired).score);
  });

  it('the median of 40 events changes under a tenth of what is to leave, and the tenth is within 2% of a fresh plan', async () => {
    const shares: number[] = [];
    let operation = planned;
    let excess = 0;
    for (const next of readCaseEvents('quake/regional-1.events.jsonl').map(readEvent)) {
      const before = operation;
      ({ operation } = await stepByEvents(operation, [next], plannerSetup));
      shares.push(changes(before, operation) / operation.progress.future.dispatches.length);
      if (shares.length !== 10) continue;
      const afresh = { ...problemOf(operation), previous: { dispatches: [], deliveries: [] } };
      excess = planOf(operation).score / (await planner.plan(afresh, { seconds: 0, effort: 1 })).plan.score;
    }
    expect(shares.sort((a, b) => a - b)[20]).toBeLessThan(0.1);
    expect(excess).toBeGreaterThan(0.98);
    expect(excess).toBeLessThan(1.02);
  });
});

describe('under an order', () => {
  // The kits are overdue, and a new bypass brings them sooner than the planned road's 4 hours.
  const linkAfter = async (bypassHours) => {
    const scenario = valley((file) => {
      Object.assign(file.time, { periodMinutes: 1, periods: 900 });
      file.links = [{ ...file.links[0], closed: [{ until: at(2) }] }];
      file.demands = [{ id: 'kits', node: 'town', item: 'kit', quantity: 10, due: at(0) }];
    });
    const bypass = news('bypass', 1, 'link.added', { ...scenario.links[0], id: 'bypass', hours: bypassHours });
    const outcome = await replay(scenario, [bypass], { planner, options: { seconds: 0, effort: 0.2 } });
    return outcome.dispatches.map(({ link }) => link).join();
  };

  it('a gain in the first measure must also pay for its changes', async () => {
    expect(await linkAfter(3.95)).toBe('highway');
    expect(await linkAfter(3.5)).toBe('bypass');
  });
});
