import { expect, it } from '@jest/globals';
import { readPageSettings, securityPolicy } from './page-settings.js';

it('lets the page reach the tile server, and nothing else', () => {
  expect(securityPolicy(readPageSettings({ LIFELINE_TILES: '' }))).not.toContain('http');
  const settings = readPageSettings({ LIFELINE_TILES: 'http://127.0.0.1:8081/osm/{z}/{x}/{y}.png?key=a' });
  expect(securityPolicy(settings)).toContain("connect-src 'self' http://127.0.0.1:8081;");
});

it.each([
  'tiles.example/{z}/{x}/{y}',
  'https://tiles.example/style.json',
  'https://a;b/{z}/{x}/{y}',
  'http://a:99999/{z}/{x}/{y}',
])('refuses %s as a tile server', (address) =>
  expect(() => readPageSettings({ LIFELINE_TILES: address })).toThrow('LIFELINE_TILES: must look like'),
);
