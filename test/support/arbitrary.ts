import fc from 'fast-check';
import { readEvent, readScenario, rosterOf } from '#domain';
import { at, sentEvent } from './valley.js';

const PERIODS = 9;
const NODES = ['a', 'b', 'c', 'd'];
const LEGS = ['ab', 'ac', 'ad', 'bc', 'bd', 'cd', 'cb'];

const int = (min, max) => fc.integer({ min, max });
const pick = (...values) => fc.constantFrom(...values);
const maybe = (arbitrary, odds = 2) => fc.option(arbitrary, { nil: undefined, freq: odds });
const rarely = (arbitrary) => fc.oneof({ weight: 3, arbitrary: fc.constant(undefined) }, { weight: 1, arbitrary });
const some = (arbitrary, minLength, maxLength) => fc.array(arbitrary, { minLength, maxLength, size: 'max' });
const time = (from = 0, until = 2 * PERIODS) => int(from, until).map(at);
const numbered = (prefix, rows) => rows.map((row, index) => ({ id: `${prefix}${index}`, ...row }));
const asJson = (value) => JSON.parse(JSON.stringify(value));

const node = fc.record({
  storage: maybe(pick(0, 2, 6)),
  containersPerPeriod: rarely(int(1, 3)),
  holdingCostPerDay: maybe(pick(12, 60)),
  activeCost: rarely(int(1, 30)),
});

const link = fc.record({
  leg: pick(...LEGS),
  mode: pick('road', 'road', 'rail'),
  hours: pick(1, 2, 3, 4.5),
  km: int(10, 90),
  costPerDispatch: rarely(int(1, 40)),
  costPerVehicle: maybe(int(5, 90), 5),
  costPerContainer: maybe(int(1, 20)),
  costPerUnit: rarely(int(1, 5)),
  costPerKg: rarely(pick(0.01, 0.1)),
  maxVehicles: rarely(int(1, 2)),
  maxGrossKg: rarely(pick(3500, 7500)),
  departures: rarely(pick(['02:00', '08:00', '10:00'], [at(0), '06:00', at(12)])),
  bothWays: rarely(fc.constant(true)),
  closed: rarely(int(0, 12).map((from) => [{ from: at(from), until: at(from + 3) }])),
  via: maybe(fc.constant(['bridge'])),
});

const demand = fc.record({
  node: pick('b', 'c', 'd', 'd'),
  item: pick('water', 'tent', 'kit'),
  quantity: int(1, 14),
  due: time(0, 2 * PERIODS + 1),
  earliest: rarely(time(0, 12)),
  priority: rarely(pick(0.5, 4)),
});

const supply = fc.record({
  node: pick('a', 'a', 'b'),
  unit: pick('drum', 'crate', 'kit'),
  quantity: maybe(int(1, 9)),
  at: rarely(time(0, 8)),
});

const objective = pick(
  undefined,
  { method: 'weighted', weights: { cost: 1, lateness: 3 } },
  { method: 'weighted', weights: { cost: 1, lateness: 1, unmet: 20, co2Kg: 0.5 } },
  { method: 'lexicographic', order: ['unmet', 'co2Kg', 'cost'] },
);

/** Small scenarios that between them use every rule and cost. */
export const scenarios = fc
  .record({
    nodes: some(node, 4, 4),
    links: some(link, 4, 8),
    counts: some(int(0, 3), 7, 7),
    crate: fc.record({ slots: int(1, 3), weightKg: pick(100, 300, 450), volumeM3: maybe(pick(1, 2.5)) }),
    box: fc.record({ slots: int(3, 7), maxKg: maybe(pick(700, 1000)), maxM3: rarely(pick(3, 5)) }),
    wagonKg: maybe(pick(900, 1400)),
    vanKg: maybe(pick(500, 1000), 6),
    wagonM3: rarely(pick(4, 7)),
    vanM3: maybe(pick(2, 4)),
    running: some(fc.record({ costPerKm: rarely(pick(0.1, 0.5)), costPerHour: rarely(int(1, 6)) }), 3, 3),
    supplies: some(supply, 2, 5),
    demands: some(demand, 2, 5),
    crossDock: maybe(some(fc.record({ from: pick('road', 'rail'), to: pick('road', 'rail'), cost: int(1, 30) }), 1, 3)),
    window: rarely(int(1, 4)),
    objective,
  })
  .map((drawn) => {
    const fleets = ['a van', 'a truck', 'a train', 'b van', 'b train', 'b truck', 'c van'].map((name, index) => {
      const [base, vehicleType] = name.split(' ');
      const count = drawn.counts[index];
      return {
        id: name,
        base,
        vehicleType,
        count,
        vehicles: index % 2 ? undefined : ['Ada', 'Bo', 'Cy'].slice(0, count),
      };
    });
    const scenario = {
      format: 1,
      id: 'valley',
      currency: 'EUR',
      time: { start: at(0), periodMinutes: 120, periods: PERIODS, window: drawn.window },
      items: [{ id: 'water' }, { id: 'tent', priority: 3 }, { id: 'kit', priority: 2, weightKg: 150, volumeM3: 0.9 }],
      loadUnits: [
        { id: 'drum', contents: { water: 4 }, weightKg: 200, volumeM3: 0.4 },
        { id: 'crate', contents: { tent: 2, water: 1 }, ...drawn.crate },
      ],
      containers: [
        { id: 'box', ...drawn.box },
        { id: 'tank', slots: 4, accepts: ['drum'] },
      ],
      vehicleTypes: [
        { id: 'van', mode: 'road', maxKg: drawn.vanKg, maxM3: drawn.vanM3, grossKg: 3500, co2KgPerKm: 0.3 },
        { id: 'truck', mode: 'road', carries: { box: 1, tank: 1 }, grossKg: 12_000, co2KgPerKm: 1 },
        {
          id: 'train',
          mode: 'rail',
          carries: { box: 2 },
          maxKg: drawn.wagonKg,
          maxM3: drawn.wagonM3,
          grossKg: 7500,
          co2KgPerKm: 0.6,
        },
      ].map((type, index) => ({ ...type, ...drawn.running[index] })),
      nodes: drawn.nodes.map((fields, index) => ({ id: NODES[index], ...fields })),
      links: numbered(
        'l',
        drawn.links.map(({ leg, bothWays, ...fields }) => ({
          from: leg[0],
          to: leg[1],
          ...fields,
          bothWays: bothWays && !fields.departures,
        })),
      ),
      fleets,
      supplies: drawn.supplies,
      demands: numbered('need', drawn.demands),
      crossDock: drawn.crossDock,
      objective: drawn.objective,
    };
    return readScenario(asJson(scenario));
  });

/** Events of every type for a scenario, each at a minute of its own. */
export function eventsFor(scenario) {
  const selector = fc.oneof(
    fc.record({ links: some(pick(...scenario.links.map(({ id }) => id)), 1, 2) }),
    fc.record({ node: pick(...NODES), mode: maybe(pick('road')) }),
    fc.constant({ via: 'bridge' }),
  );
  const selecting = (fields) => fc.tuple(selector, fc.record(fields)).map(([links, rest]) => ({ ...links, ...rest }));
  const until = maybe(time(10, 20));
  const vehicles = scenario.fleets.flatMap((fleet) =>
    rosterOf(fleet, fleet.count).map((vehicle) => ({ fleet: fleet.id, vehicle })),
  );
  const kinds = [
    ['route.closed', selecting({ until, from: rarely(time(0, 10)), underway: pick('return', 'wait', 'continue') })],
    ['route.closed', selecting({ until, underway: pick('return', 'wait') })],
    ['route.reopened', fc.oneof(selector, fc.record({ closure: pick('e0', 'e1', 'e2') }))],
    [
      'route.changed',
      selecting({
        hours: pick(1, 6),
        costPerVehicle: maybe(int(1, 200)),
        maxVehicles: rarely(int(0, 1)),
        maxGrossKg: rarely(pick(3000, 7500, 40_000)),
        until,
      }),
    ],
    ['fleet.changed', fc.record({ fleet: pick(...scenario.fleets.map(({ id }) => id)), count: int(0, 4), until })],
    [
      'demand.updated',
      fc.record({
        id: pick('need0', 'need1'),
        quantity: int(0, 20),
        node: rarely(pick('c', 'd')),
        earliest: rarely(time()),
      }),
    ],
    ['demand.updated', demand.map((fields) => ({ id: 'extra', ...fields }))],
    ['supply.added', supply],
    ['clock.advanced', fc.constant(undefined)],
  ];
  if (vehicles.length) {
    kinds.push([
      'fleet.changed',
      fc
        .tuple(pick(...vehicles), fc.boolean(), until)
        .map(([which, available, end]) => ({ ...which, available, until: end })),
    ]);
  }
  const event = fc.oneof(
    ...kinds.map(([type, data]) => fc.record({ type: fc.constant(type), data, hours: int(0, 14) })),
  );
  return some(event, 1, 7).map((drawn) =>
    drawn.map(({ type, data, hours }, index) =>
      readEvent(asJson(sentEvent(`e${index}`, hours + index / 60, type, data))),
    ),
  );
}

export const operations = scenarios.chain((scenario) => fc.tuple(fc.constant(scenario), eventsFor(scenario)));

/** PROPERTY_RUNS and PROPERTY_SEED make a longer or another search than the one that CI makes. */
export const runs = (numRuns) => ({
  numRuns: Number(process.env.PROPERTY_RUNS ?? numRuns),
  seed: Number(process.env.PROPERTY_SEED ?? 2026),
  endOnFailure: true,
});
