import { describe, expect, it } from '@jest/globals';
import fc from 'fast-check';
import { readJudgements } from '#domain';
import { rank } from './rank.js';

const ranked = (parts) => rank(readJudgements({ format: 1, kind: 'judgements', ...parts }));
const near = (shares, digits = 8) =>
  Object.fromEntries(Object.entries<number>(shares).map(([name, share]) => [name, expect.closeTo(share, digits)]));
const shares = ({ priorities }) => Object.values<number>(priorities);

describe('one comparison', () => {
  it('recovers the weights behind consistent judgements, from all pairs or from a chain of them', () => {
    const property = fc.property(
      fc.array(fc.integer({ min: 1, max: 9 }), { minLength: 2, maxLength: 18 }),
      (weights) => {
        const elements = weights.map((_, index) => `e${index}`);
        const matrix = weights.map((one) => weights.map((other) => `${one}/${other}`));
        const pairs = weights
          .slice(1)
          .map((weight, index) => [elements[index + 1], elements[index], weight / weights[index]]);
        const total = weights.reduce((sum, weight) => sum + weight);
        for (const comparison of [{ elements, matrix }, { pairs }]) {
          expect(ranked({ comparisons: [comparison] })).toMatchObject({
            priorities: near(Object.fromEntries(elements.map((name, index) => [name, weights[index] / total]))),
            comparisons: [{ consistencyRatio: expect.closeTo(0, 8) }],
            warnings: [],
          });
        }
      },
    );
    fc.assert(property, { seed: 3, numRuns: 30 });
  });

  // For three elements, the eigenvalue is 1 + t + 1/t, where t is the cube root of ab × bc / ac.
  it.each([
    [6, 0],
    [2, 1],
  ])('gives the consistency ratio where 2 × 2 is judged %d, and warns %d times', (judged, warnings) => {
    const t = Math.cbrt((warnings ? 6 : 4) / judged);
    const result = ranked({
      comparisons: [
        {
          pairs: [
            ['a', 'b', warnings ? 3 : 2],
            ['b', 'c', 2],
            ['a', 'c', judged],
          ],
        },
      ],
    });
    expect(result.comparisons[0].consistencyRatio).toBeCloseTo((t + 1 / t - 2) / 2 / 0.52, 8);
    expect(result.warnings).toHaveLength(warnings);
  });

  it('points at the judgement that fits worst', () => {
    const pairs = [
      ['a', 'b', 2],
      ['a', 'c', 4],
      ['a', 'd', '1/8'],
      ['b', 'c', 2],
      ['b', 'd', 4],
      ['c', 'd', 2],
    ];
    expect(ranked({ comparisons: [{ pairs }] }).warnings).toEqual([
      expect.stringContaining('"d" against "a": it is 8'),
    ]);
  });
});

describe('a network', () => {
  const clusters = [
    { id: 'criteria', elements: ['cost', 'time'] },
    { id: 'modes', elements: ['rail', 'road'] },
  ];
  const downwards = [
    { for: 'cost', pairs: [['rail', 'road', 4]] },
    { for: 'time', pairs: [['road', 'rail', 9]] },
  ];
  const feedback = [
    { for: 'rail', weights: { cost: 1, time: 1 } },
    { for: 'road', weights: { cost: 1, time: 3 } },
  ];

  it('adds up a hierarchy', () => {
    const goal = { for: 'goal', pairs: [['cost', 'time', 3]] };
    expect(
      ranked({ clusters: [{ id: 'top', elements: ['goal'] }, ...clusters], comparisons: [goal, ...downwards] }),
    ).toMatchObject({
      priorities: near({ rail: 0.75 * 0.8 + 0.25 * 0.1, road: 0.375 }),
      clusters: [{}, { priorities: near({ cost: 0.75, time: 0.25 }) }, {}],
      warnings: [],
    });
  });

  it('settles feedback, whose powers alternate for ever', () => {
    // rail = 0.1 + 0.7 × cost, and cost = 0.25 + 0.25 × rail
    expect(ranked({ clusters, comparisons: [...downwards, ...feedback] }).priorities).toEqual(
      near({ rail: 1 / 3, road: 2 / 3 }),
    );
  });

  it('weighs the clusters', () => {
    const comparisons = [...downwards, ...feedback, { for: 'cost', weights: { time: 1 } }];
    const { supermatrix = [] } = ranked({
      clusters,
      comparisons,
      clusterComparisons: [{ for: 'criteria', pairs: [['modes', 'criteria', 3]] }],
    });
    expect(supermatrix.map((row) => row[0])).toEqual([0, 0.25, 0.6, 0.15]);
    expect(supermatrix.map((row) => row[1])).toEqual([0, 0, 0.1, 0.9]);
  });

  it('warns where the limit depends on the start, or a criterion leads nowhere', () => {
    expect(ranked({ clusters, comparisons: downwards })).toMatchObject({
      priorities: near({ rail: 0.45 }),
      warnings: [expect.stringMatching(/where the weight starts/)],
    });
    const stranded = ranked({
      clusters: [{ id: 'top', elements: ['goal'] }, ...clusters],
      comparisons: [{ for: 'goal', weights: { cost: 1, time: 1 } }, downwards[0]],
    });
    expect(stranded.warnings).toEqual([expect.stringContaining('"time"')]);
  });

  it('takes the limit of a cycle of three, and of a part that drains into another', () => {
    expect(
      ranked({
        supermatrix: [
          [0, 0, 1],
          [1, 0, 0],
          [0, 1, 0],
        ],
      }).limit?.flat(),
    ).toEqual(Array(9).fill(expect.closeTo(1 / 3, 9)));
    expect(
      shares(
        ranked({
          supermatrix: [
            [0.999, 0, 0],
            [0.001, 0.5, 0.25],
            [0, 0.5, 0.75],
          ],
        }),
      ),
    ).toEqual([0, 1 / 3, 2 / 3].map((share) => expect.closeTo(share, 9)));
  });

  it('gives priorities that any supermatrix leaves as they are', () => {
    const column = fc
      .array(fc.constantFrom(0, 0, 0, 1, 5), { minLength: 5, maxLength: 5 })
      .filter((entries) => entries.some(Boolean));
    const property = fc.property(fc.array(column, { minLength: 5, maxLength: 5 }), (columns) => {
      const result = ranked({ supermatrix: columns.map((_, row) => columns.map((entries) => entries[row])) });
      const limit = shares(result);
      const next = result.supermatrix?.map((row) => row.reduce((sum, entry, index) => sum + entry * limit[index], 0));
      expect(next).toEqual(limit.map((share) => expect.closeTo(share, 8)));
      expect(limit.reduce((sum, share) => sum + share)).toBeCloseTo(1, 8);
    });
    fc.assert(property, { seed: 4, numRuns: 100 });
  });

  it.each([
    [
      {
        comparisons: [
          {
            elements: ['a', 'b'],
            matrix: [
              [1, 3],
              [3, 1],
            ],
          },
        ],
      },
      'comparisons[0].matrix[0][1]: must be 1 over',
    ],
    [{ comparisons: [{ pairs: [['a', 'b', '1/0']] }] }, 'comparisons[0].pairs[0][2]: must be a ratio'],
    [
      {
        comparisons: [
          {
            pairs: [
              ['a', 'b', 2],
              ['c', 'd', 2],
            ],
          },
        ],
      },
      'no chain of pairs joins "a" and "c"',
    ],
    [
      {
        comparisons: [
          {
            pairs: [
              ['a', 'b', 2],
              ['b', 'a', 2],
            ],
          },
        ],
      },
      'pairs[1]: compares the same two',
    ],
    [{ clusters, comparisons: [{ for: 'cost', pairs: [['rial', 'road', 2]] }] }, 'the nearest known is "rail"'],
    [{ clusters, comparisons: [{ for: 'cost', pairs: [['time', 'road', 2]] }] }, 'must all be in one cluster'],
    [{ clusters, comparisons: [downwards[0], downwards[0]] }, 'comparisons[1].for: an earlier comparison'],
    [{ clusters, comparisons: [{ for: 'cost', weights: { time: 1 } }] }, 'no weight reaches the alternatives'],
    [{ supermatrix: [[1, 0], [1]] }, 'supermatrix[1]: must have 2 entries'],
  ])('refuses %j', (parts, message) => {
    expect(() => ranked(parts)).toThrow(message);
  });
});
