import { expect, it } from '@jest/globals';
import { bars, chart, flowMap, page, paletteOf, type MapPoint, table } from './index.js';
import { labels } from './labels.js';

const place = (lon, lat, label = 'here'): MapPoint => ({ lon, lat, label, marker: 'dot' });
const mapOf = (places, kind = 'road') =>
  flowMap({
    title: kind,
    places,
    strokes: [{ from: places[0], to: places.at(-1), kind, amount: 0 }],
    colourOf: paletteOf([kind]),
    meanings: {},
  });

it("keeps users' text as text in every block", () => {
  const text = '"><i>&amp;';
  const html = page(
    text,
    table({ header: [text], rows: [[text]] }),
    bars([{ label: text, share: 1, text }]),
    chart({ xTitle: text, yTitle: text, series: [{ name: text, points: [{ x: 1, y: 1, label: text }] }] }),
    mapOf([place(0, 0, text)], text),
  );
  expect(html).toContain('&#34;&#62;&#60;i&#62;&#38;amp;');
  expect(html).not.toMatch(/<i>|&amp;/);
});

it('draws a lone point, a pole and opposite ends of the earth', () => {
  const lone = chart({ xTitle: '', yTitle: '', series: [{ name: '', points: [{ x: 0, y: 0 }] }] });
  const drawings = [lone, mapOf([place(0, 90)]), mapOf([place(0, 0), place(180, 0)])];
  for (const { text } of drawings) expect(text).not.toMatch(/NaN|Infinity/);
});

it('puts Samoa east of Fiji, across the date line', () => {
  const { text } = mapOf([place(178.4, -18.1, 'Suva'), place(-171.8, -13.8, 'Apia')]);
  const x = (name) => Number(new RegExp(`translate\\(([\\d.]+) [\\d.]+\\)"\\s*><title>${name}`).exec(text)?.[1]);
  expect(x('Apia') - x('Suva')).toBeGreaterThan(400);
});

it('does not let the Maldives cover the sea around them', () => {
  const { text } = mapOf([place(73, 0), place(73.5, 7)]);
  expect(text).toMatch(/<path\s+d="M/);
  expect(text).not.toContain('-2,-2');
});

it('leaves out the labels that would cover others', () => {
  const crowd = Array.from({ length: 20 }, () => ({ x: 100, y: 100, label: 'depot' }));
  expect(labels(crowd, 200, 200).length).toBeLessThan(9);
  expect(labels(crowd.slice(0, 2), 200, 200)).toHaveLength(2);
});
