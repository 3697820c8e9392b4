import { expect, it } from '@jest/globals';
import { valley } from '../../../test/support/valley.js';
import { selectLinks, viaKey } from './selector.js';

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
  [{ via: ' RIVER\u00a0 Bridge\u200b' }, ['highway']],
  [{ via: 'RiverBridge' }, ['highway']],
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

it('tells names apart by their letters and numbers alone', () => {
  expect(['KIRIKHAN YOLU', 'İSKELE', 'STRASSE 7'].map(viaKey)).toEqual(
    ['Kırıkhan yolu', 'iskele', 'Straße7'].map(viaKey),
  );
  expect(viaKey('Route 1-1')).not.toBe(viaKey('Route 11'));
});

it.each([
  [
    { type: 'Polygon', coordinates: [square(180, -17, 0.5).map(([lon, lat]) => [lon > 180 ? lon - 360 : lon, lat])] },
    ['east', 'west', 'across'],
  ],
  [{ type: 'Polygon', coordinates: [square(-179.95, -17, 0.01)] }, ['across']],
  [{ type: 'Polygon', coordinates: [square(0, -17, 1)] }, []],
  [{ circle: { lat: -17, lon: 0, km: 50 } }, []],
  [{ circle: { lat: -17, lon: 179.99, km: 15 } }, ['east', 'west', 'across']],
  [{ type: 'Polygon', coordinates: [square(0, 0, 1).map(([lon, lat]) => [lon * 179, lat * 80])] }, ['far']],
])('at longitude 180, %j selects %j', (area, expected) => {
  const ends = { east: [179.6, 179.9], west: [-179.9, -179.6], across: [179.9, -179.9], far: [178, 178.2] };
  const links = Object.entries(ends).map(([id, lons]) => ({
    ...scenario.links[0],
    id,
    path: lons.map((lon) => [lon, -17]),
  }));
  expect(selectLinks({ ...scenario, links } as never, { area } as never).map(({ id }) => id)).toEqual(expected);
});
