import { readFileSync } from 'node:fs';
import { describe, expect, it } from '@jest/globals';
import fc from 'fast-check';
import { findingsOf, present, runsOf } from '#whatif';
import { answer, onDrill, prepared, totalsOf } from './support/experiments.js';
import { at, readCase, valleyFile } from './support/valley.js';

const closure = onDrill('closed-before-departure');
const quiet = { format: 1, scenario: valleyFile() };
const totalsWith = async (head, changes) =>
  totalsOf(await answer({ ...head, repeats: 1, alternatives: [changes] })).replan;

describe('a comparison', () => {
  it('sets the four policies side by side', async () => {
    const findings = await answer(closure);
    expect(totalsOf(findings)).toEqual({
      replan: [2000, 0, 0],
      fixed: [0, 360, 10],
      hindsight: [2000, 0, 0],
      'single-mode': [2000, 0, 0],
    });
    const [replan, fixed] = findings.alternatives;
    expect(replan.figures).toMatchObject({ vehicles: 2, fillRate: 1, worstOnTimeShare: 1, hoursToRecover: 0 });
    expect(replan.figures.costPerPeriod[5]).toBe(2000);
    expect(fixed.figures).toMatchObject({ worstPlace: 'town', worstOnTimeShare: 0, hoursToRecover: null });
    expect(fixed.differences.cost).toEqual({ by: -2000, withinSpread: false });
    expect(totalsOf(await answer(onDrill('demand-rises'))).hindsight).toEqual([200, 0, 0]);
  });

  it('follows service over time, to the recovery', async () => {
    const [{ figures }] = (await answer({ ...onDrill('fleet-lost'), policy: 'replan' })).alternatives;
    expect(figures.service.slice(5, 10)).toEqual([1, 0.5, 0.5, 1, 1]);
    expect(figures).toMatchObject({
      hoursToRecover: 4,
      places: { town: { lateness: 20, unmet: 0, onTimeShare: 0.5 } },
    });
  });

  it("measures the solver's spread over seeds, and gets the same figures when asked again", async () => {
    const file = { format: 1, scenario: readCase('quake/regional-1.json'), policy: 'replan', effort: 0.01 };
    const [twice] = (await answer({ ...file, repeats: 2 })).alternatives;
    expect(twice.spread.score).toBeGreaterThan(0);
    expect((await answer({ ...file, repeats: 1 })).alternatives[0].figures).toEqual(twice.figures);
  });

  it('marks a difference that the spread could explain', async () => {
    const file = { ...quiet, repeats: 2, alternatives: ['a', 'near', 'far'].map((name) => ({ name })) };
    const [{ figures }] = (await answer(file)).alternatives;
    const results = [100, 104, 107, 103, 110, 111].map((cost) => ({ figures: { ...figures, cost } }));
    expect(findingsOf(await prepared(file), results)).toMatchObject({
      alternatives: [
        { spread: { cost: 4 } },
        { differences: { cost: { by: 7, withinSpread: true } } },
        { differences: { cost: { by: 10, withinSpread: false } } },
      ],
    });
  });
});

describe('a change', () => {
  const closed = (more = {}) => ({ type: 'route.closed', data: { via: 'river-bridge' }, ...more });
  const scarce = { ...quiet, scenario: valleyFile((scenario) => (scenario.supplies[0].quantity = 6)) };

  it.each([
    ['adds an event', quiet, { addEvents: [closed()] }, [2000, 0, 0]],
    ['adds one after the truck has arrived', quiet, { addEvents: [closed({ time: at(13) })] }, [100, 0, 0]],
    ['drops an event', closure, { dropEvents: [{ id: 'e1' }] }, [100, 0, 0]],
    ['shifts an event', closure, { shiftEvents: [{ type: 'route.closed', hours: 10 }] }, [100, 0, 0]],
    ['brings news sooner', onDrill('demand-rises'), { shiftEvents: [{ hours: -4, newsOnly: true }] }, [200, 0, 0]],
    ['takes a helicopter away', closure, { fleets: [{ id: 'helicopters', add: -1 }] }, [2000, 20, 0]],
    ['grounds a mode', closure, { fleets: [{ mode: 'helicopter', count: 0 }] }, [100, 220, 0]],
    ['adds stock', scarce, { stock: [{ node: 'depot', add: 4 }] }, [100, 0, 0]],
    ['halves stock', scarce, { stock: [{ times: 0.5 }] }, [100, 252, 7]],
    ['limits unlimited stock', quiet, { stock: [{ unit: 'kit', quantity: 9 }] }, [100, 36, 1]],
    ['doubles a need', quiet, { demands: [{ node: 'town', times: 2 }] }, [200, 0, 0]],
    ['makes a road dearer', quiet, { links: [{ via: 'river-bridge', costTimes: 30 }] }, [2000, 0, 0]],
    ['splits a need in instalments', quiet, { instalments: { count: 2, gapPeriods: 3 } }, [200, 0, 0]],
  ])('%s', async (_, head, changes, totals) => {
    expect(await totalsWith(head, changes)).toEqual(totals);
  });

  it('of priorities steers the plan, and leaves the yardstick alone', async () => {
    const scenario = valleyFile(({ supplies, nodes, links, demands }) => {
      supplies[0].quantity = 10;
      nodes.push({ id: 'farm' });
      links.push({ ...links[0], id: 'lane', to: 'farm', costPerVehicle: 150 });
      demands.push({ ...demands[0], id: 'feed', node: 'farm' });
    });
    const alternatives = [{}, { name: 'farm first', priorities: [{ node: 'farm', times: 2 }] }];
    const findings = await answer({ format: 1, scenario, alternatives });
    expect(totalsOf(findings)).toEqual({ replan: [100, 360, 10], 'farm first': [150, 360, 10] });
    expect(findings.alternatives.map(({ figures }) => figures.worstPlace)).toEqual(['farm', 'town']);
  });
});

describe('a fork', () => {
  const rises = onDrill('demand-rises');

  it('cannot call back what left before it', async () => {
    const noTrucks = { fleets: [{ id: 'trucks', count: 0 }] };
    expect(await totalsWith({ ...rises, fork: { time: at(7) } }, noTrucks)).toEqual([3000, 20, 0]);
    expect(await totalsWith({ ...rises, fork: { time: at(8.5) } }, noTrucks)).toEqual([1100, 0, 0]);
    const hindsight = (hours) => answer({ ...rises, fork: { time: at(hours) }, policy: 'hindsight' });
    expect([totalsOf(await hindsight(8)).hindsight[0], totalsOf(await hindsight(8.5)).hindsight[0]]).toEqual([
      200, 1100,
    ]);
  });

  it('with no change ends as the whole replay does, wherever it is', async () => {
    const drills = ['turn-back', 'wait-it-out', 'fleet-lost', 'supply-arrives', 'slowed', 'reopened', 'window-rolls'];
    await fc.assert(
      fc.asyncProperty(fc.constantFrom(...drills), fc.integer({ min: 0, max: 60 }), async (name, halfHours) => {
        const { cost, lateness, unmet } = readCase(`drills/${name}/expected.json`);
        const head = { ...onDrill(name), fork: { time: at(halfHours / 2) } };
        expect(await totalsWith(head, {})).toEqual([cost, lateness, unmet]);
      }),
      { seed: 5, numRuns: 20 },
    );
  });
});

it('runs a scenario whose objective has goals', async () => {
  const objective = { method: 'goals', goals: [{ measure: 'cost', target: 1100 }] };
  // The budget buys one helicopter now, and the truck once the road is open again.
  expect(await totalsWith({ ...closure, scenario: { ...closure.scenario, objective } }, {})).toEqual([1100, 110, 0]);
});

it('scores a satisfaction by what it lacks, so that higher is worse', async () => {
  const objective = {
    method: 'max-min',
    goals: [
      { measure: 'cost', best: 0, worst: 400 },
      { measure: 'lateness', best: 0, worst: 10 },
    ],
  };
  const findings = await answer({ ...quiet, scenario: { ...quiet.scenario, objective }, policy: 'replan', repeats: 1 });
  expect(findings.alternatives[0].figures).toMatchObject({ cost: 100, score: 0.25 });
});

it('sweeps a grid, with the last axis running fastest', async () => {
  const grid = [
    {
      name: 'helicopters',
      values: [1, 2].map((count) => ({ name: String(count), fleets: [{ id: 'helicopters', count }] })),
    },
    { name: 'policy', values: [{ policy: 'replan' }, { policy: 'fixed' }] },
  ];
  const findings = await answer({ ...closure, grid });
  expect(Object.entries(totalsOf(findings))).toEqual([
    ['1, replan', [2000, 20, 0]],
    ['1, fixed', [0, 360, 10]],
    ['2, replan', [2000, 0, 0]],
    ['2, fixed', [0, 360, 10]],
  ]);
  expect(findings.alternatives.map(({ differences }) => differences.lateness?.by)).toEqual([
    undefined,
    340,
    undefined,
    360,
  ]);
});

describe('a stress test', () => {
  const bridge = { of: 'roads', probability: 0.3 };

  it('holds the analytic mean in its interval, and gives every alternative the same draws', async () => {
    const alternatives = [{}, { policy: 'fixed' }];
    const [replan, fixed] = (await answer({ ...quiet, alternatives, stress: { draws: 200, outages: [bridge] } }))
      .alternatives;
    const holds = ({ low, high }, mean) => low < mean && mean < high && high - low < Math.abs(mean);
    // With the bridge, one truck at 100; without it, two helicopters at 1,000, or ten kits that never come.
    expect(holds(replan.risks.cost, 0.7 * 100 + 0.3 * 2000)).toBe(true);
    expect(holds(fixed.places.town.unmet, 0.3 * 10)).toBe(true);
    expect(holds(fixed.differences.cost, 0.3 * -2000)).toBe(true);
    expect(replan.risks.cost).toMatchObject({ p90: 2000, cvar: expect.closeTo(2000) });
    expect(fixed.draws.map(({ unmet }) => unmet > 0)).toEqual(replan.draws.map(({ cost }) => cost > 100));
  });

  it('marks a difference that every draw shows, but that another first plan could explain', async () => {
    const file = { ...quiet, repeats: 2, alternatives: [{}, { name: 'b' }], stress: { draws: 2, outages: [bridge] } };
    const [{ figures }] = (await answer(quiet)).alternatives;
    const differenceWith = async (...calm) => {
      const results = [500, 510, 700, 710, ...calm].map((cost) => ({ figures: { ...figures, cost } }));
      return JSON.parse(JSON.stringify(findingsOf(await prepared(file), results))).alternatives[1].differences.cost;
    };
    expect(await differenceWith(100, 110, 110, 110)).toEqual({ mean: 10, low: 10, high: 10, withinSpread: true });
    expect(await differenceWith(100, 101, 110, 110)).toMatchObject({ mean: 10, withinSpread: false });
  });

  const costsUnder = async (stress) => (await answer({ ...quiet, stress })).alternatives[0];

  it('halves the chance with each halfKm from an epicentre', async () => {
    // One degree of latitude north of the depot.
    const epicentre = { lat: 39, lon: 36, halfKm: 111.2 };
    const { risks } = await costsUnder({ draws: 100, outages: [{ ...bridge, probability: 1, epicentre }] });
    expect([risks.cost.low < 1050, risks.cost.high > 1050, risks.cost.high < 1500]).toEqual([true, true, true]);
  });

  it.each([
    ['a repair in time', { outages: [{ ...bridge, probability: 1, repairHours: 7 }] }, 100],
    ['a repair too late', { outages: [{ ...bridge, probability: 1, repairHours: 9 }] }, 2000],
    ['a fixed number of outages', { outages: [{ count: 2 }] }, 0],
    ['lost trucks', { fleetLosses: [{ probability: 1, mode: 'road' }] }, 2000],
    ['a surge while the truck is on its way', { surges: [{ probability: 1, times: 1.5, afterHours: 9 }] }, 1100],
  ])('prices %s', async (_, hazards, cost) => {
    expect((await costsUnder({ draws: 2, ...hazards })).risks.cost).toMatchObject({ low: cost, high: cost });
  });

  it('gives the same answer in any order of runs, and another with another seed', async () => {
    const stress = {
      draws: 8,
      outages: [{ probability: 0.6, afterHours: { min: 0, max: 12 }, repairHours: { mean: 8 } }],
    };
    const findings = await answer({ ...quiet, stress });
    expect(await answer({ ...quiet, stress }, (indexes) => indexes.toReversed())).toEqual(findings);
    expect((await answer({ ...quiet, stress, seed: 2 })).alternatives).not.toEqual(findings.alternatives);
  });
});

it('ranks links, hubs and roads by what losing each would cost', async () => {
  const { losses } = await answer({ ...quiet, weakPoints: {} });
  expect(
    losses.map(({ kind, id, unused, differences }) => [kind, id, unused, differences.cost.by, differences.unmet.by]),
  ).toEqual([
    ['hubs', 'depot', false, -100, 10],
    ['links', 'highway', false, 1900, 0],
    ['roads', 'river-bridge', false, 1900, 0],
    ['links', 'airlift', true, 0, 0],
  ]);
});

it.each([
  ['a comparison', { alternatives: [{ name: '<b>x</b>' }, { policy: 'fixed' }] }],
  ['a sweep', { grid: [{ name: '<b>x</b>', values: [{ name: '<b>y</b>' }, { policy: 'fixed' }] }] }],
  ['a stress test', { alternatives: [{ name: '<b>x</b>' }], stress: { draws: 2, outages: [{ count: 1 }] } }],
  ['weak points', { weakPoints: {} }],
])("reports %s on one page with charts, where users' text stays text", async (_, question) => {
  const scenario = JSON.parse(JSON.stringify(valleyFile()).replace(/"(town|highway)"/g, '"<b>$1</b>"'));
  const file = { ...quiet, scenario, name: '<script>alert(1)</script>', ...question };
  const { html, table } = present(await prepared(file), await answer(file));
  expect(html).toMatch(/<svg/);
  expect(html).toMatch(/&(lt|#60);b&(gt|#62);/);
  expect(html).not.toMatch(/<script|<b>(x|y|town|highway)|(src|href)="http|NaN|undefined/);
  expect(table.rows.map((row) => row.length)).toEqual(table.rows.map(() => table.header.length));
});

it.each([
  [
    { alternatives: [{}, { name: 'b', fleets: [{ id: 'truks', add: 1 }] }] },
    /^alternatives\[1\]\.fleets\[0\]\.id: .*"trucks"/,
  ],
  [{ fleets: [{ add: 1, times: 2 }] }, /^fleets\[0\]: needs exactly one of count, add, times/],
  [{ dropEvents: [{ id: 'e9' }] }, /^dropEvents\[0\]\.id: .*"e9"/],
  [{ fork: { time: at(5) }, dropEvents: [{ id: 'e1' }] }, /^dropEvents\[0\]: matches only events from before the fork/],
  [{ addEvents: [{ type: 'route.closed', data: { links: ['hiway'] } }] }, /addEvents: event "added-1".*"highway"/],
  [{ fork: { version: 1 } }, /^fork\.version: only a stored operation has versions/],
  [{ fork: { time: at(99) } }, /^fork\.time: is after the last period start/],
  [{ policy: 'recorded' }, /^policy: only a stored operation/],
  [{ policy: 'psychic' }, /^policy: /],
  [{ alternatives: [{}, {}] }, /^alternatives\[1\]\.name: "replan" is used twice/],
  [{ stress: { outages: [{ probability: 1.5 }] } }, /^stress\.outages\[0\]\.probability: /],
  [{ stress: { outages: [{ count: 3 }] } }, /^stress\.outages\[0\]\.count: is more than the 2 links/],
  [{ stress: { draws: 60_000, outages: [{ count: 1 }] } }, /60000 runs, and the most is 50000/],
  [{ stress: { surges: [{ probability: 1, times: 2, item: 'kid' }] } }, /^stress\.surges\[0\]\.item: .*"kit"/],
  [{ instalments: { count: 5, gapPeriods: 9 } }, /^instalments: need 47 periods/],
  [{ scenario: { ...valleyFile(), currency: 5 } }, /^scenario\b.*currency/],
  [{ operation: 'valley' }, /needs exactly one of scenario, operation and archive/],
  [{ sead: 3 }, /sead.*seed/],
])('refuses %j before any run', async (settings, message) => {
  await expect(prepared({ ...closure, ...settings })).rejects.toThrow(message);
});

it.each([
  ['thesis-sweep', 240],
  ['denizli-stress', 100],
  ['earthquake-stress', 99],
])('reads the example %s, of %i runs', async (name, runs) => {
  const read = (path) => JSON.parse(readFileSync(`examples/what-if/${path}`, 'utf8'), inline);
  const inline = (field, value) => (field === 'scenario' ? read(value) : value);
  expect(runsOf(await prepared(read(`${name}.json`)))).toHaveLength(runs);
});
