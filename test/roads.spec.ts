import { describe, expect, it } from '@jest/globals';
import fc from 'fast-check';
import { covers, EventValidator, isClosed, readEvent, readScenario, termsAt } from '#domain';
import { feedReaders } from '#formats';
import {
  condense,
  eventsSettling,
  evolve,
  foldNews,
  openDoubts,
  openOperation,
  replay,
  roadStateOf,
  stateOf,
} from '#operation';
import { openRoads } from '#roads';
import { present } from '#whatif';
import {
  circleAt,
  DISTRICT,
  districtNews as news,
  districtOsm,
  joinedDistrict,
  kmAt,
  placeAt,
  withJeep,
} from './support/district.js';
import { answer, prepared, totalsOf } from './support/experiments.js';
import { cap, open511, roadEvent, workZone, wzdx } from './support/feeds.js';
import { testPlanner } from './support/planner.js';
import { at } from './support/valley.js';

const planner = testPlanner();
const { scenario: district } = await joinedDistrict();
const { scenario: mixed } = await joinedDistrict(withJeep);
const segmentsAt = (east, north = 0) => [...openRoads(district.roads as never).select({ area: circleAt(east, north) })];

const LOW = { via: 'low bridge' };
const HIGH = { via: 'High Bridge' };
const close = (id, hours, data) => news(id, hours, 'route.closed', data);
const reopen = (hours, data) => news(`open ${hours}`, hours, 'route.reopened', data);
const change = (id, hours, data) => news(id, hours, 'route.changed', data);

/** The km of a link for a vehicle that leaves at each of some hours; 0 while it is closed. */
function kmAtHours(events, hours, scenario = district, id = 'depot > town') {
  const conditions = foldNews(scenario, events);
  const [link] = scenario.links.filter((one) => one.id === id);
  return hours
    .map((hour) => Date.parse(at(hour)))
    .map((from) => (isClosed(conditions, id, { from, until: from + 1 }) ? 0 : termsAt(conditions, link, from).km));
}

const termsAtNine = (events, scenario = district) =>
  termsAt(foldNews(scenario, events), scenario.links[0], Date.parse(at(9)));

describe('a closed road', () => {
  const square = [kmAt(10.5, -1), kmAt(11.5, -1), kmAt(11.5, 1), kmAt(10.5, 1), kmAt(10.5, -1)];

  it.each([
    LOW,
    { area: circleAt(11) },
    { area: { type: 'Polygon', coordinates: [square] } },
    { segments: segmentsAt(11) },
  ])('means a detour until it is reopened (%#)', (where) => {
    expect(kmAtHours([close('a', 1, where), reopen(3, where)], [0, 1, 2, 3])).toEqual([22, 44, 44, 22]);
    expect(kmAtHours([close('a', 1, where), reopen(3, { closure: 'a' })], [2, 3])).toEqual([44, 22]);
    expect(kmAtHours([close('a', 1, { ...where, until: at(3) })], [2, 3])).toEqual([44, 22]);
  });

  it('closes a link only for the vehicles that have no way round', () => {
    const events = [close('a', 1, LOW), close('b', 2, { ...HIGH, until: at(3) })];
    expect(kmAtHours(events, [1, 2, 3], mixed)).toEqual([44, 0, 44]);
    expect(kmAtHours(events, [1, 2, 3], mixed, 'depot > town (3 t)')).toEqual([26, 26, 26]);
  });

  it('is avoided by a drive that it would begin in, once it is known', () => {
    const announced = (hours) => [close('a', hours, { ...LOW, from: at(5) })];
    expect(kmAtHours(announced(1), [3, 4.7, 5])).toEqual([22, 44, 44]);
    expect(kmAtHours(announced(4.8), [4.7, 4.8])).toEqual([22, 44]);
  });

  it('lets nothing leave while no route stays open for a whole drive', () => {
    const events = [close('a', 1, { ...HIGH, until: at(9.1) }), close('b', 1, { ...LOW, from: at(9.1) })];
    expect(termsAtNine(events).maxVehicles).toBe(0);
  });

  it('is lifted for a link that is reopened only if it leaves the link no way round', () => {
    const opened = reopen(3, { links: ['depot > town'] });
    expect(kmAtHours([close('a', 1, LOW), opened], [3])).toEqual([44]);
    const events = [close('a', 1, LOW), close('b', 2, HIGH), opened];
    expect([...kmAtHours(events, [2, 3]), ...kmAtHours(events, [3], district, 'depot > farm')]).toEqual([0, 44, 0]);
  });

  it("closes the user's own links whole, and no road for another mode", async () => {
    const own = { id: 'own', from: 'depot', to: 'town', mode: 'road', hours: 1, km: 20 };
    const { scenario } = await joinedDistrict(({ links }) => links.push(own));
    expect(kmAtHours([close('a', 1, { area: circleAt(11) })], [2], scenario, 'own')).toEqual([0]);
    expect(kmAtHours([close('a', 1, { area: circleAt(11), mode: 'air' })], [2])).toEqual([22]);
  });

  it("adds its detour to a dispatcher's own hours", () => {
    const slower = change('b', 2, { links: ['depot > town'], hours: 2 });
    expect(termsAtNine([close('a', 1, LOW), slower]).hours).toBeCloseTo(2 + 44 / 45 - 0.4, 3);
  });

  it('is no doubt though no route uses it, unlike a name that no road has', () => {
    const doubts = openDoubts(district, [close('a', 1, HIGH), close('b', 1, { via: 'High Brige' })], [], 0);
    expect(doubts.map(({ message }) => message)).toEqual([expect.stringContaining('nearest known is "High Bridge"')]);
  });

  it('is gone round when a misspelt name is applied', () => {
    const [doubt] = openDoubts(district, [close('a', 1, { via: 'Low Brige' })], [], 0);
    const applied = (links?) =>
      eventsSettling(doubt, { doubt: doubt.id, choice: 'apply', links }, 'district', 0).map(readEvent);
    expect(kmAtHours(applied(), [2])).toEqual([44]);
    expect(kmAtHours(applied(['depot > town']), [2])).toEqual([0]);
  });

  it('is refused with a segment that the scenario lacks', () => {
    const check = (scenario, data) => () => new EventValidator(scenario).check(close('a', 1, data));
    expect(check(district, { segments: [99] })).toThrow('data.segments[0]: the segments are numbered from 0 to 7');
    expect(check({ ...district, roads: undefined }, { segments: [0] })).toThrow('needs a scenario with roads');
  });

  it('is shown with its detours, and the network is not sent along', () => {
    const operation = evolve(openOperation(district), [close('a', 1, LOW)]);
    const state = stateOf(operation, Date.parse(at(2)));
    expect(state.scenario).not.toHaveProperty('roads');
    expect(state.closures).toMatchObject([{ links: [], detoured: ['depot > town', 'depot > farm'] }]);
    expect(roadStateOf(operation, Date.parse(at(2)))).toMatchObject({
      restrictions: [{ closed: true, segments: [{ properties: { name: 'Low Bridge', bridge: true } }] }],
      detours: [{ link: 'depot > town', from: at(1), until: null, km: 44, via: ['Hill Road', 'High Bridge'] }, {}],
    });
  });
});

describe('a restricted road', () => {
  const limit = (id, hours, maxGrossKg, where = LOW) => change(id, hours, { ...where, maxGrossKg });

  it('diverts only the vehicles that are too heavy, until the limit is raised or lifted', () => {
    const events = [
      limit('a', 1, 7500),
      limit('b', 2, 20_000),
      reopen(3, { closure: 'b' }),
      reopen(4, { closure: 'a' }),
    ];
    expect(kmAtHours(events, [1, 2, 3, 4], mixed)).toEqual([44, 22, 44, 22]);
    expect(kmAtHours(events, [1], mixed, 'depot > town (3 t)')).toEqual([22]);
    const operation = evolve(openOperation(mixed), events.slice(0, 2));
    expect(evolve(condense(operation).operation, events.slice(2)).conditions).toEqual(foldNews(mixed, events));
  });

  it('is the weight limit of a link with no way round it', () => {
    expect(termsAtNine([limit('a', 1, 7500), limit('b', 1, 9000, HIGH)])).toMatchObject({ km: 22, maxGrossKg: 7500 });
  });

  it('is driven slowly, unless a way round is quicker', () => {
    expect(termsAtNine([change('a', 1, { ...LOW, speedKmh: 10 })])).toMatchObject({ km: 22, hours: 0.5636 });
    expect(termsAtNine([change('a', 1, { ...LOW, speedKmh: 2 })])).toMatchObject({ km: 44, hours: 0.9778 });
  });
});

describe('any news of roads', () => {
  it('gives each link the drive that a map without those roads would', async () => {
    const edit = (scenario) => {
      withJeep(scenario);
      for (const fleet of scenario.fleets) fleet.movement = 'tour';
      scenario.nodes = [placeAt('depot', 0), placeAt('town', 9, 9), placeAt('a', 3, 6), placeAt('b', 9, 0)];
    };
    const ways = Array.from({ length: 24 }, (_, way): (typeof DISTRICT)[number] => {
      const [line, step] = [3 * (way % 4), 3 * (Math.floor(way / 4) % 3)];
      const ends = [step, step + 3].map((place) => (way < 12 ? [line, place] : [place, line]));
      return [
        { highway: ['primary', 'tertiary', 'secondary', 'track', 'unclassified'][way % 5], name: `R${way}` },
        ...ends,
      ];
    });
    const { scenario } = await joinedDistrict(edit, districtOsm(ways));
    const statement = fc.record({
      way: fc.nat(23),
      from: fc.nat(4),
      hours: fc.integer({ min: 1, max: 6 }),
      isLimit: fc.boolean(),
    });
    const property = fc.asyncProperty(
      fc.array(statement, { maxLength: 20, size: 'max' }),
      fc.nat(6),
      async (said, hour) => {
        const events = said.map(({ way, from, hours, isLimit }, id) => {
          const data = { via: `R${way}`, until: at(from + hours) };
          return isLimit ? change(`${id}`, from, { ...data, maxGrossKg: 5000 }) : close(`${id}`, from, data);
        });
        const holding = said.filter(({ from, hours }) => covers({ from, until: from + hours }, hour));
        const rest = ways.map(([tags, ...ends], way): (typeof DISTRICT)[number] => {
          const own = holding.filter((one) => one.way === way);
          // A road that carries next to nothing is closed, and the places stay where they are.
          return [
            { ...tags, ...(own.length && { maxweight: own.every(({ isLimit }) => isLimit) ? '5' : '0.1' }) },
            ...ends,
          ];
        });
        const expected = (await joinedDistrict(edit, districtOsm(rest))).scenario.links;
        const [conditions, time] = [foldNews(scenario, events), Date.parse(at(hour))];
        for (const link of scenario.links) {
          const { hours, maxGrossKg = Infinity } = termsAt(conditions, link, time);
          const isOpen =
            !isClosed(conditions, link.id, { from: time, until: time + 1 }) && maxGrossKg >= (link.routedForKg ?? 0);
          expect(isOpen ? hours : -1).toBeCloseTo(expected.find(({ id }) => id === link.id)?.hours ?? -1, 3);
        }
      },
    );
    await fc.assert(property, {
      seed: Number(process.env.PROPERTY_SEED ?? 1),
      numRuns: Number(process.env.PROPERTY_RUNS ?? 60),
    });
  });
});

describe('a replay on roads', () => {
  const run = (events, scenario = district) =>
    replay(scenario, events, { planner, options: { seconds: 0, effort: 0.5 } });
  // The truck has to leave at 08:00, and is on the Low Bridge from 08:11 to 08:13.
  const urgent = { ...district, demands: [{ ...district.demands[0], due: at(8.4) }] };

  it('pays for the detour, and is short only with no way round', async () => {
    expect((await run([])).measures).toMatchObject({ cost: 44, unmet: 0 });
    expect((await run([close('a', 1, LOW)])).measures).toMatchObject({ cost: 88, lateness: 0 });
    expect((await run([close('a', 1, LOW), close('b', 1, HIGH)], mixed)).measures).toMatchObject({
      cost: 156,
      lateness: 0,
    });
    expect((await run([close('a', 1, LOW), close('b', 1, HIGH)])).measures).toMatchObject({ unmet: 10 });
  });

  it.each([
    ['goes back to the turning, and round', [close('a', 8.1, LOW)], 9.2, 'delayed'],
    ['drives on if it is past the closure', [close('a', 8.3, LOW)], 8.4, 'released'],
    ['drives on if it is told to', [close('a', 8.1, { ...LOW, underway: 'continue' })], 8.4, 'released'],
    ['waits if it is told to', [close('a', 8.1, { ...LOW, underway: 'wait', until: at(10.1) })], 10.4, 'delayed'],
    ['turns back with no way round', [close('a', 1, HIGH), close('b', 8.1, LOW)], 8.2, 'recalled'],
    [
      'does not turn back over a bridge that fell behind it',
      [close('a', 1, HIGH), close('b', 8.3, LOW)],
      8.4,
      'released',
    ],
  ])('a truck under way %s', async (_, events, arrives, status) => {
    const { dispatches } = await run(events, urgent);
    expect(dispatches).toMatchObject([{ depart: at(8), arrive: at(arrives), status }]);
  });
});

describe('a feed, on a scenario with roads', () => {
  const [lon, lat] = kmAt(11, 0.0002);
  const ring = [kmAt(10.5, -1), kmAt(11.5, -1), kmAt(11.5, 1), kmAt(10.5, 1), kmAt(10.5, -1)].map(
    ([x, y]) => `${y},${x}`,
  );
  const zone = (coordinates, hours?) => wzdx([workZone({ coordinates, core: { road_names: ['Valley Road'] } })], hours);

  async function read(text, history = [], name = 'feed') {
    const { readPage, eventsOf } = await feedReaders();
    const context = { scenario: district, history, mapping: {}, hints: {}, note: () => undefined };
    return eventsOf([await readPage({ name, bytes: Buffer.from(text) }, context)], context).events;
  }

  it.each([
    ['an area', cap({}, {}, `<polygon>${ring.join(' ')}</polygon>`)],
    ['a line', zone([kmAt(10), kmAt(11), kmAt(12)])],
    ['two ends', zone([kmAt(10.2), kmAt(11.7)])],
    ['a point', open511([roadEvent({ geography: { type: 'Point', coordinates: [lon, lat] } })])],
  ])('closes the segments under %s', async (_, text) => {
    const events = await read(text);
    expect(events).toMatchObject([{ data: { segments: segmentsAt(11) } }]);
    expect(kmAtHours(events, [10])).toEqual([44]);
    expect(await read(text, events as never)).toEqual([]);
  });

  it('follows the road between two ends, and leaves a road that it only crosses', async () => {
    expect(await read(zone([kmAt(0, 8), kmAt(3, 11)]))).toMatchObject([{ data: { segments: segmentsAt(0, 5) } }]);
    expect(await read(zone([kmAt(5, -0.5), kmAt(5, 0), kmAt(5, 0.5)]))).toEqual([]);
  });

  it('reopens what it no longer lists', async () => {
    const closing = await read(zone([kmAt(10), kmAt(12)]));
    expect(kmAtHours([...closing, ...(await read(wzdx([], 9), closing as never))], [8, 9])).toEqual([44, 22]);
  });
});

describe('what-if on roads', () => {
  const on = (scenario, more) => ({
    format: 1,
    scenario: JSON.parse(JSON.stringify(scenario)),
    repeats: 1,
    effort: 0.1,
    ...more,
  });

  it('ranks bridges and roads by what the way round costs, and draws them', async () => {
    const demands = [{ ...district.demands[0], node: 'farm' }];
    const file = on(readScenario({ ...district, demands }), { weakPoints: { of: ['roads', 'links'] } });
    const findings = await answer(file);
    expect(findings.losses.map(({ id, differences }) => [id, differences.unmet.by || differences.cost.by])).toEqual([
      ['Farm Lane', 10],
      ['Valley Road', 44],
      ['A 1', 44],
      ['Low Bridge', 44],
    ]);
    const { html } = present(await prepared(file), findings);
    expect(html).toMatch(/Roads © OpenStreetMap contributors\. Outlines/);
    expect(html).toMatch(/stroke-linecap="round"[^>]*>\s*<title>4\. Low Bridge/);
  });

  it('compares policies for a tour from a fork in mid-trip, and takes only its base for a hub', async () => {
    const { scenario } = await joinedDistrict(({ fleets, demands }) => {
      fleets[0].movement = 'tour';
      demands.splice(
        0,
        1,
        { ...demands[0], quantity: 5, due: at(8.4) },
        { ...demands[0], id: 'more', node: 'farm', quantity: 5 },
      );
    });
    const addEvents = [{ type: 'route.closed', data: LOW }];
    const alternatives = [
      { name: 'open' },
      { name: 'closed', addEvents },
      { name: 'fixed', policy: 'fixed', addEvents },
    ];
    const forked = await answer(on(scenario, { fork: { time: at(8.3) }, alternatives }));
    expect(totalsOf(forked)).toMatchObject({ open: [58, 0, 0], closed: [80, 0, 0] });
    expect(totalsOf(forked).fixed[2]).toBe(0);
    const { losses } = await answer(on(scenario, { weakPoints: { of: ['hubs'] } }));
    expect(losses).toMatchObject([{ id: 'depot', differences: { unmet: { by: 10 } } }]);
  });

  it('strikes roads in a stress test, and takes an added closure', async () => {
    const stressed = await answer(
      on(district, { stress: { draws: 2, outages: [{ count: 1, only: ['Low Bridge'] }] } }),
    );
    expect(stressed.alternatives[0].draws).toMatchObject([{ cost: 88 }, { cost: 88 }]);
    const compared = await answer(
      on(district, { addEvents: [{ type: 'route.closed', data: { segments: segmentsAt(11) } }] }),
    );
    expect(compared.alternatives[0].figures.cost).toBe(88);
  });
});
