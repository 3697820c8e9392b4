import { describe, expect, it } from '@jest/globals';

import { scratchFolder } from '../../../test/support/cli.js';
import { testPlanner } from '../../../test/support/planner.js';
import { at, valley } from '../../../test/support/valley.js';
import { Planner } from './planner.js';
import { wholeHorizon } from './problem.js';

const planner = testPlanner();

/** Two routes over a hub, road then road for 100 and 10, beside the highway at 300. */
function viaHub(hub, more = {}) {
  return (scenario) => {
    scenario.links[0].costPerVehicle = 300;
    scenario.nodes.push({ id: 'hub', ...hub });
    scenario.links.push(
      { id: 'in', from: 'depot', to: 'hub', mode: 'road', hours: 2, costPerVehicle: 100, closed: [{ from: at(2) }] },
      { id: 'out', from: 'hub', to: 'town', mode: 'road', hours: 2, costPerVehicle: 10 },
    );
    scenario.fleets.push({ id: 'local', base: 'hub', vehicleType: 'truck', count: 1 });
    Object.assign(scenario, more);
  };
}

function inCrates(vehicleType, crates) {
  return (scenario) => {
    scenario.items = crates.map((_, index) => ({ id: `item${index}` }));
    scenario.loadUnits = crates.map(([weightKg, slots], index) => ({
      id: `crate${index}`,
      contents: { [`item${index}`]: 1 },
      weightKg,
      slots,
    }));
    scenario.supplies = scenario.loadUnits.map(({ id }) => ({ node: 'depot', unit: id }));
    scenario.demands = crates.map(([, , quantity], index) => ({
      ...scenario.demands[0],
      id: `need${index}`,
      item: `item${index}`,
      quantity,
    }));
    scenario.containers = [{ id: 'box', slots: 7 }];
    scenario.vehicleTypes[0] = { id: 'truck', mode: 'road', ...vehicleType };
    scenario.fleets = [{ ...scenario.fleets[0], count: 50 }];
  };
}

describe.each(['exact', 'search'] as const)('the %s path', (path) => {
  it.each([
    ['stores at a hub when that is cheaper', viaHub({ holdingCostPerDay: 12 }), { cost: 110 + 10 * 4 }],
    ['goes direct when the hub has no room', viaHub({ storage: 9 }), { cost: 300 }],
    ["counts a hub's active periods", viaHub({ activeCost: 30 }), { cost: 110 + 5 * 30 }],
    ['avoids a hub that is too dear to keep open', viaHub({ activeCost: 40 }), { cost: 300 }],
    ['keeps to a link limit', (s) => ([s.links[0].maxVehicles, s.demands[0].quantity] = [1, 15]), { cost: 1100 }],
    ['counts the cost of a dispatch', (s) => (s.links[0].costPerDispatch = 1901), { cost: 2000 }],
    [
      'uses finite supply for the higher priority',
      (s) => [
        (s.supplies[0].quantity = 10),
        s.demands.push({ ...s.demands[0], id: 'urgent', due: at(20), priority: 5 }),
      ],
      { unmet: 10 },
    ],
    [
      'leaves demand unmet that is not worth its cost',
      (s) => (s.objective = { method: 'weighted', weights: { cost: 1, unmet: 9 } }),
      { cost: 0, unmet: 10 },
    ],
    [
      'packs 4 + 3 + 3 tonnes twice, where heaviest first needs three trucks',
      inCrates({ maxKg: 10_000 }, [
        [4000, 1, 2],
        [3000, 1, 4],
      ]),
      { cost: 200, unmet: 0 },
    ],
    [
      'packs 3 + 2 + 2 slots',
      inCrates({ carries: { box: 1 } }, [
        [1, 3, 10],
        [1, 2, 20],
      ]),
      { cost: 1000, unmet: 0 },
    ],
    [
      "keeps a vehicle's containers within its weight",
      inCrates({ carries: { box: 3 }, maxKg: 10_000 }, [[4000, 7, 5]]),
      { cost: 300, unmet: 0 },
    ],
    [
      'moves a million weightless things in one truck',
      (s) => ([s.items[0].weightKg, s.demands[0].quantity] = [0, 1e6]),
      { cost: 100, unmet: 0 },
    ],
    [
      'plans an empty scenario',
      (s) => Object.assign(s, { items: [], nodes: [], links: [], fleets: [], supplies: [], demands: [] }),
      { cost: 0 },
    ],
    [
      'takes any text for an id',
      (s) => (s.items[0].id = s.supplies[0].unit = s.demands[0].item = 'constructor'),
      { cost: 100, unmet: 0 },
    ],
  ])('%s', async (_, edit, measures) => {
    const { plan } = await planner.plan(wholeHorizon(valley(edit)), { seconds: 0, effort: 3, path });
    expect(plan.measures).toMatchObject(measures);
  });
});

describe('a solver thread that', () => {
  const { write } = scratchFolder();
  const planWith = async (onJob, options = {}) => {
    const failures: unknown[] = [];
    const script = write(
      'worker.mjs',
      `import { parentPort as port } from 'node:worker_threads'; port.on('message', () => { ${onJob} }); port.postMessage('ready');`,
    );
    const broken = new Planner((error) => failures.push(String(error)), script);
    const { plan } = await broken
      .plan(wholeHorizon(valley()), { seconds: 0.1, ...options })
      .finally(() => broken.close());
    return { failures, plan };
  };

  it('hangs is ended, and a valid plan still comes back', async () => {
    expect(await planWith('for (;;);')).toMatchObject({
      plan: { status: 'feasible', solver: { path: 'repair' }, measures: { unmet: 0 } },
    });
  });

  it('hangs under an effort is ended and reported', async () => {
    const { failures, plan } = await planWith('for (;;);', { effort: 1, patienceSeconds: 0.2 });
    expect([failures[0], plan.solver.path]).toEqual([expect.stringContaining('did not stop in time'), 'repair']);
  });

  it('cannot start is reported, and a valid plan still comes back', async () => {
    const { failures, plan } = await planWith('(');
    expect([failures[0], plan.measures.unmet]).toEqual([expect.stringContaining('SyntaxError'), 0]);
  });

  it('crashes is reported, and a valid plan still comes back', async () => {
    const { failures, plan } = await planWith("throw new Error('out of memory');");
    expect([[...new Set(failures)], plan.measures.unmet]).toEqual([[expect.stringContaining('out of memory')], 0]);
  });
});
