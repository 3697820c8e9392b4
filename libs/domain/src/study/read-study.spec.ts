import { expect, it } from '@jest/globals';
import { readScenario } from '../input/read-scenario.js';
import { readStudy } from './read-study.js';

const [link, demand] = [
  { id: 'ab', from: 'a', to: 'b', mode: 'rail' },
  { id: 'kits', node: 'b', item: 'kit', quantity: 2 },
];
const base = {
  ...{ format: 1, kind: 'design', id: 'test', currency: 'EUR' },
  ...{ items: [{ id: 'kit', whole: true }], nodes: [{ id: 'a' }, { id: 'b' }], links: [link], demands: [demand] },
};

it.each([
  [{ links: [{ ...link, maxflow: 1 }] }, 'links[0].maxflow: unknown field "maxflow"; the nearest known is "maxFlow"'],
  [{ links: [link, link] }, 'links[1].id: "ab" is used twice'],
  [{ links: [{ ...link, costPerVehicle: 1 }] }, 'links[0].costPerVehicle: needs vehicleCapacity'],
  [{ links: [{ ...link, costPerUnit: { kits: 1 } }] }, 'links[0].costPerUnit: unknown item "kits"'],
  [
    {
      links: [
        { ...link, vehicleCapacity: 1, balancedWith: 'ba' },
        { ...link, id: 'ba' },
      ],
    },
    'has no vehicleCapacity',
  ],
  [{ nodes: [{ id: 'a', handling: { rial: {} } }, { id: 'b' }] }, 'nodes[0].handling: unknown mode "rial"'],
  [{ demands: [{ ...demand, stage: 'may' }] }, 'demands[0].stage: unknown stage "may"'],
  [{ demands: [{ ...demand, modes: ['rail'] }] }, 'demands[0].modes: needs origin'],
  [{ demands: [{ ...demand, origin: 'a', maxDetour: 2 }] }, 'demands[0].maxDetour: needs km'],
  [{ demands: [{ ...demand, quantity: 2.5 }] }, 'demands[0].quantity: must be a whole number'],
  [{ limits: [{ measure: 'preference', atMost: 1 }] }, 'limits[0]: a limit on preference takes atLeast'],
  [{ objective: { method: 'lexicographic', order: ['unmet:c'] } }, 'objective.order[0]: unknown measure "unmet:c"'],
  [{ objective: { method: 'max-min', goals: [{ measure: 'cost', best: 9, worst: 1 }] } }, 'best: must be below worst'],
])('refuses %j', (parts, message) => {
  expect(() => readStudy({ ...base, ...parts })).toThrow(message);
});

it('tells a scenario from a study', () => {
  expect(() => readStudy({ format: 1, time: {} })).toThrow('looks like a scenario');
  expect(() => readScenario(base)).toThrow('this is a design study');
});
