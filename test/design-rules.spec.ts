import { readFileSync } from 'node:fs';
import { describe, expect, it } from '@jest/globals';
import { checkDesign } from '#design';
import { link, solve, study } from './support/studies.js';

const cheap = (fields = {}) => link('a.b.rail', { costPerUnit: 1, ...fields });
const dear = (fields = {}) => link('a.b.road', { costPerUnit: 5, ...fields });
const viaHub = [link('a.h.rail', { costPerUnit: 1 }), link('h.b.road', { costPerUnit: 1 }), dear()];
const twoSources = [cheap(), link('c.b', { costPerUnit: 5 })];
const stock = (node, fields = {}) => ({ node, item: 'kit', ...fields });
const trains = { vehicleCapacity: 4, costPerVehicle: 2 };

/** Each is a study with the rule switched on or off, and its cost either way. */
const RULES: [rule: string, build: (on: true | undefined) => object, costOn: number, costOff: number][] = [
  [
    'demand',
    (on) => ({ links: [cheap()], demand: { optional: !on }, objective: { method: 'lexicographic', order: ['cost'] } }),
    10,
    0,
  ],
  ['supply', (on) => ({ links: twoSources, supplies: [stock('a', { quantity: on && 4 }), stock('c')] }), 34, 10],
  ['supply', (on) => ({ links: twoSources, supplies: [stock('a'), stock('c', { minimum: on && 3 })] }), 22, 10],
  ['whole', (on) => ({ links: [cheap({ maxFlow: 7.5 }), dear()], items: [{ id: 'kit', whole: on }] }), 22, 20],
  ['modes', (on) => ({ links: [cheap(), dear()], demand: { origin: 'a', modes: on && ['road'] } }), 50, 10],
  [
    'maxDetour',
    (on) => ({ links: [cheap({ km: 200 }), dear({ km: 100 })], demand: { origin: 'a', maxDetour: on && 1.3 } }),
    38,
    10,
  ],
  ['minFlow', (on) => ({ links: [cheap(), dear({ minFlow: on && 2 })] }), 18, 10],
  ['maxFlow', (on) => ({ links: [cheap({ maxFlow: on && 6 }), dear()] }), 26, 10],
  ['vehicleCapacity', (on) => ({ links: [cheap({ ...trains, vehicleCapacity: on ? 4 : 10 })] }), 16, 12],
  ['minVehicles', (on) => ({ links: [cheap(), dear({ ...trains, minVehicles: on && 3 })] }), 16, 10],
  ['maxVehicles', (on) => ({ links: [cheap({ ...trains, maxVehicles: on && 1 }), dear()] }), 36, 16],
  ['minFill', (on) => ({ links: [cheap({ ...trains, minFill: on && 0.9 }), dear()] }), 22, 16],
  [
    'balancedWith',
    (on) => ({
      links: [cheap({ ...trains, balancedWith: on && 'b.a.rail' }), link('b.a.rail', trains)],
      demand: { quantity: 12 },
    }),
    22,
    18,
  ],
  ['capacity', (on) => ({ links: viaHub, nodes: { h: { capacity: on && { limit: 6 } } } }), 32, 20],
  ['capacity', (on) => ({ links: viaHub, nodes: { h: { capacity: on && { limit: 6, counts: 'both' } } } }), 41, 20],
  [
    'capacity',
    (on) => ({ links: viaHub, nodes: { a: { capacity: { limit: 6, counts: on && 'out', modes: ['rail'] } } } }),
    32,
    20,
  ],
  ['openCost', (on) => ({ links: viaHub, nodes: { h: { openCost: on && 31 } } }), 50, 20],
  [
    'limit',
    (on) => ({ links: [cheap({ hours: 3 }), dear({ hours: 1 })], limits: on && [{ measure: 'hours', atMost: 20 }] }),
    30,
    10,
  ],
  [
    'limit',
    (on) => ({
      links: twoSources,
      supplies: [stock('a', { quantity: 9 }), stock('c')],
      limits: on && [{ measure: 'sources:kit', atMost: 1 }],
    }),
    50,
    14,
  ],
];

describe.each(RULES)('%s', (rule, build, costOn, costOff) => {
  it(`raises the cost from ${costOff} to ${costOn}, and the checker sees it broken`, () => {
    const without = solve(build(undefined));
    expect(solve(build(true))).toMatchObject({ status: 'optimal', measures: { cost: costOn } });
    expect(without.measures.cost).toBe(costOff);
    expect(checkDesign(study(build(true)), without).faults.map((fault) => fault.rule)).toContain(rule);
  });
});

it('flowBalance: cargo takes every leg of its route', () => {
  const parts = { links: viaHub };
  const result = solve(parts);
  expect(result.routes).toEqual([{ demand: 'kits', from: 'a', links: ['a.h.rail', 'h.b.road'], quantity: 10 }]);
  const { faults } = checkDesign(study(parts), { ...result, flows: result.flows.slice(1) });
  expect(faults.map((fault) => fault.rule)).toEqual(['flowBalance', 'flowBalance']);
});

it('origin: cargo may not go back to its origin, not even to meet a least flow', () => {
  const links = [cheap(), link('b.a', { minFlow: 1 })];
  const fromStock = solve({ links });
  expect(fromStock).toMatchObject({
    measures: { cost: 11 },
    loops: [{ quantity: 1 }],
    notes: [expect.stringContaining('under its minFlow')],
  });
  const parts = { links, demand: { origin: 'a' } };
  expect(solve(parts).conflict).toMatchObject([{ rule: 'minFlow', id: 'b.a' }]);
  const flows = fromStock.flows.map((flow) => ({ ...flow, demand: 'kits' }));
  expect(checkDesign(study(parts), { ...fromStock, flows, supplied: [] }).faults).toMatchObject([{ rule: 'origin' }]);
});

it('minFill: can be met by a loop, and the result says by how much', () => {
  const barges = { vehicleCapacity: 20, minFill: 0.8, costPerUnit: 1 };
  const { measures, loops, notes } = solve({
    links: [link('a.h'), link('h.b.sea', barges), link('b.h', { costPerUnit: 1 })],
    demand: { origin: 'a' },
  });
  expect([measures.cost, loops]).toEqual([22, [{ item: 'kit', links: ['b.h', 'h.b.sea'], quantity: 6 }]]);
  expect(notes).toEqual([
    expect.stringContaining(
      '6 round "b" → "h" → "b". Without it, link "h.b.sea" would be 50% full, under its minFill of 80%.',
    ),
  ]);
});

it('transferCost: can be dodged by a round trip, and the result says so', () => {
  const links = [link('a.h'), link('h.y'), link('y.h.rail'), link('h.b.rail', { costPerUnit: 1 })];
  const { measures, notes } = solve({ links, nodes: { h: { transferCost: 5 } }, demand: { origin: 'a' } });
  expect([measures.cost, notes]).toEqual([10, [expect.stringContaining('"kits" by "a" → "h" → "y" → "h" → "b"')]]);
});

it('goal: keeps a satisfaction at its least, whatever that costs the sum', () => {
  const links = [cheap({ hours: 3 }), dear({ hours: 1 })];
  const costWith = (atLeast) => {
    const goals = [
      { measure: 'cost', best: 10, worst: 50 },
      { measure: 'hours', best: 10, worst: 50, atLeast },
    ];
    return solve({ links, objective: { method: 'additive', goals } }).measures.cost;
  };
  expect([costWith(undefined), costWith(0.75)]).toEqual([10, expect.closeTo(30)]);
});

it('transferCost: is paid for a change of mode, and not for starting, ending or staying', () => {
  const nodes = { a: { transferCost: 9 }, h: { transferCost: 2 }, b: { transferCost: 9 } };
  expect(solve({ links: viaHub, nodes }).measures).toMatchObject({ cost: 40, handlingCost: 20 });
  const byRail = [...viaHub, link('h.b.rail', { costPerUnit: 2.5 })];
  expect(solve({ links: byRail, nodes }).measures).toMatchObject({ cost: 35, handlingCost: 0 });
});

it('openCost: is paid once for all stages, and also to send an empty vehicle', () => {
  const stages = ['dry', 'wet'];
  expect(solve({ links: viaHub, stages, nodes: { h: { openCost: 31 } } })).toMatchObject({
    score: 71,
    openNodes: ['h'],
  });
  const links = [cheap(), link('h.b', { ...trains, minVehicles: 1 })];
  expect(solve({ links, nodes: { h: { openCost: 31 } } })).toMatchObject({ score: 43, openNodes: ['h'] });
});

it('balancedWith: holds over all stages too', () => {
  const links = [cheap({ ...trains, balancedWith: 'b.a.rail' }), link('b.a.rail', trains)];
  const { indicators } = solve({ links, stages: ['dry', 'wet'], demand: { quantity: 12 } });
  expect(indicators.lanes.map(({ vehicles }) => vehicles)).toEqual([6, 5]);
});

it('tariffs: prices every measure by size, by piece or by vehicle', () => {
  const { measures, indicators } = solve({
    items: [{ id: 'kit', size: 2 }],
    carbonPricePerKg: 0.5,
    modes: [{ id: 'rail', preference: 0.7, co2KgPerKm: 0.01 }],
    links: [
      link('a.h.rail', { km: 100, hours: 5, costPerUnit: 3, vehicleCapacity: 8, costPerVehicle: 100 }),
      link('h.b.rail', { km: 50, hours: 2, costPerUnit: { kit: 7 } }),
    ],
    nodes: {
      a: { openCost: 1000, handling: { rail: { loadCost: 1, loadHours: 1, unloadCost: 99 } } },
      h: {
        capacity: { limit: 80 },
        handling: { rail: { unloadCost: { kit: 4 }, unloadHours: 2, loadCost: 0.5, loadHours: 3 } },
      },
    },
  });
  expect(measures).toMatchObject({
    ...{ transportCost: 430, handlingCost: 70, facilityCost: 1000, emissionCost: 15, cost: 1515, 'cost:kit': 215 },
    ...{ transitHours: 70, handlingHours: 60, hours: 130, vehicleHours: 55, co2Kg: 30, facilities: 1, preference: 14 },
  });
  expect(indicators.lanes[0]).toEqual({ link: 'a.h.rail', size: 20, vehicles: 3, fill: expect.closeTo(20 / 24) });
  expect(indicators.terminals[1]).toMatchObject({ node: 'h', in: 20, out: 20, use: 0.25 });
});

it('has a formula in the manual for every rule', () => {
  const manual = readFileSync('docs/design-rules.md', 'utf8');
  for (const rule of [...RULES.map(([name]) => name), 'flowBalance', 'origin', 'transferCost', 'tariffs', 'goal'])
    expect(manual).toContain(`- \`${rule}\`: `);
});
