import { describe, expect, it } from '@jest/globals';
import fc from 'fast-check';
import {
  assess,
  Budget,
  highsMinimiser,
  LinearModel,
  loadHighs,
  optimise,
  paretoFront,
  payoffTable,
  Sum,
} from '../index.js';

const minimise = highsMinimiser(await loadHighs());
const solving = () => ({ minimise, budget: Budget.of({ deadline: Date.now() + 100_000 }) });

/** Pick exactly one of some [price, quality] options; quality is maximised. */
function choice(options: number[][]) {
  const model = new LinearModel();
  const [price, quality] = [new Sum(), new Sum()];
  const picks = options.map(([paid, got]) => {
    const pick = model.integer(1);
    price.add(pick, paid);
    quality.add(pick, got);
    return pick;
  });
  model.equal(Sum.of(picks), 1);
  const criteria = new Map([
    ['price', { sum: price }],
    ['quality', { sum: quality, maximised: true }],
  ]);
  return { model, criteria, at: ({ values }) => [price.valueAt(values), quality.valueAt(values)] };
}

const OPTIONS = [
  [10, 0],
  [10, 1],
  [14, 6],
  [16, 7],
  [19, 8],
  [20, 10],
  [25, 10],
];

function run(method, options = OPTIONS) {
  const problem = choice(options);
  const found = optimise(problem, method, solving());
  if (found.status) return found;
  const [price, quality] = problem.at(found);
  const achieved = { valueOf: (name) => ({ price, quality })[name], isMaximised: (name) => name === 'quality' };
  return { picked: [price, quality], ...assess(found.method, achieved, found.bounds) };
}

describe('the methods', () => {
  const open = [{ measure: 'price' }, { measure: 'quality' }];

  it.each([
    [
      { method: 'lexicographic', order: ['price', 'quality'] },
      { picked: [10, 1], score: 1, bound: expect.closeTo(1) },
    ],
    [
      { method: 'lexicographic', order: ['quality', 'price'] },
      { picked: [20, 10], score: 20 },
    ],
    [
      { method: 'weighted', weights: { price: 1, quality: 1 } },
      { picked: [14, 6], score: 8 },
    ],
    [
      {
        method: 'goals',
        goals: [
          { measure: 'price', target: 17 },
          { measure: 'quality', target: 9 },
        ],
      },
      { picked: [16, 7], deviations: [0, 2] },
    ],
    [
      { method: 'max-min', goals: open },
      {
        picked: [14, 6],
        satisfaction: expect.closeTo(5 / 9),
        goals: [
          { best: 10, worst: 20 },
          { best: 10, worst: 1 },
        ],
      },
    ],
    [
      { method: 'additive', goals: [open[0], { ...open[1], atLeast: 0.6 }] },
      { picked: [16, 7], satisfaction: expect.closeTo(0.4 + 6 / 9) },
    ],
    // Beyond its best, a goal earns nothing more.
    [
      { method: 'additive', goals: [{ ...open[0], best: 16, worst: 20 }, open[1]] },
      { picked: [16, 7], satisfaction: expect.closeTo(1 + 6 / 9) },
    ],
  ])('solve %j', (method, result) => {
    expect(run(method)).toMatchObject({ status: 'optimal', ...result });
  });

  it('give the least bad solution where none is better than every worst', () => {
    const goals = [
      { measure: 'price', best: 2, worst: 12 },
      { measure: 'quality', best: 18, worst: 8 },
    ];
    expect(run({ method: 'max-min', goals })).toMatchObject({ picked: [14, 6], satisfaction: 0 });
    expect(run({ method: 'additive', goals }).status).toBe('infeasible');
  });

  it('satisfy goals that do not conflict in full', () => {
    expect(
      run({ method: 'max-min', goals: open }, [
        [5, 1],
        [3, 2],
      ]),
    ).toMatchObject({ picked: [3, 2], satisfaction: 1 });
  });

  it('never return a max-min solution that another one beats', () => {
    const goals = [
      { measure: 'price', best: 0, worst: 20 },
      { measure: 'quality', best: 10, worst: 0 },
    ];
    for (const options of [
      [
        [10, 6],
        [10, 9],
        [10, 7],
      ],
      [
        [10, 9],
        [10, 7],
        [10, 6],
      ],
      [
        [10, 7],
        [10, 6],
        [10, 9],
      ],
    ])
      expect(run({ method: 'max-min', goals }, options).picked).toEqual([10, 9]);
  });

  it('leave the model as it was', () => {
    const problem = choice(OPTIONS);
    optimise(problem, { method: 'max-min', goals: open }, solving());
    expect(problem.model).toEqual(choice(OPTIONS).model);
  });
});

it('calls a solution optimal only where every step is proven', () => {
  const achieved = { valueOf: () => 100, isMaximised: () => false };
  const method = { method: 'lexicographic' as const, order: ['price', 'delay'] };
  expect(assess(method, achieved, [99, 100])).toEqual({ status: 'feasible', score: 100, bound: 100 });
  expect(assess(method, achieved, [100, -Infinity])).toEqual({ status: 'feasible', score: 100, bound: null });
});

it('makes a payoff table without the ties that a single solve could leave', () => {
  const { table } = payoffTable(choice(OPTIONS), ['price', 'quality'], solving());
  expect(table).toMatchObject({ best: { price: 10, quality: 10 }, worst: { price: 20, quality: 1 } });
});

it('finds exactly the points that no other beats, those in hollows too', () => {
  const option = fc.tuple(fc.integer({ min: 1, max: 12 }), fc.integer({ min: 1, max: 12 }));
  const property = fc.property(fc.uniqueArray(option, { minLength: 1, maxLength: 8, selector: String }), (options) => {
    const problem = choice(options);
    const front = paretoFront(problem, { ...solving(), between: ['price', 'quality'], points: 20 });
    const unbeaten = options.filter(
      (one) => !options.some((other) => other !== one && other[0] <= one[0] && other[1] >= one[1]),
    );
    expect(front.map(problem.at)).toEqual(unbeaten.sort((a, b) => a[0] - b[0]));
  });
  fc.assert(property, { seed: 5, numRuns: 15 });
});
