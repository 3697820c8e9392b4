import { expect, it } from '@jest/globals';
import { RandomStream } from './random-stream.js';
import { estimateOf, meanOf, riskOf, studentFactor } from './statistics.js';

it.each([
  [0.95, 1, 12.706],
  [0.95, 2, 4.303],
  [0.95, 9, 2.262],
  [0.99, 10, 3.169],
  [0.9, 30, 1.697],
  [0.95, 99, 1.984],
  [0.95, 20_000, 1.96],
])("has Student's factor for %s with %s degrees of freedom", (confidence, freedom, factor) => {
  expect(studentFactor(confidence, freedom)).toBeCloseTo(factor, 3);
});

it('gives the mean, its interval, p90 and CVaR', () => {
  const risk = riskOf([3, 10, 1, 8, 5, 2, 9, 4, 7, 6], { confidence: 0.95, tail: 0.75 });
  expect(risk).toMatchObject({ mean: 5.5, p90: 9, cvar: (10 + 9 + 8 / 2) / 2.5 });
  expect([risk.low, risk.high]).toEqual([expect.closeTo(3.334, 3), expect.closeTo(7.666, 3)]);
});

const drawn = (quantity, count = 5000, name = 0) =>
  Array.from({ length: count }, (_, draw) => new RandomStream(name, draw).draw(quantity));

it.each([
  [{ min: 2, max: 10 }, 6],
  [{ min: 0, mode: 3, max: 12 }, 5],
  [{ mean: 24 }, 24],
])('draws %j with its mean', (quantity, mean) => {
  expect(meanOf(drawn(quantity)) / mean).toBeCloseTo(1, 1);
});

it('draws a log-normal with its median and 90th percentile', () => {
  const sorted = drawn({ median: 10, p90: 30 }).sort((a, b) => a - b);
  expect([sorted[2500] / 10, sorted[4500] / 30]).toEqual([expect.closeTo(1, 1), expect.closeTo(1, 1)]);
});

it('has intervals that hold the true mean about as often as they say', () => {
  const intervals = Array.from({ length: 400 }, (_, seed) => estimateOf(drawn({ min: 0, max: 2 }, 12, seed), 0.9));
  const share = intervals.filter(({ low, high }) => low <= 1 && high >= 1).length / intervals.length;
  expect(share).toBeCloseTo(0.9, 1);
});
