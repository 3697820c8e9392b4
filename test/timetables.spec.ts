import * as XLSX from '@e965/xlsx';
import { describe, expect, it } from '@jest/globals';
import { departurePeriods, EventValidator } from '#domain';
import { loadDocument } from '#formats';
import { replay } from '#operation';
import { writeFile } from '../libs/formats/src/writing.js';
import { explain } from '../libs/planning/src/explain/explain.js';
import { readingWith } from './support/files.js';
import { drill, drillFile, drillPlanner, expectedOf, faultsOf } from './support/vehicle-drills.js';
import { at, news, valley } from './support/valley.js';

const { plannerSetup, planOf, caseOf } = drillPlanner();
const sailing = (departures, edit?) => drill('timetable', (s) => ((s.links[0].departures = departures), edit?.(s)));

describe.each(['exact', 'search'] as const)('on the %s path', (path) => {
  it.each([
    ['instants', drill('timetable')],
    ['local times of day', sailing(['06:30', '18:30'], (s) => (s.timeZone = 'Asia/Kolkata'))],
  ])('cargo waits for the next departure, given as %s', async (_, scenario) => {
    const plan = await planOf(scenario, path);
    expect(plan).toMatchObject({ measures: expectedOf('timetable'), dispatches: [{ depart: at(13) }] });
  });
});

it('a daily departure is found among 200,000 periods', async () => {
  const long = sailing(['13:07'], (s) => Object.assign(s.time, { periodMinutes: 1, periods: 200_000 }));
  expect((await planOf(long, 'search')).dispatches).toMatchObject([{ depart: '2026-03-01T13:07:00Z' }]);
});

it('the checker refuses any other departure', async () => {
  const plan = await planOf(drill('timetable'));
  for (const other of ['13:30', at(37)])
    expect(faultsOf(sailing([other]), plan)).toEqual([
      `dispatch d1: ${at(13)} is not in the timetable of link depot-a`,
    ]);
});

it.each([
  ['2026-03-28T00:00:00Z', [1, 48]],
  ['2026-10-24T00:00:00Z', [0, 24, 25, 49]],
])('a time of day follows the clocks when they change after %s', (start, periods) => {
  const clock = { time: { start, periodMinutes: 60, periods: 60 }, timeZone: 'Europe/Berlin' };
  expect(departurePeriods(clock, ['02:00'])).toEqual(periods);
});

it('a departure that is no period start is refused, with a period that fits them all', () => {
  expect(() => sailing(['08:20', at(9.25)])).toThrow(
    'links[0].departures[0]: 08:20 (2026-03-01T08:20:00Z) is not a period start; a periodMinutes of 5 would fit',
  );
  expect(() => sailing(['25:00'])).toThrow('links[0].departures[0]: must be a time of day like 08:30');
  const ferry = { id: 'ferry', from: 'depot', to: 'town', mode: 'sea', hours: 2, departures: ['09:00'] };
  expect(() => new EventValidator(valley()).check(news('new', 1, 'link.added', ferry))).toThrow(
    /data.departures.* 60 /,
  );
});

it('the timetable is named as the reason for lateness', async () => {
  const { shortages, bottlenecks } = await explain({ subject: await caseOf(drill('timetable')), withTrials: true });
  const scenario = sailing(['13:00']);
  const [{ reasons }] = (await explain({ subject: await caseOf(scenario), withTrials: false })).shortages;
  expect(reasons).toMatchObject([{ kind: 'timetable', text: expect.stringContaining('the next is on 1 Mar 13:00') }]);
  expect(shortages[0].reasons).toMatchObject([{ kind: 'timetable', link: 'depot-a' }]);
  expect(bottlenecks).toMatchObject([{ kind: 'timetable', gain: { lateness: 15 } }]);
});

it('a short window still brings cargo to a connection that leaves much later', async () => {
  const scenario = drill('timetable', (s) => {
    s.time.window = 2;
    s.links = [
      { id: 'feeder', from: 'depot', to: 'b', mode: 'road', hours: 1, departures: ['03:00'] },
      { id: 'ferry', from: 'b', to: 'a', mode: 'road', hours: 1, departures: ['13:00'] },
    ];
    delete s.nodes[2].storage;
    s.fleets.push({ id: 'boats', base: 'b', vehicleType: 'truck', count: 1 });
  });
  expect((await replay(scenario, [], plannerSetup)).dispatches.map(({ depart }) => depart)).toEqual([at(3), at(13)]);
});

it('a pin does not overrule the timetable', async () => {
  const outline = { dispatch: 'mine', link: 'highway', fleet: 'trucks', depart: at(6), load: { kit: 10 } };
  const scenario = valley((s) => (s.links[0].departures = ['08:00']));
  const outcome = await replay(scenario, [news('add', 1, 'dispatch.added', outline)], plannerSetup);
  expect(outcome.dispatches).toMatchObject([{ depart: at(8) }]);
  expect(outcome.flags).toMatchObject([{ kind: 'pin-broken', message: expect.stringContaining('timetable') }]);
});

it.each([
  ['as it was written', undefined, ['01:00', at(13)]],
  ['typed as text', { t: 's', v: '8:30; 2026-03-01 13:00' }, ['08:30', at(13)]],
  ['that a spreadsheet took for a time', { t: 'n', v: 8.5 / 24, z: 'h:mm' }, ['08:30']],
])('a workbook cell %s holds departures', async (_, cell, departures) => {
  const value = drillFile('timetable', (s) => ((s.timeZone = 'UTC'), (s.links[0].departures = ['01:00', at(13)])));
  const book = XLSX.read(await writeFile({ kind: 'scenario', value }, 'xlsx'));
  const address = Object.keys(book.Sheets.links).find((key) => book.Sheets.links[key].v === `01:00; ${at(13)}`);
  book.Sheets.links[address] = cell ?? { t: 's', v: book.Sheets.links[address].v };
  const files = [{ name: 'ferry.xlsx', bytes: XLSX.write(book, { type: 'buffer', bookType: 'xlsx' }) }];
  expect((await loadDocument('scenario', files, readingWith())).read.links[0].departures).toEqual(departures);
});
