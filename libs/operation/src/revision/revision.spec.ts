import { describe, expect, it } from '@jest/globals';
import { type LifelineEvent, readEvent, readScenario } from '#domain';
import { loadDocument, writers } from '#formats';
import { testPlanner } from '../../../../test/support/planner.js';
import { at, news, readCase, valley, valleyFile } from '../../../../test/support/valley.js';
import { evolve } from '../evolve.js';
import { openOperation, type Operation } from '../operation.js';
import { stepByEvents } from '../step.js';
import { revisionOf } from './revision.js';
import { tablesFileOf } from './stated-tables.js';

const plannerSetup = { planner: testPlanner(), options: { seconds: 0, effort: 1 } };
const stocked = (edit?) =>
  valleyFile((file) => {
    file.supplies = [
      { node: 'depot', unit: 'kit', quantity: 30 },
      { node: 'depot', unit: 'kit', quantity: 5, at: at(30) },
    ];
    file.modes = [{ id: 'road', speedKmh: 50 }];
    file.links.push({ id: 'track', from: 'depot', to: 'town', mode: 'road', costPerVehicle: 900 });
    edit?.(file);
  });

/** At 14:00, when the ten kits have been delivered. */
async function running(...events: LifelineEvent[]) {
  const { operation } = await stepByEvents(openOperation(readScenario(stocked())), [], plannerSetup);
  return evolve((await stepByEvents(operation, [news('tick', 14, 'clock.advanced')], plannerSetup)).operation, events);
}

const compare = (operation: Operation, file, hours = 14) =>
  revisionOf(operation, operation.news, readScenario(file), Date.parse(at(hours)));
const apply = (operation: Operation, file) =>
  evolve(
    operation,
    compare(operation, file).changes.map(({ event }) => readEvent(event)),
  );
const download = ({ scenario, news: log }: Operation) => JSON.parse(JSON.stringify(tablesFileOf(scenario, log)));
const said = ({ changes }) => changes.map(({ text, caution }) => [text, caution].filter(Boolean).join(' ! '));

const EDITS: [string, (file) => unknown, (string | RegExp)[]][] = [
  [
    'a moved town',
    ({ nodes }) => (nodes[1].lon = 37),
    ['The place town: longitude from 38 to 37. Its estimated links follow.'],
  ],
  [
    'a longer run',
    ({ time }) => (time.periods = 36),
    ['Extend the operation from 3 Mar 2026, 00:00 to 4 Mar 2026, 00:00.'],
  ],
  ['a setting', (file) => (file.budget = 5000), ['Settings: budget from none to 5,000.']],
  ['an emptied limit', ({ nodes }) => delete nodes[1].storage, ['The place town: storage from 0 to none.']],
  [
    'a dropped fleet',
    ({ fleets }) => fleets.pop(),
    ['Withdraw the fleet helicopters. Vehicles under way finish their trip.'],
  ],
  ['a smaller fleet', ({ fleets }) => (fleets[0].count = 1), ['The fleet trucks: number of vehicles from 2 to 1.']],
  ['more stock', ({ supplies }) => (supplies[0].quantity = 45), ['The supply of kit at depot: from 30 to 45.']],
  [
    'less stock',
    ({ supplies }) => (supplies[0].quantity = 25),
    [/5 are taken off the 20 on hand, which leaves 15\. ! A row of supplies is what was received/],
  ],
  ['a late shipment', ({ supplies }) => (supplies[1].at = at(40)), [/^Add a supply .* 16:00: 5/, /06:00: from 5 to 0/]],
  ['a dropped row of old stock', ({ supplies }) => supplies.shift(), []],
  ['a dropped need that is served', ({ demands }) => demands.pop(), []],
  ['a need that recurs', ({ demands }) => (demands[0].everyDays = 1), [/days between needs from none to 1/]],
  [
    'a new item on a pallet, its stock and a need',
    (file) => {
      file.items.push({ id: 'soap' });
      file.loadUnits = [{ id: 'soap', contents: { soap: 100 }, weightKg: 50 }];
      file.supplies.push({ node: 'depot', unit: 'soap' });
      file.demands.push({ id: 'wash', node: 'town', item: 'soap', quantity: 200, due: at(20), everyDays: 7 });
    },
    [
      'Add the item soap.',
      'Add the load unit soap: contents soap 100; weight in kg 50.',
      /no limit/,
      /^Add the recurring need for soap at town/,
    ],
  ],
];

describe.each([
  ['the first file', () => stocked()],
  ['a download', download],
])('a revision of %s', (_, fileOf) => {
  it.each(EDITS)('with %s says so, and has nothing left to do once it is applied', async (_name, edit, expected) => {
    const operation = await running();
    const file = fileOf(operation);
    edit(file);
    expect(said(compare(operation, file))).toEqual(
      expected.map((line) => (typeof line === 'string' ? line : expect.stringMatching(line))),
    );
    const revised = apply(operation, file);
    expect([said(compare(revised, file)), said(compare(revised, download(revised)))]).toEqual([[], []]);
  });

  it('undoes no news that came since, and warns where it overrules some', async () => {
    const file = fileOf(await running());
    const operation = await running(
      news('a', 14, 'demand.updated', { id: 'kits', quantity: 15 }),
      news('b', 14, 'node.added', { id: 'camp' }),
      news('c', 14, 'supply.added', { node: 'depot', unit: 'kit', quantity: 7 }),
      news('d', 14, 'link.corrected', { id: 'airlift', withdrawn: true }),
      news('e', 14, 'fleet.changed', { fleet: 'trucks', count: 5 }),
      news('f', 14, 'stock.counted', { node: 'depot', unit: 'kit', quantity: 3 }),
    );
    const { changes, kept } = compare(operation, file);
    expect([changes, kept.length]).toEqual([[], 5]);
    file.demands[0].quantity = 12;
    expect(said(compare(operation, file))).toEqual([
      expect.stringMatching(/quantity from 15 to 12\. ! An event has changed quantity/),
    ]);
    file.demands = [];
    expect(compare(operation, file).changes).toMatchObject([{ event: { data: { id: 'kits', quantity: 10 } } }]);
  });
});

it('brings back what a download had before an edit, and takes a withdrawn place with all that names it', async () => {
  const start = await running();
  const file = download(start);
  const without = { ...file, nodes: file.nodes.slice(0, 1), links: [], demands: [] };
  const revised = apply(start, without);
  expect([download(revised).nodes.length, said(compare(revised, download(revised)))]).toEqual([1, []]);
  expect({ ...download(apply(revised, file)), asOfEvent: 0 }).toEqual({ ...file, asOfEvent: 0 });
});

it('names the same changes alike at a later time, and anew once some were applied', async () => {
  const operation = await running(news('r', 14, 'demand.updated', { id: 'kits', everyDays: 1 }));
  const ended = { ...download(operation), demands: [] };
  expect(said(compare(operation, ended))).toEqual([expect.stringMatching(/^End the recurring need/)]);
  expect(compare(operation, ended, 15).digest).toBe(compare(operation, ended).digest);
  const [first, edited] = [download(operation), { ...download(operation), budget: 9000 }];
  expect(compare(apply(apply(operation, edited), first), edited).digest).not.toBe(compare(operation, edited).digest);
});

it('refuses what no event could do, by its row', async () => {
  const operation = await running();
  expect(() =>
    compare(
      operation,
      stocked(({ fleets }) => (fleets[0].base = 'town')),
    ),
  ).toThrow('fleets "trucks": base: cannot be changed');
  expect(() =>
    compare(
      operation,
      stocked(({ fleets }) => (fleets[0].vehicles = ['Ada'])),
    ),
  ).toThrow(/^The fleet trucks: .*must stay "trucks-1"/);
});

it.each([
  ['the valley', () => valley()],
  ['a district of tours', () => readScenario(readCase('monsoon/district-1-weighted-tours.json'))],
  ['a case with containers', () => readScenario(readCase('thesis/afyon-92v-3x-t4-gap0.json'))],
])('finds no difference in the workbook that is downloaded of %s', async (_, scenarioOf) => {
  const operation = openOperation(scenarioOf());
  const bytes = await (await writers()).writeFile({ kind: 'scenario', value: download(operation) }, 'xlsx');
  const { read } = await loadDocument('scenario', [{ name: 'tables.xlsx', bytes }], {
    hints: {},
    note: () => undefined,
  });
  expect(revisionOf(operation, [], read, operation.progress.clock)).toMatchObject({ changes: [], kept: [] });
});
