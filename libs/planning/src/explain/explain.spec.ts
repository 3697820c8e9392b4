import { describe, expect, it } from '@jest/globals';
import fc from 'fast-check';
import { readScenario } from '#domain';
import { foldNews } from '#operation';
import { runs, scenarios } from '../../../../test/support/arbitrary.js';
import { testPlanner } from '../../../../test/support/planner.js';
import { trucksOnly, twoLegs } from '../../../../test/support/relay.js';
import { at, news, readCase, valley } from '../../../../test/support/valley.js';
import { wholeHorizon } from '../problem.js';
import { explain } from './explain.js';
import { shortagesOf } from './shortages.js';

const planner = testPlanner();
const options = { seconds: 60, effort: 5 };

async function caseOf(scenario, events: ReturnType<typeof news>[] = [], meanings = {}) {
  const problem = { ...wholeHorizon(scenario), conditions: foldNews(scenario, events, meanings) };
  return { problem, plan: (await planner.plan(problem, options)).plan };
}

const trucks = (edit) => (scenario) => (trucksOnly(scenario), edit(scenario));
const weighted = (scenario, lateness) => (scenario.objective = { method: 'weighted', weights: { cost: 1, lateness } });
const boxed = (scenario) => {
  scenario.containers = [{ id: 'box', slots: 5 }];
  scenario.vehicleTypes[0].carries = { box: 1 };
};

describe('a reason', () => {
  // Each row: the cause, the sentence, how to lift the cause, and the lateness that one step of that gains.
  it.each([
    [
      'route-closed',
      trucks((s) => (s.links[0].closed = [{ until: at(14) }])),
      'No open route reaches town in time: the road link from depot to town is closed until 1 Mar 14:00.',
      (s) => delete s.links[0].closed,
      60,
    ],
    [
      'no-stock',
      (s) => (s.supplies[0].quantity = 6),
      'No stock of kit is left at depot.',
      (s) => s.supplies[0].quantity++,
      36,
    ],
    [
      'no-stock',
      (s) => (s.supplies = []),
      'There is no stock of kit anywhere.',
      (s) => s.supplies.push({ node: 'depot', unit: 'kit' }),
      36,
    ],
    [
      'stock-late',
      (s) => (s.supplies[0].at = at(16)),
      'depot has no kit to spare before more comes on 1 Mar 16:00.',
      (s) => delete s.supplies[0].at,
      6,
    ],
    [
      'fleet-busy',
      trucks((s) => (s.demands[0].quantity = 30)),
      'Both trucks at depot are out or booked on 1 Mar 08:00.',
      (s) => s.fleets[0].count++,
      80,
    ],
    [
      'fleet-busy',
      trucks((s) => (s.fleets[0].count = 0)),
      'No truck at depot is in service on 1 Mar 08:00.',
      (s) => s.fleets[0].count++,
      360,
    ],
    [
      'link-full',
      trucks((s) => ((s.demands[0].quantity = 20), (s.links[0].maxVehicles = 1))),
      'The road link from depot to town is full on 1 Mar 08:00: its limit is 1 at a time.',
      (s) => s.links[0].maxVehicles++,
      20,
    ],
    [
      'link-full',
      trucks((s) => (s.links[0].maxVehicles = 0)),
      'The road link from depot to town takes no vehicles on 1 Mar 08:00: its maxVehicles is 0.',
      (s) => s.links[0].maxVehicles++,
      360,
    ],
    [
      'gate-full',
      trucks((s) => (boxed(s), (s.nodes[1].containersPerPeriod = 1))),
      'town cannot unload more containers from a departure on 1 Mar 08:00.',
      (s) => s.nodes[1].containersPerPeriod++,
      10,
    ],
    [
      'too-far',
      trucks((s) => (s.links[0].hours = 15)),
      'town is too far: even with every link open, no kit can arrive before 1 Mar 16:00.',
      (s) => (s.links[0].hours = 14),
      undefined,
    ],
    [
      'no-route',
      (s) => (s.fleets = []),
      'No fleet is based at depot, where the helicopter link from depot to town starts.',
      (s) => s.fleets.push({ id: 'new', base: 'depot', vehicleType: 'truck', count: 1 }),
      undefined,
    ],
    [
      'not-worth',
      (s) => weighted(s, 0.1),
      'Serving it by road costs more than its priority is worth: 100 EUR for the next load.',
      (s) => (s.demands[0].priority = 5),
      undefined,
    ],
  ])('%s is named, and lifting it shrinks the shortage', async (kind, cause, text, remedy, gain) => {
    const { shortages, bottlenecks } = await explain({ subject: await caseOf(valley(cause)), withTrials: true });
    expect(shortages).toMatchObject([{ demand: 'kits', reasons: [{ kind, text }] }]);
    expect(bottlenecks).toMatchObject(
      gain ? [{ kind, demands: ['kits'], gain: { lateness: gain }, proven: true }] : [],
    );
    const [lifted] = shortagesOf(await caseOf(valley((scenario) => (cause(scenario), remedy(scenario)))));
    const size = (shortage) => (shortage ? shortage.lateness / (kind === 'not-worth' ? 5 : 1) : 0);
    expect(size(lifted)).toBeLessThan(size(shortages[0]));
  });

  it('can be a full store, beside the closure that makes waiting necessary', async () => {
    const closing = trucks((s) => (s.links[0].closed = [{ from: at(10), until: at(20) }]));
    const { shortages, bottlenecks } = await explain({ subject: await caseOf(valley(closing)), withTrials: true });
    expect(shortages[0].reasons.map(({ text }) => text)).toEqual([
      'A better route is shut: the road link from depot to town is closed from 1 Mar 10:00 until 1 Mar 20:00.',
      'Cargo would have to wait at town, which has no storage.',
    ]);
    expect(bottlenecks).toMatchObject([
      { kind: 'route-closed', gain: { lateness: 120 } },
      { kind: 'store-full', gain: { lateness: 120 } },
    ]);
  });

  it('is no full store where the cargo could wait opened', async () => {
    const subject = await caseOf(
      valley((s) => {
        trucksOnly(s);
        s.nodes[1].storage = 1;
        s.links[0].closed = [{ from: at(6) }];
        s.items.push({ id: 'tarp' });
        s.supplies.push({ node: 'depot', unit: 'tarp' });
      }),
    );
    const tarp = {
      id: 'd1',
      link: 'highway',
      fleet: 'trucks',
      depart: at(0),
      arrive: at(4),
      vehicles: 1,
      load: { tarp: 1 },
    };
    const solver = { path: 'search', stopped: 'time-limit' } as const;
    const plan = { ...subject.plan, solver, dispatches: [tarp], deliveries: [], served: [] };
    expect(shortagesOf({ ...subject, plan })[0].reasons).toMatchObject([{ kind: 'not-found' }]);
  });

  it("is a dispatcher's rejection, with the name of who made it", async () => {
    const rejection = { ...news('no', 0, 'dispatch.rejected', { dispatch: 'd77', until: at(12) }), author: 'Ayla' };
    const meanings = { '["test","no"]': { link: 'highway', fleet: 'trucks', depart: at(0), load: {} } };
    const { shortages, bottlenecks } = await explain({
      subject: await caseOf(valley(trucksOnly), [rejection], meanings),
      withTrials: true,
    });
    expect(shortages[0].reasons).toMatchObject([
      { kind: 'rejected', text: expect.stringContaining('Ayla rejected dispatch d77') },
    ]);
    expect(bottlenecks).toMatchObject([{ gain: { lateness: 40 } }]);
  });

  it('looks past an idle helicopter that is too dear, to the trucks that are out', async () => {
    const [{ reasons }] = shortagesOf(await caseOf(valley((s) => (weighted(s, 3), (s.demands[0].quantity = 30)))));
    expect(reasons).toMatchObject([
      { kind: 'fleet-busy', fleet: 'trucks' },
      { kind: 'not-worth', text: expect.stringContaining('by helicopter') },
    ]);
  });

  it("finds the cause on a first leg, and speaks of places by name and in the scenario's time zone", async () => {
    const scenario = valley((s) => {
      twoLegs(s);
      s.timeZone = 'Europe/Istanbul';
      s.nodes[0].name = 'Adana';
      s.links.splice(1, 1);
      s.links[0].closed = [{ until: at(10) }];
    });
    expect(shortagesOf(await caseOf(scenario))[0].reasons[0].text).toContain(
      'the rail link from Adana to junction is closed until 1 Mar 13:00',
    );
  });
});

async function reasonsIn(name, edit?) {
  const file = readCase(`faults/plans/${name}/scenario.json`);
  edit?.(file);
  return shortagesOf(await caseOf(readScenario(file))).flatMap(({ reasons }) => reasons);
}

describe('cargo that can never come', () => {
  const light = (edit) => (scenario) => ((scenario.items[0].weightKg = 100), edit(scenario));
  const inBox = (box) =>
    light((s) => ((s.containers = [{ id: 'box', ...box }]), (s.vehicleTypes[0].carries = { box: 1 })));
  const viaHub = (s) => {
    s.nodes.push({ id: 'hub' });
    s.links = [
      { ...s.links[0], to: 'hub' },
      { ...s.links[0], id: 'onward', from: 'hub' },
    ];
  };

  it.each([
    ['too-heavy', undefined, 'One kit weighs 1,500 kg, and the truck at depot takes 1,000 kg.'],
    [
      'too-heavy',
      inBox({ slots: 9, maxKg: 80 }),
      'One kit weighs 100 kg, and the box on a truck at depot takes 80 kg.',
    ],
    ['too-big', inBox({ slots: 0.5 }), 'The box on a truck at depot has 0.5 slots, and one kit takes 1.'],
    ['not-accepted', inBox({ slots: 9, accepts: [] }), 'The box on a truck at depot does not accept kit.'],
    [
      'mode-spelling',
      light((s) => (s.links[0].mode = 'Road')),
      'A mode is spelt two ways: link depot-town has "Road", but the truck at depot has "road".',
    ],
    [
      'other-mode',
      light((s) => (s.links[0].mode = 'rail')),
      'No fleet at depot can use the rail link from depot to town: its mode is "rail", and theirs is "road".',
    ],
    ['no-fleet', light(viaHub), 'No fleet is based at hub, where the road link from hub to town starts.'],
    ['no-link', light((s) => (s.links = [])), 'No link leads to town.'],
    [
      'no-link',
      light((s) => (viaHub(s), Object.assign(s.links[0], { from: 'hub', to: 'depot' }))),
      'No chain of links leads from depot, which has the kit, to town. Links go one way, and there is only the road link from hub to depot.',
    ],
    [
      'too-long',
      light((s) => (s.links[0].hours = 30)),
      'The quickest way for kit, from depot to town, takes 30 h in whole periods, and nothing can arrive after 1 Mar 23:00.',
    ],
  ])('has its cause named: %s', async (cause, edit, text) => {
    expect(await reasonsIn('too-heavy-reason', edit)).toEqual([{ kind: 'no-route', cause, text }]);
  });

  it('has every break of its chain named', async () => {
    expect(await reasonsIn('too-heavy-reason', viaHub)).toMatchObject([{ cause: 'too-heavy' }, { cause: 'no-fleet' }]);
  });

  it('is named beside a store that has run out', async () => {
    const someInTown = (s) => s.supplies.push({ node: 'town', unit: 'kit', quantity: 2 });
    expect(await reasonsIn('too-heavy-reason', someInTown)).toMatchObject([
      { kind: 'no-stock', node: 'town' },
      { cause: 'too-heavy', text: expect.stringContaining('depot has stock to spare') },
    ]);
  });
});

it.each([
  [
    'night-curfew-reason',
    undefined,
    'cannot be used, because no opening is long enough for its 14 h trip: the longest lasts 12 h, from 1 Mar 06:00 to 1 Mar 18:00.',
  ],
  [
    'night-curfew-reason',
    (s) => s.links[0].closed.splice(2),
    'cannot be used until 2 Mar 06:00, because no opening is long enough',
  ],
  [
    'half-past-sailing',
    undefined,
    'cannot be used, because no period start fits its 5 h trip into its opening from 1 Mar 08:30 to 1 Mar 13:30: periods start every 60 minutes.',
  ],
])('says why the openings of %s are of no use', async (name, edit, text) => {
  expect(await reasonsIn(name, edit)).toMatchObject([{ kind: 'route-closed', text: expect.stringContaining(text) }]);
});

it('lists a need beyond the horizon, though no measure counts it', async () => {
  expect(shortagesOf(await caseOf(valley((s) => (s.demands[0].due = at(48)))))).toMatchObject([
    {
      unmet: 10,
      lateness: 0,
      reasons: [
        {
          kind: 'beyond-horizon',
          text: 'It is not planned: it is due on 3 Mar 00:00, and the horizon ends on 3 Mar 00:00.',
        },
      ],
    },
  ]);
});

it('measures a bottleneck by repairing where the plan is not proven', async () => {
  const subject = await caseOf(valley(trucks((s) => (s.demands[0].quantity = 30))));
  subject.plan.solver.stopped = 'time-limit';
  const { bottlenecks } = await explain({ subject, withTrials: true });
  expect(bottlenecks).toMatchObject([{ text: 'One more truck at depot', gain: { lateness: 80 }, proven: false }]);
});

it('gives every shortage of a random scenario a reason, and accounts for all lateness', async () => {
  const kinds = new Set();
  await fc.assert(
    fc.asyncProperty(scenarios, async (scenario) => {
      const subject = await caseOf(scenario);
      const shortages = shortagesOf(subject);
      expect(shortages.reduce((sum, { lateness }) => sum + lateness, 0)).toBeCloseTo(subject.plan.measures.lateness, 3);
      for (const { reasons } of shortages) {
        expect(reasons.map(({ kind, text }) => `${kind} ${text}`).join()).toMatch(
          /^(?!.*(undefined|NaN|Infinity|setback|not-found)).+\.$/,
        );
        for (const { kind } of reasons) kinds.add(kind);
      }
    }),
    runs(20),
  );
  expect(kinds.size).toBeGreaterThan(5);
});
