import { describe, expect, it } from '@jest/globals';
import { readCase, sentEvent, valley, valleyFile } from '../../../../test/support/valley.js';
import { readStudy } from '../study/read-study.js';
import { EventValidator } from './event-validator.js';
import { readEvent } from './read-event.js';
import { readScenario } from './read-scenario.js';
import { laneCount } from './size-limits.js';

const times = (length, make) => Array.from({ length }, (_, index) => make(index));

function issuesOf(read) {
  try {
    read();
  } catch (error) {
    return error.issues.map(({ field, message }) => `${field}: ${message}`);
  }
  return [];
}

describe('a scenario', () => {
  const tenfold = readCase('quake/tenfold-1.json');
  const over = (time) => issuesOf(() => readScenario({ ...tenfold, time: { ...tenfold.time, ...time } }));

  it('may have 200,000 periods of a minute, whatever its network', () => {
    expect(over({ periods: 200_000, periodMinutes: 1 })).toEqual([]);
    expect(over({ periods: 200_001 })).toEqual([expect.stringMatching(/^time.periods: must be at most 200000/)]);
  });

  it('may have 300,000 pairs of a link and a fleet', () => {
    const crowded = ({ links, fleets }) => {
      links.push(...times(600, (index) => ({ ...links[0], id: `l${index}` })));
      fleets.push(...times(600, (index) => ({ ...fleets[0], id: `f${index}` })));
    };
    expect(issuesOf(() => valley(crowded))).toEqual([
      expect.stringMatching(/^links: .* 361,2\d\d pairs; the most is 300,000/),
    ]);
  });

  it('counts the touring fleets of one vehicle type as one, on every link of their mode', () => {
    const tours = ({ links, fleets }) => {
      links.push({ ...links[0], id: 'home', from: links[0].to, to: links[0].from });
      fleets.push(...times(600, (index) => ({ ...fleets[0], id: `f${index}`, movement: 'tour' })));
    };
    expect(laneCount(valley(tours))).toBe(laneCount(valley()) + 2);
  });

  it('may have 3 million pairs of a node and a unit', () => {
    const crowded = (scenario) => {
      scenario.nodes.push(...times(1800, (index) => ({ id: `n${index}` })));
      scenario.items.push(...times(1800, (index) => ({ id: `i${index}` })));
    };
    expect(issuesOf(() => valley(crowded))).toEqual([expect.stringMatching(/^nodes: .* pairs; the most is 3,000,000/)]);
  });

  it('may have 200,000 rows in a table', () => {
    const rows = Array(200_001).fill({});
    for (const read of [readScenario, readStudy])
      expect(issuesOf(() => read({ demands: rows }))).toEqual(['demands: has 200,001 rows; the most is 200,000']);
  });
});

it('a study may have 30 million possible flows', () => {
  const study = readCase('studies/mekong-base.json');
  const items = times(400, (index) => ({ id: `i${index}` }));
  const stages = times(1000, (index) => `s${index}`);
  expect(issuesOf(() => readStudy({ ...study, items, stages }))).toEqual([
    expect.stringMatching(/^links: .* 34,402,580 possible flows/),
  ]);
});

it('events may not grow a table past 200,000 rows, but may change its rows', () => {
  const scenario = valley();
  const [demand] = scenario.demands;
  const validator = new EventValidator({ ...scenario, demands: times(199_999, (index) => ({ id: `n${index}` })) });
  const need = (id) => readEvent(sentEvent(id, 1, 'demand.updated', { ...demand, id }));
  validator.admit(need('last'));
  for (const id of ['last', 'n7']) expect(issuesOf(() => validator.check(need(id)))).toEqual([]);
  expect(issuesOf(() => validator.check(need('more')))).toEqual([
    'data: an operation has room for no demand beyond 200,000',
  ]);
});

describe('the search for mistakes', () => {
  it.each([
    ['names', { node: 'nowhere' }],
    ['forms', { quantity: 'many' }],
  ])('stops at 100 wrong %s', (_, mistake) => {
    const file = valleyFile();
    file.demands = times(500, (index) => ({ ...file.demands[0], id: `n${index}`, ...mistake }));
    expect(issuesOf(() => readScenario(file))).toHaveLength(100);
  });

  it.each([
    ['via', 0],
    ['via', ''],
    ['path', [999, 0]],
  ])('stops at the first among a million of %s %j', (field, value) => {
    const file = valleyFile(({ links }) => (links[0][field] = Array(1_000_000).fill(value)));
    expect(issuesOf(() => readScenario(file))).toEqual([expect.stringContaining(`links[0].${field}[0]`)]);
  });
});
