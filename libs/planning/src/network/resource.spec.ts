import { expect, it } from '@jest/globals';
import fc from 'fast-check';
import { range, sumOf } from '#collections';
import { runs } from '../../../../test/support/arbitrary.js';
import { Resource } from './resource.js';
import { Timeline } from './timeline.js';

const PERIODS = 12;
const use = fc.record({
  from: fc.nat(PERIODS - 1),
  span: fc.integer({ min: 1, max: 5 }),
  amount: fc.integer({ min: 1, max: 2 }),
});

it('a resource answers as a count period by period does, also where its capacity drops', () => {
  fc.assert(
    fc.property(
      fc.array(fc.nat(4), { minLength: PERIODS, maxLength: PERIODS }),
      fc.boolean(),
      fc.array(use, { maxLength: 6 }),
      use,
      (drawn, rises, uses, asked) => {
        const levels = rises ? drawn.toSorted() : drawn;
        const capacity = (period) => levels[Math.min(period, PERIODS - 1)];
        const resource = Resource.of(Timeline.of(range(PERIODS), capacity));
        const excess = sumOf(uses, ({ from, span, amount }) => resource.take(from, span, amount));
        const room = (period) =>
          capacity(period) -
          sumOf(uses, ({ from, span, amount }) => (from <= period && period < from + span ? amount : 0));
        const begins = (period) => uses.some(({ from }) => from === period);
        expect(excess > 0).toBe(uses.some(({ from }) => room(from) < 0));

        const spare = (from) =>
          Math.min(
            ...range(asked.span).map((offset) => (!offset || begins(from + offset) ? room(from + offset) : Infinity)),
          );
        const possible = range(2 * PERIODS).filter((from) => spare(from) >= 1);
        expect(resource.spare(asked.from, asked.span)).toBe(spare(asked.from));
        expect(resource.next(asked.from, asked.span)).toBe(possible.find((from) => from >= asked.from) ?? Infinity);
        expect(Math.max(-1, resource.previous(asked.from, asked.span))).toBe(
          possible.findLast((from) => from <= asked.from) ?? -1,
        );

        for (const { from, span, amount } of uses) resource.take(from, span, -amount);
        expect(resource.room).toEqual(Timeline.of(range(PERIODS), capacity));
      },
    ),
    runs(500),
  );
});
