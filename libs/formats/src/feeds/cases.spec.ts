import { readdirSync, readFileSync } from 'node:fs';
import { expect, it } from '@jest/globals';
import { readScenario } from '#domain';
import { closing, follow } from '../../../../test/support/follow-feeds.js';
import { readCase } from '../../../../test/support/valley.js';

// Situations from real feeds. Times are hours into the scenario.
const BOTH = ['east', 'west'];
const FROM_SIX = [6, Infinity];
const FLOODS = { hazards: [{ event: 'flood' }] };
const CLEARED = { closures: { via: 'Road', time: 'Reported', reopened: 'Cleared' } };

it.each<[string, object, string[], object?]>([
  ['cap-antimeridian/a', closing(['island'], FROM_SIX), []],
  ['cap-expires-before-event-ends/a', closing(BOTH, [24, 60]), [], FLOODS],
  ['cap-expires-before-event-ends/b', closing(BOTH, [6, 72]), [], FLOODS],
  ['cap-same-identifier/a', closing(BOTH, [6, 11], [11, 36]), []],
  ['cap-same-identifier/b', closing(BOTH, [6, 11]), []],
  ['cap-update-without-shape-reopens/a', closing(BOTH, FROM_SIX, [8, Infinity]), ['kept']],
  ['datex-active-drops-end/a', closing(BOTH, [6, 10]), []],
  ['datex-active-drops-end/b', closing(BOTH, [22, 29], [46, 53], [70, 77]), []],
  ['datex-openlr-points/a', closing(['closed'], FROM_SIX), ['doubtful']],
  ['datex-openlr-points/b', closing(['east'], FROM_SIX), []],
  ['datex-road-closed-one-way/a', closing(BOTH, FROM_SIX), ['doubtful']],
  ['datex-road-closed-one-way/b', closing(BOTH, FROM_SIX), []],
  ['datex-single-message-reopens/a', { north: [FROM_SIX], east: [[7, Infinity]] }, ['kept']],
  ['datex-single-message-reopens/a', { north: [FROM_SIX], east: [[7, Infinity]] }, [], { partial: true }],
  ['datex-single-message-reopens/a', { north: [[6, 7]], east: [[7, Infinity]] }, [], { partial: false }],
  ['french-road-numbers/a', closing(BOTH, FROM_SIX), []],
  ['french-road-numbers/b', closing(BOTH, FROM_SIX), []],
  ['mode-name-off-road/a', closing(['lorry', 'other'], FROM_SIX), []],
  ['named-road-beyond-link-end/a', {}, ['unmatched']],
  ['open511-lane-closure-closes/a', closing(['bridge'], FROM_SIX), []],
  ['open511-last-event-vanishes/a', closing(BOTH, FROM_SIX), ['kept']],
  ['open511-last-event-vanishes/b', closing(BOTH, FROM_SIX), ['kept']],
  ['open511-last-event-vanishes/b', {}, [], { source: 'roads' }],
  ['open511-utc-intervals/a', closing(BOTH, [17, Infinity]), []],
  ['open511-utc-intervals/b', closing(BOTH, [41, 47], [17, Infinity]), [], { timeZone: 'UTC' }],
  ['other-road-closes-link/a', {}, ['unmatched']],
  ['other-road-closes-link/b', closing(BOTH, FROM_SIX), ['doubtful']],
  ['parallel-carriageway/a', {}, ['unmatched']],
  ['parallel-carriageway/b', {}, []],
  ['slip-road-closes-motorway/a', {}, ['unmatched']],
  ['slip-road-closes-motorway/b', {}, ['unmatched']],
  [
    'table-closes-air-links/a',
    closing(['road'], [0, Infinity]),
    [],
    readCase('feeds/table-closes-air-links/a.mapping.json'),
  ],
  ['table-one-bad-row/a', closing(BOTH, FROM_SIX), ['unreadable'], CLEARED],
  ['table-status-never-reopens/a', closing(BOTH, [6, 30]), []],
  ['two-ends-on-curved-path/a', closing(BOTH, FROM_SIX), []],
  ['wrong-direction-on-bend/a', closing(['out', 'back'], FROM_SIX), ['doubtful']],
])('%s (%#)', async (name, ...[closed, kinds, mapping]) => {
  const [folder, letter] = name.split('/');
  const documents = readdirSync(`test/cases/feeds/${folder}`)
    .filter((file) => new RegExp(`^${letter}\\d?\\.\\w+$`).test(file))
    .sort()
    .map((file) => readFileSync(`test/cases/feeds/${folder}/${file}`));
  const scenario = readScenario(readCase(`feeds/${name}.scenario.json`));
  const once = await follow(documents, mapping, scenario);
  expect([once.closed, once.doubts.map(({ kind }) => kind)]).toEqual([closed, kinds]);
  const twice = await follow([...documents, documents.at(-1)], mapping, scenario);
  expect([twice.events, twice.doubts]).toEqual([once.events, once.doubts]);
});
