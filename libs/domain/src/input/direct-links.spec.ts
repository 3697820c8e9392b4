import { describe, expect, it } from '@jest/globals';
import { at, news, valley } from '../../../../test/support/valley.js';
import { laterDirectLinks } from './direct-links.js';
import { EventValidator } from './event-validator.js';
import { readScenario } from './read-scenario.js';
import { laneCount } from './size-limits.js';

const air = { id: 'air', speedKmh: 100, direct: true };
const ways = (links, mode = 'air') => links.filter((link) => link.mode === mode).map(({ from, to }) => `${from}>${to}`);

/** The valley with its places one degree apart on the equator, and a hill beyond the town. */
const flown = (edit?) =>
  valley((s) => {
    s.nodes = ['depot', 'town', 'hill'].map((id, lon) => ({ id, lat: 0, lon }));
    s.links = s.links.filter(({ mode }) => mode === 'road');
    s.modes = [{ ...air }];
    s.vehicleTypes[1].mode = 'air';
    edit?.(s);
  });

const grid = (size, west = 30) =>
  flown((s) => {
    for (let index = 0; index < size - 3; index++) {
      const lon = ((west + (index % 40) * 0.05 + 180) % 360) - 180;
      s.nodes.push({ id: `v${index}`, lat: Math.floor(index / 40) * 0.05, lon });
    }
    s.fleets[1].movement = 'tour';
  });

describe('a direct mode', () => {
  it('joins every pair of places, with km and estimated hours', () => {
    const { links } = flown();
    expect(ways(links)).toHaveLength(6);
    expect(links).toContainEqual({
      ...{ id: 'hill.depot.air', from: 'hill', to: 'depot', mode: 'air' },
      ...{ km: 222.39, hours: 2.224, hoursEstimated: true },
    });
  });

  it("joins only the nodes that it lists, and its fleets' bases", () => {
    expect(ways(flown((s) => (s.modes[0].nodes = ['hill'])).links)).toEqual(['depot>hill', 'hill>depot']);
  });

  it('leaves a way to its stated link, takes no id that is in use, and adds nothing when read again', () => {
    const scenario = flown((s) =>
      s.links.push({ id: 'depot.hill.air', from: 'depot', to: 'town', mode: 'air', hours: 9 }),
    );
    const out = scenario.links.filter(({ from, mode }) => from === 'depot' && mode === 'air');
    expect(out.map(({ id, hours }) => [id, hours])).toEqual([
      ['depot.hill.air', 9],
      ['depot.hill.air-2', 2.224],
    ]);
    expect(readScenario(scenario)).toEqual(scenario);
  });

  it.each([
    [(s) => (s.modes[0].id = 'aire'), 'modes[0].id: is direct, but no vehicle type has it'],
    [(s) => s.nodes.push({ id: 'camp' }), 'nodes[3]: "camp" needs lat and lon, for the mode "air"'],
    [(s) => (s.modes[0].nodes = ['hil']), 'modes[0].nodes[0]: unknown node "hil"; the nearest known is "hill"'],
    [(s) => (s.modes = [{ ...air, direct: false, nodes: ['hill'] }]), 'modes[0].nodes: has a meaning only'],
  ])('names what it cannot join (%#)', (edit, message) => {
    expect(() => flown(edit)).toThrow(message);
  });

  it.each([30, 179])('joins each of 1,000 places east of %d to the base and its neighbours', (west) => {
    const scenario = grid(1000, west);
    const all = new Set(ways(scenario.links));
    for (const way of ['depot>v996', 'v996>depot', 'v19>v20', 'v20>v21', 'v60>v20']) expect(all).toContain(way);
    expect(all).not.toContain('v0>v996');
    expect(laneCount(scenario)).toBeLessThan(20_000);
    expect(readScenario(scenario).links).toHaveLength(scenario.links.length);
  });
});

describe('what events add', () => {
  const camp = { id: 'camp', lat: 1, lon: 0 };
  const none = { nodes: [], links: [], fleets: [] };

  it('is joined too, unless the mode lists its places', () => {
    expect(ways(laterDirectLinks(flown(), { ...none, nodes: [camp] }))).toHaveLength(6);
    const listed = flown((s) => (s.modes[0].nodes = ['hill']));
    expect(laterDirectLinks(listed, { ...none, nodes: [camp] })).toEqual([]);
    const fleets = [{ id: 'more', base: 'camp', vehicleType: 'helicopter', count: 1 }];
    expect(ways(laterDirectLinks(listed, { ...none, nodes: [camp], fleets }))).toHaveLength(4);
  });

  it('never takes a link away, in whatever order it comes', () => {
    const scenario = grid(200);
    const camps = Array.from({ length: 20 }, (_, index) => ({ id: `c${index}`, lat: 0.01 * index, lon: 30.5 }));
    const all = laterDirectLinks(scenario, { ...none, nodes: camps.toReversed() });
    const some = laterDirectLinks(scenario, { ...none, nodes: camps.slice(5, 9) });
    expect(ways(some)).toContain('depot>c5');
    expect(all).toEqual(expect.arrayContaining(some));
  });

  it('has links that orders may name', () => {
    const order = { dispatch: 'x', link: 'depot.camp.air', fleet: 'helicopters', depart: at(4), load: { kit: 1 } };
    const check = (others) => () => new EventValidator(flown(), others).check(news('e', 2, 'dispatch.added', order));
    expect(check([news('camp', 1, 'node.added', camp)])).not.toThrow();
    expect(check([])).toThrow('unknown link');
  });
});
