import { expect, it } from '@jest/globals';
import { isBetter, isProven, withBoundsOf } from './standing.js';

const standing = (values, bounds = values.map(() => 0), penalty = 0) => ({ values, bounds, penalties: [penalty] });

it('an earlier stage decides, and changes count only in the last', () => {
  expect(isBetter(standing([1, 900], undefined, 500), standing([2, 100]))).toBe(true);
  expect(isBetter(standing([1, 90], undefined, 20), standing([1, 100]))).toBe(false);
});

it("one thread's bound proves another's plan", () => {
  const own = standing([5, 100]);
  expect([isProven(own), isProven(withBoundsOf(own, standing([5, 120], [5, 100])))]).toEqual([false, true]);
});

it('a bound on cost among prompter plans says nothing of a later one', () => {
  expect(withBoundsOf(standing([9, 50]), standing([5, 120], [4, 100])).bounds).toEqual([4, 0]);
});
