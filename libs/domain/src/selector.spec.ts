import { expect, it } from '@jest/globals';
import { valley } from '../../../test/support/valley.js';
import { selectLinks } from './selector.js';

// The highway bends north through 39°N; the airlift runs straight along 38°N from 36°E to 38°E.
const scenario = valley(
  ({ links }) =>
    (links[0].path = [
      [36, 38],
      [37, 39],
      [38, 38],
    ]),
);
const square = (lon, lat, half) =>
  [
    [-1, -1],
    [1, -1],
    [1, 1],
    [-1, 1],
    [-1, -1],
  ].map(([x, y]) => [lon + x * half, lat + y * half]);

it.each([
  [{ links: ['airlift'] }, ['airlift']],
  [{ node: 'town' }, ['highway', 'airlift']],
  [{ node: 'depot', mode: 'road' }, ['highway']],
  [{ via: 'river-bridge' }, ['highway']],
  [{ via: 'river' }, []],
  [{ area: { circle: { lat: 38, lon: 37, km: 0 } } }, ['airlift']],
  [{ area: { circle: { lat: 39.08, lon: 37, km: 10 } } }, ['highway']],
  [{ area: { circle: { lat: 39.1, lon: 37, km: 10 } } }, []],
  [{ area: { type: 'Polygon', coordinates: [square(37, 38, 0.1)] } }, ['airlift']],
  [{ area: { type: 'Polygon', coordinates: [square(37, 38, 5)] } }, ['highway', 'airlift']],
  [{ area: { type: 'Polygon', coordinates: [square(37, 38, 5), square(37, 38, 3)] } }, []],
  [{ area: { type: 'MultiPolygon', coordinates: [[square(0, 0, 1)], [square(37, 39, 0.1)]] } }, ['highway']],
])('%j selects %j', (selector, expected) => {
  expect(selectLinks(scenario, selector as never).map(({ id }) => id)).toEqual(expected);
});
