import { describe, expect, it } from '@jest/globals';
import fc from 'fast-check';
import { checkPlan, readEvent, readScenario } from '#domain';
import { wholeHorizon } from '#planning';
import { operations, runs, scenarios } from '../../../../test/support/arbitrary.js';
import { testPlanner } from '../../../../test/support/planner.js';
import { at, news, readCase, readCaseEvents, valley } from '../../../../test/support/valley.js';
import { foldNews } from '../fold-news.js';
import { replay } from '../replay.js';

const planner = testPlanner();
const run = (policy, scenario, events = [], options = {}) =>
  replay(scenario, events, { planner, options: { seconds: 0, effort: 2, ...options } }, undefined, policy);
const measures = async (policy, events, edit?) => (await run(policy, valley(edit), events)).measures;
const close = (hours, more = {}) => news('closed', hours, 'route.closed', { links: ['highway'], ...more });

/** The valley with a port: a cheap train to it, a cheap truck from it, and a dear train all the way. */
const byPort = (more = (scenario) => scenario) =>
  valley((scenario) => {
    const link = (id, from, to, mode, costPerVehicle) => ({ id, from, to, mode, hours: 2, costPerVehicle });
    scenario.nodes.push({ id: 'port', storage: 0 });
    scenario.vehicleTypes.push({ id: 'train', mode: 'rail', maxKg: 10_000 });
    scenario.links = [
      link('main-line', 'depot', 'port', 'rail', 10),
      link('last-mile', 'port', 'town', 'road', 20),
      link('branch-line', 'port', 'town', 'rail', 300),
      link('airlift', 'depot', 'town', 'helicopter', 1000),
    ];
    scenario.fleets.push(
      { id: 'trains', base: 'depot', vehicleType: 'train', count: 1 },
      { id: 'port-trains', base: 'port', vehicleType: 'train', count: 1 },
      { id: 'port-trucks', base: 'port', vehicleType: 'truck', count: 1 },
    );
    more(scenario);
  });

/** Apart from the product: no mode takes more from a node than it brought there, except for the node's supply. */
function modeChanges(scenario, { dispatches }) {
  const links = new Map(scenario.links.map((link) => [link.id, link]));
  const moves = dispatches
    .flatMap(({ link: id, depart, arrive, load, status }) => {
      const { from, to, mode } = links.get(id);
      return Object.entries<number>(load).flatMap(([unit, count]) => [
        { place: `${from} ${unit}`, mode, time: Date.parse(depart), count: -count },
        ...(arrive
          ? [{ place: `${status === 'recalled' ? from : to} ${unit}`, mode, time: Date.parse(arrive), count }]
          : []),
      ]);
    })
    .sort((a, b) => a.time - b.time || b.count - a.count);
  const [shelves, drawn] = [new Map(), new Map()];
  let changes = 0;
  for (const { place, mode, time, count } of moves) {
    const left = (shelves.get(`${place} ${mode}`) ?? 0) + count;
    shelves.set(`${place} ${mode}`, Math.max(0, left));
    drawn.set(place, (drawn.get(place) ?? 0) + Math.max(0, -left));
    const supply = scenario.supplies
      .filter((row) => `${row.node} ${row.unit}` === place && !(Date.parse(row.at) > time))
      .reduce((sum, { quantity = Infinity }) => sum + quantity, 0);
    changes = Math.max(changes, drawn.get(place) - supply);
  }
  return changes;
}

it.each([
  ['closed-before-departure', 'fixed', { cost: 0, unmet: 10 }],
  ['closed-before-departure', 'replan', { cost: 2000, unmet: 0 }],
  ['closed-before-departure', 'hindsight', { cost: 2000, unmet: 0 }],
  ['demand-rises', 'hindsight', { cost: 200, lateness: 0 }],
  ['demand-rises', 'fixed', { cost: 100, unmet: 5 }],
])('on the drill %s, %s gives %j', async (drill, policy, expected) => {
  const scenario = readScenario(readCase(`drills/${drill}/scenario.json`));
  const events = readCaseEvents(`drills/${drill}/events.jsonl`).map(readEvent);
  expect((await run(policy, scenario, events)).measures).toMatchObject(expected);
});

describe('fixed', () => {
  it('sends a dispatch whose road has reopened in time', async () => {
    const events = [close(1), news('open', 5, 'route.reopened', { closure: 'closed' })];
    expect(await measures('fixed', events)).toMatchObject({ cost: 100, lateness: 0 });
  });

  it('knows nothing of news at the very start', async () => {
    expect(await measures('fixed', [close(0)])).toMatchObject({ cost: 0, unmet: 10 });
  });

  it('hands out late cargo when it comes', async () => {
    const slowed = news('slow', 1, 'route.changed', { links: ['highway'], hours: 8 });
    expect(await measures('fixed', [slowed])).toMatchObject({ cost: 100, lateness: 40, unmet: 0 });
  });

  it('sends the vehicles and the cargo that are left', async () => {
    const twenty = ({ demands }) => (demands[0].quantity = 20);
    const fewer = news('fewer', 1, 'fleet.changed', { fleet: 'trucks', vehicle: 'trucks-1', available: false });
    const { dispatches } = await run('fixed', valley(twenty), [fewer]);
    expect(dispatches).toMatchObject([{ id: 'd1', load: { kit: 10 }, manifests: [{ vehicle: 'trucks-2' }] }]);
    const counted = news('count', 1, 'stock.counted', { node: 'depot', unit: 'kit', quantity: 13 });
    expect(await measures('fixed', [counted], twenty)).toMatchObject({ cost: 200, unmet: 7 });
  });

  it('still runs a first leg whose second is closed, and drops a second whose first is', async () => {
    const closing = (link) => run('fixed', byPort(), [close(1, { links: [link] })]);
    const stranded = await closing('last-mile');
    expect(stranded.measures).toMatchObject({ cost: 10, unmet: 10 });
    expect(stranded.flags).toContainEqual(expect.objectContaining({ kind: 'no-need', node: 'port' }));
    expect((await closing('main-line')).dispatches).toEqual([]);
  });

  it('plans beyond the window', async () => {
    const edit = (scenario) => {
      scenario.time.window = 2;
      Object.assign(scenario.demands[0], { earliest: at(40), due: at(40) });
    };
    expect(await measures('fixed', [], edit)).toMatchObject({ cost: 100, lateness: 0 });
  });
});

describe('hindsight', () => {
  const fleet = { id: 'hired', base: 'depot', vehicleType: 'truck', count: 1 };
  const link = { id: 'bypass', from: 'depot', to: 'town', mode: 'road', hours: 4, costPerVehicle: 1 };
  it.each([
    ['supply', (scenario) => (scenario.supplies = []), 'supply.added', { node: 'depot', unit: 'kit' }],
    ['a fleet', (scenario) => (scenario.fleets = []), 'fleet.added', fleet],
    ['a link', (scenario) => (scenario.links = []), 'link.added', link],
  ])('does not use %s before it is there', async (_, edit, type, data) => {
    const { dispatches } = await run('hindsight', valley(edit), [news('new', 20, type, data)], { effort: 1 });
    expect(dispatches.map(({ depart }) => depart)).toEqual([at(20)]);
  });

  it('leaves ahead of a closure that a re-plan hears of too late', async () => {
    const early = ({ nodes }) => (nodes[1].storage = 10);
    const events = [close(7)];
    expect(await measures('hindsight', events, early)).toMatchObject({ cost: 100, lateness: 0 });
  });
});

describe('single-mode', () => {
  it('pays for the train all the way', async () => {
    expect((await run('replan', byPort())).measures.cost).toBe(30);
    expect((await run('single-mode', byPort())).measures.cost).toBe(310);
  });

  it('keeps cargo that came by train off the trucks in a later plan too', async () => {
    const scenario = byPort(({ nodes }) => (nodes[2].storage = 10));
    const outcome = await run('single-mode', scenario, [close(9, { links: ['branch-line'] })]);
    expect(outcome.dispatches.map(({ link }) => link)).not.toContain('last-mile');
    expect(outcome.measures.unmet).toBe(0);
  });

  it.each(['exact', 'search'])('shares scarce supply among the modes on the %s path', async (path) => {
    const scarce = byPort(({ supplies, demands }) => {
      supplies[0].quantity = 10;
      demands[0].quantity = 30;
    });
    expect((await run('single-mode', scarce, [], { path })).measures).toMatchObject({ cost: 310, unmet: 20 });
  });

  it('is no better than intermodal for Denizli, and no unit changes mode', async () => {
    const scenario = readScenario(readCase('thesis/denizli-92v-3x-t4-gap0.json'));
    const optimum = readCase('thesis/expected.json')[scenario.id];
    const single = await run('single-mode', scenario, [], { effort: 1, path: 'search' });
    const intermodal = await run('replan', scenario, [], { effort: 1, path: 'search' });
    expect(single.measures.lateness).toBe(0);
    expect(single.measures.cost).toBeGreaterThanOrEqual(Math.max(optimum.cost, intermodal.measures.cost));
    expect([modeChanges(scenario, single), single.indicators.modeChangeShare]).toEqual([0, 0]);
    expect(modeChanges(scenario, intermodal)).toBeGreaterThan(0);
  });
});

describe('on random operations', () => {
  const quick = { effort: 0.02, path: 'search' };

  it('each policy gives an outcome that the checker passes, and single-mode changes no mode', async () => {
    await fc.assert(
      fc.asyncProperty(operations, async ([scenario, events]) => {
        const conditions = foldNews(scenario, events);
        for (const policy of ['fixed', 'hindsight', 'single-mode']) {
          const outcome = await run(policy, scenario, events, quick);
          const { faults } = checkPlan(conditions, outcome, { nextPeriod: scenario.time.periods });
          if (!conditions.linkChanges.size) expect(faults).toEqual([]);
          if (policy !== 'single-mode') continue;
          expect(modeChanges(conditions.scenario, outcome)).toBe(0);
          expect(outcome.indicators.modeChangeShare ?? 0).toBe(0);
        }
      }),
      runs(25),
    );
  });

  it('without news, fixed runs the whole first plan', async () => {
    await fc.assert(
      fc.asyncProperty(scenarios, async (scenario) => {
        const { plan } = await planner.plan(wholeHorizon(scenario), { seconds: 0, ...quick });
        expect((await run('fixed', scenario, [], quick)).measures).toEqual(plan.measures);
      }),
      runs(20),
    );
  });
});
