import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from '@jest/globals';
import { lifeline, scratchFolder } from './support/cli.js';
import { workZone, wzdx } from './support/feeds.js';
import { at, sentEvent, valleyFile } from './support/valley.js';

const { folder, write } = scratchFolder();
const valley = 'test/cases/drills/quiet/scenario.json';
const turnBack = ['scenario.json', 'events.jsonl'].map((file) => `test/cases/drills/turn-back/${file}`);

describe('plan and check', () => {
  it('print one JSON document, or a summary', async () => {
    const plan = JSON.parse((await lifeline('plan', valley, '--json')).stdout);
    expect(plan).toMatchObject({
      status: 'optimal',
      score: 100,
      bound: 100,
      dispatches: [
        {
          id: 'd1',
          link: 'highway',
          depart: at(8),
          arrive: at(12),
          vehicles: 1,
          manifests: [{ vehicle: 'trucks-1', load: { kit: 10 } }],
        },
      ],
      deliveries: [{ node: 'town', at: at(12), load: { kit: 10 } }],
      served: [{ demand: 'kits', at: at(12), quantity: 10 }],
    });
    expect((await lifeline('plan', valley)).stdout).toMatch(
      /^valley: Every need is met on time, at a cost of 100 EUR\.\n[^]*depot → town +highway +1 of trucks +10 kit[^]*optimal.*seed 1.*\n$/,
    );

    const checked = await lifeline('check', valley, write('plan.json', { ...plan, measures: { cost: 1 } }), '--json');
    expect(checked.code).toBe(0);
    expect(JSON.parse(checked.stdout)).toMatchObject({
      valid: true,
      measures: { cost: 100 },
      warnings: ['the plan states cost 1, but it is 100'],
    });
    const closed = write(
      'closed.json',
      valleyFile(({ links }) => (links[0].closed = [{}])),
    );
    expect(await lifeline('check', closed, write('plan.json', plan))).toMatchObject({
      code: 1,
      stdout: expect.stringContaining('link highway is closed'),
    });
  });

  it('give a valid plan for a large case however short the limit', async () => {
    const national = 'test/cases/quake/national-1.json';
    const { stdout } = await lifeline('plan', national, '--time-limit', '0.01', '--json');
    expect((await lifeline('check', national, write('hasty.json', stdout))).code).toBe(0);
  });
});

it('replay prints an outcome that passes the check with its events', async () => {
  const { stdout, stderr } = await lifeline('replay', ...turnBack, '--json', '--time-limit', '20');
  expect(JSON.parse(stdout)).toMatchObject({
    measures: { cost: 2100, lateness: 40 },
    versions: [
      { version: 1, at: at(0), causes: [], changed: 1 },
      { version: 2, at: at(11), causes: ['e1'], changed: 2 },
    ],
  });
  expect(stderr).toContain('version 2');
  expect((await lifeline('check', turnBack[0], write('outcome.json', stdout), '--events', turnBack[1])).code).toBe(0);
});

it('init writes a workbook that plans, converts each way, and is not overwritten', async () => {
  const [book, tables, json, plan] = ['start.xlsx', 'tables', 'start.json', 'plan.xlsx'].map((name) =>
    join(folder, name),
  );
  await lifeline('init', book);
  expect(await lifeline('init', book)).toMatchObject({ code: 2, stderr: expect.stringContaining('is there already') });
  const { stdout } = await lifeline('plan', book, '--json', '--solver', 'search', '--effort', '0.3', '--out', plan);
  expect(JSON.parse(stdout).measures).toMatchObject({ lateness: 0, unmet: 0 });
  // The helicopter waits for daylight, and its flight out and back is one line.
  expect((await lifeline('plan', book, '--solver', 'search', '--effort', '0.3')).stdout).toMatch(
    /2026-03-01 0[789]:\d\d .* helicopters-1 +Adana.* → Yayladağı.* → Adana.* +2 water-pallet/,
  );
  await lifeline('convert', book, tables);
  await lifeline('convert', tables, json);
  expect(JSON.parse(readFileSync(json, 'utf8')).links[1]).not.toHaveProperty('hours');
  expect((await lifeline('check', json, plan)).stdout).toContain('keeps every rule');
  expect((await lifeline('convert', valley, tables)).stderr).toContain('holds other tables (loadUnits.csv, modes.csv)');
});

it('events prints a line for each event and says what it skipped; with the earlier ones, it reopens', async () => {
  const feed = write('zones.json', wzdx([workZone(), workZone({ id: 'z2', vehicle_impact: 'some-lanes-closed' })]));
  const first = await lifeline('events', feed, '--scenario', valley);
  expect(JSON.parse(first.stdout)).toMatchObject({ subject: 'valley', data: { links: ['highway'], from: at(6) } });
  expect(first.stderr).toContain('skipped z2: its vehicle_impact is some-lanes-closed');
  const previous = write('previous.jsonl', first.stdout);
  const second = await lifeline(
    'events',
    write('none.json', wzdx([], 9)),
    '--scenario',
    valley,
    '--previous',
    previous,
  );
  expect(JSON.parse(second.stdout)).toMatchObject({ time: at(9), data: { closure: JSON.parse(first.stdout).id } });
});

it.each([
  [
    'a file that is too large',
    () => ['plan', write('large.json', Buffer.alloc(33 * 2 ** 20, ' '))],
    'larger than 32 MB',
  ],
  ['an unknown kind of output', () => ['plan', valley, '--out', 'plan.pdf'], 'plan.pdf: cannot be written'],
  ['a missing file', () => ['plan', 'absent.json'], 'absent.json: no such file'],
  [
    'broken JSON',
    () => ['plan', write('broken.json', '{\n "format": 1,\n}')],
    'broken.json: line 3, column 1: is not valid JSON',
  ],
  [
    'an unknown node',
    () => [
      'plan',
      write(
        'typo.json',
        valleyFile(({ links }) => (links[1].to = 'twon')),
      ),
    ],
    'links[1].to: unknown node "twon"',
  ],
  [
    'a bad event',
    () => ['replay', valley, write('bad.jsonl', `\n${JSON.stringify(sentEvent('e', 1, 'route.shut'))}`)],
    'bad.jsonl: line 2: type: unknown event type',
  ],
  ['a scenario given as a plan', () => ['check', valley, valley], 'dispatches: is required'],
  ['a bad limit', () => ['plan', valley, '--time-limit', 'soon'], 'must be a number above 0'],
  ['an unknown command', () => ['paln'], 'Did you mean plan?'],
])('%s is exit 2, with the place and the cause', async (_, args, message) => {
  expect(await lifeline(...args())).toEqual({ code: 2, stdout: '', stderr: expect.stringContaining(message) });
});
