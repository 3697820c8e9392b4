import { describe, expect, it } from '@jest/globals';
import fc from 'fast-check';
import { checkPlan, initialConditions, readEvent, readScenario } from '#domain';
import { foldNews, planScenario, replay } from '#operation';
import { planHere, Planner } from '#planning';
import { present } from '#whatif';
import { eventsFor, runs, scenarios } from './support/arbitrary.js';
import { tourScenarios } from './support/arbitrary-tours.js';
import { districtNews, joinedDistrict, kmAt } from './support/district.js';
import { answer, prepared } from './support/experiments.js';
import { cap } from './support/feeds.js';
import { BOTH, follow, scenario as crossroads } from './support/follow-feeds.js';
import { at, news, sentEvent, valley, valleyFile } from './support/valley.js';

const planner = {
  plan: (problem) => planHere(problem, { effort: 0.02 }),
  repair: (problem) => new Planner().repair(problem),
};
const options = { seconds: Infinity, effort: 0.02 };
const planned = async (file) => (await planScenario(readScenario(file), planner, options)).plan;
const replayed = (file, events, policy?) => replay(readScenario(file), events, { planner, options }, undefined, policy);

/**
 * The town takes its ten kits at 40:00 and no sooner. They come by a pass and a store, for 150 in all. Each period in
 * the store costs 10 more, and the airlift 2,000.
 */
const overThePass = (threats?, { movement = 'shuttle', airlift = true } = {}) =>
  valleyFile((scenario) => {
    const roads = [
      { id: 'pass', from: 'depot', to: 'store', hours: 4, costPerVehicle: 100, via: ['North pass'] },
      { id: 'lane', from: 'store', to: 'town', hours: 2, costPerVehicle: movement === 'tour' ? 25 : 50 },
    ].map((link) => ({ ...link, mode: 'road', bothWays: movement === 'tour' }));
    scenario.nodes.push({ id: 'store', holdingCostPerDay: 12 });
    scenario.links = [...roads, ...scenario.links.filter(({ mode }) => airlift && mode !== 'road')];
    scenario.fleets.push({ id: 'vans', base: 'store', vehicleType: 'truck', count: 1, movement });
    Object.assign(scenario.demands[0], { earliest: at(40), due: at(40) });
    scenario.threats = threats;
  });
const pass = (chance, more = {}) => ({ via: 'North pass', chance, from: at(20), ...more });
const crossings = ({ dispatches }) => dispatches.filter(({ link }) => link === 'pass').map(({ arrive }) => arrive);

describe('the threats that stand', () => {
  const warn = (id, hours, data) => news(id, hours, 'route.threatened', { node: 'town', chance: 0.5, ...data });
  const standing = (...events) =>
    (foldNews(valley(), events).threats ?? []).map(({ chance, links }) => [chance, links.length]);

  it('are the latest statement for each selector and time, whichever came last', () => {
    const [first, second] = [warn('a', 1, { until: at(9) }), warn('b', 2, { chance: 0.8 })];
    expect(standing(second, first)).toEqual([[0.8, 2]]);
    expect(standing(first, warn('c', 2, { from: at(9) }))).toHaveLength(2);
  });

  it('are withdrawn by a chance of 0, or by their id', () => {
    expect(standing(warn('a', 1, {}), warn('b', 2, { chance: 0 }))).toEqual([]);
    expect(standing(warn('a', 1, {}), news('b', 2, 'route.reopened', { closure: 'a' }))).toEqual([]);
  });

  it('lose a link that really closes, also once it has reopened, but not one that closed before', () => {
    const closed = (hours) => news('c', hours, 'route.closed', { links: ['highway'], until: at(8) });
    expect(standing(warn('a', 1, {}), closed(2))).toEqual([[0.5, 1]]);
    expect(standing(warn('a', 3, {}), closed(2))).toEqual([[0.5, 2]]);
    expect(standing(warn('a', 1, { from: at(8) }), closed(2))).toEqual([[0.5, 2]]);
  });

  it.each([
    [{ links: ['pas'], via: undefined }, /threats\[0\]\.links\[0\].*"pass"/],
    [{ by: at(10) }, /threats\[0\]\.by.*is before/],
    [{ chance: 60 }, /threats\[0\]\.chance.*0\.6 for 60%/],
  ])('are checked in a scenario: %j', (mistake, message) =>
    expect(() => readScenario(overThePass([pass(0.5, mistake)]))).toThrow(message),
  );
});

describe.each(['shuttle', 'tour'])('a plan for vans that %s', (movement) => {
  it('stocks the far side if the chance pays for that, and claims no proof', async () => {
    const file = overThePass([pass(0.9)], { movement });
    const plan = await planned(file);
    expect(crossings(plan).map((time) => time <= at(20))).toEqual([true]);
    expect(plan).toMatchObject({ status: 'feasible', bound: null, measures: { lateness: 0 } });
    expect(plan.measures.cost).toBeLessThanOrEqual(260);
    expect(checkPlan(initialConditions(readScenario(file)), plan)).toMatchObject({
      faults: [],
      measures: plan.measures,
    });
    expect(plan.flags).toMatchObject([{ kind: 'threat', message: expect.stringMatching(/^North pass may close, so/) }]);
  });

  it('buys nothing for 1%, and still uses the only way where it cannot be in time', async () => {
    expect((await planned(overThePass([pass(0.01)], { movement }))).measures.cost).toBe(150);
    const late = overThePass([pass(0.9)], { movement, airlift: false });
    late.supplies[0].at = at(24);
    expect((await planned(late)).measures).toMatchObject({ cost: 150, unmet: 0, lateness: 0 });
  });
});

it('weighs the chance against the price, and keeps a bound that holds', async () => {
  const weighed = (chance) => {
    const file = overThePass([pass(chance)]);
    file.nodes.at(-1).holdingCostPerDay = 60;
    return planned({ ...file, objective: { method: 'weighted', weights: { cost: 1, lateness: 1000 } } });
  };
  // Nine periods in the store cost 450, and save an airlift that adds 1,850: worth it from a chance of 24%.
  expect(await weighed(0.2)).toMatchObject({ score: 150 });
  const plan = await weighed(0.3);
  expect(plan).toMatchObject({ score: 600, status: 'feasible' });
  expect(plan.bound).toBeLessThanOrEqual(150);
});

it('flags a threat that touches no link', async () => {
  const { flags } = await planned(overThePass([pass(0.9, { via: 'South pass' })]));
  expect(flags.map(({ message }) => message)).toEqual([
    'the threat to South pass has no effect, as it touches no link',
  ]);
});

it('stocks the far bank before the real roads over a river may close', async () => {
  const { scenario } = await joinedDistrict(({ time, nodes, fleets, demands }) => {
    Object.assign(time, { periodMinutes: 60, periods: 24 });
    nodes[1].storage = 0;
    fleets.push({ id: 'vans', base: 'farm', vehicleType: 'truck', count: 1 });
    Object.assign(demands[0], { earliest: at(20), due: at(20) });
  });
  const area = {
    type: 'Polygon',
    coordinates: [[kmAt(10.5, -3), kmAt(11.5, -3), kmAt(11.5, 12), kmAt(10.5, 12), kmAt(10.5, -3)]],
  };
  const warning = districtNews('w', 0, 'route.threatened', { area, chance: 0.8, from: at(12) });
  const closure = districtNews('c', 12, 'route.closed', { area });
  const threatsAfter = (...events) => foldNews(scenario, events).threats;
  expect(threatsAfter(warning)?.map(({ segments }) => segments.length)).toEqual([3]);
  expect(
    threatsAfter(warning, districtNews('low', 13, 'route.closed', { via: 'Low Bridge' }))?.[0].segments,
  ).toHaveLength(2);
  const unmet = async (...events) => (await replay(scenario, events, { planner, options })).measures.unmet;
  expect([await unmet(closure), await unmet(warning, closure)]).toEqual([10, 0]);
});

describe('an operation', () => {
  const warning = news('warning', 2, 'route.threatened', pass(0.9));
  const closure = news('closure', 21, 'route.closed', { via: 'North pass' });
  const costOf = async (events, policy?) => (await replayed(overThePass(), events, policy)).measures.cost;

  it('gains by a warning that comes true, pays for one that does not, and drops one that is withdrawn', async () => {
    expect(await costOf([closure])).toBe(2000);
    expect(await costOf([warning, closure])).toBe(240);
    expect(await costOf([warning])).toBe(240);
    expect(await costOf([warning, news('over', 4, 'route.threatened', pass(0))])).toBe(150);
    expect(await costOf([warning], 'hindsight')).toBe(150);
  });

  it('keeps its precautions, and their ids, through news that does not bear on them', async () => {
    const other = news('other', 6, 'supply.added', { node: 'depot', unit: 'kit', quantity: 1 });
    const { versions } = await replayed(overThePass(), [warning, other]);
    expect(versions.at(-1)).toMatchObject({ causes: ['other'], changed: 0 });
  });

  it('moves cargo at once over a road that is still open after its time', async () => {
    const outcome = await replayed(overThePass(), [news('w', 10, 'route.threatened', pass(0.9, { from: at(4) }))]);
    expect(crossings(outcome).map((time) => time <= at(26))).toEqual([true]);
  });

  it('stays valid under random threats and news, with shuttles and with tours', () => {
    const threat = (scenario) =>
      fc.record({
        links: fc.shuffledSubarray(
          scenario.links.map(({ id }) => id),
          { minLength: 1 },
        ),
        chance: fc.constantFrom(0.1, 0.5, 1),
        from: fc.integer({ min: 2, max: 9 }).map(at),
        by: fc.constantFrom(undefined, at(9), at(14)),
      });
    const cases = fc
      .oneof(scenarios, tourScenarios)
      .chain((one) =>
        fc.tuple(fc.constant(one), fc.array(threat(one), { minLength: 1, maxLength: 2 }), eventsFor(one)),
      );
    return fc.assert(
      fc.asyncProperty(cases, async ([scenario, threats, others]) => {
        const warnings = threats.map((data, turn) =>
          readEvent(JSON.parse(JSON.stringify(sentEvent(`t${turn}`, 2 * turn, 'route.threatened', data)))),
        );
        const { dispatches } = await replay(scenario, [...warnings, ...others.slice(0, 3)], { planner, options });
        // Every plan on the way has passed the checker, or the replay would have thrown.
        expect(new Set(dispatches.map(({ id }) => id)).size).toBe(dispatches.length);
      }),
      runs(5),
    );
  });
});

describe('a stress test', () => {
  const outages = [{ of: 'roads', probability: 0.6, afterHours: 20 }];
  const alternatives = ['replan', 'warned', 'hindsight'].map((policy) => ({ policy }));
  const file = { format: 1, scenario: overThePass(), alternatives, effort: 0.02, repeats: 1 };

  it('warns of the chances and never of the draw', async () => {
    const stressed = { ...file, stress: { draws: 6, outages } };
    const findings = await answer(stressed);
    const [replan, warned, hindsight] = findings.alternatives;
    expect(present(await prepared(stressed), findings).answer).toMatch(
      /^Hindsight aside, “warned” does best.* wins back [\d.]+% of the gap.* If nothing closes, being warned adds 90 EUR in cost\.$/,
    );
    const costs = ({ draws }) => [...new Set(draws.map(({ cost }) => cost))].sort();
    expect([replan, warned, hindsight].map(costs)).toEqual([[150, 2000], [240], [150, 240]]);
    expect([replan.calm.cost, warned.calm.cost]).toEqual([150, 240]);
  });

  it('is needed for a warning', () => expect(prepared(file)).rejects.toThrow(/alternatives\[1\].*needs a stress test/));
});

describe('a CAP warning', () => {
  const flood = { category: 'Met', event: 'Flood Watch', certainty: 'Possible', onset: at(5), expires: at(9) };
  const rules = { hazards: [{ event: 'flood', certainty: 'Observed' }], threats: [{ event: 'flood' }] };
  const update = (msgType, info, area?) =>
    cap({ identifier: 'a2', sent: at(4), msgType, references: `roads@valley.example,a1,${at(2)}` }, info, area);
  const read = async (documents, mapping: object = rules) => {
    const { events, closed } = await follow(documents, mapping);
    return { closed: Object.keys(closed), threats: foldNews(crossroads, events).threats ?? [], events };
  };

  it('is a threat only by a rule, with a chance from its certainty or from the rule', async () => {
    const alert = cap({}, flood);
    expect((await read([alert], {})).events).toEqual([]);
    expect(await read([alert, alert])).toMatchObject({
      closed: [],
      events: [{ data: { links: [...BOTH, 'across'], chance: 0.3, from: at(5), until: at(9) } }],
    });
    expect((await read([cap({}, { ...flood, certainty: 'Likely' })])).threats).toMatchObject([{ chance: 0.7 }]);
    expect((await read([alert], { threats: [{ event: 'flood', chance: 0.2 }] })).threats).toMatchObject([
      { chance: 0.2 },
    ]);
  });

  it('ends with a Cancel in either order, and gives way to the closure', async () => {
    const [alert, cancel] = [cap({}, flood), update('Cancel', null)];
    expect((await read([alert, cancel])).threats).toEqual([]);
    expect((await read([cancel, alert])).threats).toEqual([]);
    const observed = { ...flood, event: 'Flood Warning', certainty: 'Observed' };
    expect(await read([alert, update('Update', observed)])).toMatchObject({ closed: [...BOTH, 'across'], threats: [] });
  });
});
