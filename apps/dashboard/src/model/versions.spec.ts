import { expect, it } from '@jest/globals';
import { upshotOf } from './versions.js';

const entry = (version, cause, cost, taken = true) =>
  ({ version, causes: [cause], events: taken ? [{ id: cause }] : [], change: { cost } }) as never;

it("nets a repair's cost with that of the search that followed it, and with nothing else", () => {
  const history = [
    entry(2, 'bridge', 900),
    entry(3, 'bridge', -300, false),
    entry(4, 'tunnel', 50),
    entry(5, 'tunnel', -5, false),
  ];
  expect(upshotOf(history[0], history)).toMatchObject({ change: { cost: 600 }, improvedIn: 3 });
  expect(upshotOf(history[2], history.slice(0, 3))).toMatchObject({ change: { cost: 50 }, improvedIn: undefined });
});
