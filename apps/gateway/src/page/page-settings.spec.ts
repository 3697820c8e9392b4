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

it("takes the drivers' address with or without its last slash, and refuses one that a key cannot follow", () => {
  const read = (address) => readPageSettings({ LIFELINE_PUBLIC_URL: address }).publicUrl;
  expect(['http://192.168.1.20:8080', 'HTTPS://Relief.example/lifeline/'].map(read)).toEqual([
    'http://192.168.1.20:8080/',
    'https://relief.example/lifeline/',
  ]);
  for (const address of ['192.168.1.20:8080', 'http://relief.example/#/map', 'https://user:word@relief.example'])
    expect(() => read(address)).toThrow('LIFELINE_PUBLIC_URL: must look like');
});
