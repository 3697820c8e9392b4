import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from '@jest/globals';
import { readJudgements, readScenario } from '#domain';
import { readStudyFile } from '../apps/cli/src/files.js';
import { lifeline, scratchFolder } from './support/cli.js';
import { link, readJsonFile, study } from './support/studies.js';

const { folder, write } = scratchFolder();
const DEPOTS = 'examples/studies/flood-depots.json';
const NAME = 'Kits <b>& tents\u001b[2J';

const small = write(
  'small.json',
  study({
    name: NAME,
    nodes: { a: { lat: 50, lon: 5 }, b: { lat: 45, lon: 20 } },
    links: [
      link('a.b.rail', { hours: 3, vehicleCapacity: 10, costPerVehicle: 10 }),
      link('a.b.road', { hours: 1, costPerUnit: 5 }),
    ],
  }),
);

async function json(...args: string[]) {
  const { code, stdout, stderr } = await lifeline(...args, '--json');
  expect({ code, stderr }).toMatchObject({ code: 0 });
  return JSON.parse(stdout);
}

it('prints tables, and writes a report with a map and the front that refers to nothing else', async () => {
  const report = join(folder, 'report.html');
  const { code, stdout } = await lifeline('design', small, '--front', '--points', '3', '--payoff', '--html', report);
  expect(code).toBe(0);
  expect(stdout).toContain(
    'Kits <b>& tents\\u001b[2J: The best design carries everything by rail, meets all demand, and costs 10 ',
  );
  expect(stdout).toMatch(/\nResult: optimal, cost 10\. .*\n$/);
  expect(stdout).toMatch(/Payoff table[^]*worst +50 +30[^]*Front of cost against hours[^]*2 +35 +20 +optimal/);
  expect(stdout).toMatch(/a\.b\.rail +rail +10 +1 +100\.0%/);
  const html = readFileSync(report, 'utf8');
  expect(html).toMatch(/aria-label="The flows of the design"[^]*aria-label="hours against cost \(EUR\)"/);
  expect(html).not.toMatch(/<b>|<script|src=|href=|url\(/);
});

it('exits with 1 and names the conflict where there is no solution', async () => {
  const { code, stdout } = await lifeline(
    'design',
    write('tight.json', study({ links: [link('a.b', { maxFlow: 9 })] })),
  );
  expect(code).toBe(1);
  expect(stdout).toMatch(/link "a.b" carries at most 9\n +demand +demand "kits" needs 10 of "kit" at "b"/);
});

it('sweeps a price and the modes', async () => {
  const { runs } = await json('design', small, '--sweep', 'links.costPerVehicle=x2,70', '--sweep', 'only=rail,all');
  expect(runs.map(({ values, score }) => [...values, score])).toEqual([
    ['x2', 'rail', 20],
    ['x2', 'all', 20],
    ['70', 'rail', 70],
    ['70', 'all', 50],
  ]);
});

it.each([
  [['--sweep', 'links.costPerVehicel=1'], 'the nearest known is "costPerVehicle"'],
  [['--sweep', 'links[mode=sea].km=1'], 'no links whose mode is "sea"'],
  [['--front', 'cost,co2'], '--front: unknown measure "co2"'],
  [['--html', small], 'would overwrite the study'],
])('refuses %j', async (flags, message) => {
  expect(await lifeline('design', small, ...flags)).toEqual({
    code: 2,
    stdout: '',
    stderr: expect.stringContaining(message),
  });
});

it('reads judgements in the code page that it is told', async () => {
  const judgements = { format: 1, kind: 'judgements', comparisons: [{ pairs: [['Çorlu', 'Köln', 3]] }] };
  const path = write('latin.json', Buffer.from(JSON.stringify(judgements), 'latin1'));
  expect((await json('rank', path, '--encoding', 'windows-1252')).priorities).toEqual({ Çorlu: 0.75, Köln: 0.25 });
});

it('sets preferences from judgements', async () => {
  const out = join(folder, 'preferred.json');
  const { priorities } = await json(
    'rank',
    'examples/studies/mode-judgements.json',
    '--study',
    'examples/studies/germany-turkey.json',
    '--out',
    out,
  );
  expect(Object.fromEntries(readJsonFile(out).modes.map(({ id, preference }) => [id, preference]))).toEqual(priorities);
});

it('goes from judgements to a shortlist, a design and a scenario', async () => {
  const shortlisted = join(folder, 'shortlisted.json');
  const { shortlist } = await json(
    'rank',
    'examples/studies/depot-judgements.json',
    '--study',
    DEPOTS,
    '--shortlist',
    '2',
    '--out',
    shortlisted,
  );
  expect(shortlist).toEqual(['junction', 'quarry']);
  const closed = readJsonFile(shortlisted).links.filter(({ maxFlow }) => maxFlow === 0);
  expect(closed.map(({ from }) => from)).toEqual(['airfield', 'airfield', 'airfield']);

  const result = await json('design', shortlisted);
  expect(result).toMatchObject({ status: 'optimal', openNodes: ['junction'] });
  const scenario = readScenario(
    await json('to-scenario', shortlisted, write('result.json', result), '--into', 'examples/flood/scenario.json'),
  );
  expect(scenario.links.map(({ id }) => id)).toEqual(expect.arrayContaining(result.flows.map((flow) => flow.link)));
  expect(scenario.links.map(({ mode }) => mode)).not.toContain('air');
  expect(scenario.links.find(({ id }) => id === 'junction.high-crag.road')).toMatchObject({
    costPerVehicle: 190,
    via: ['south-road'],
  });

  const stale = await lifeline('to-scenario', shortlisted, write('stale.json', { ...result, openNodes: [] }));
  expect(stale).toMatchObject({ code: 2, stderr: expect.stringContaining('"junction": is used but not open') });
});

it('ships examples that can be read, each with a word on its figures', async () => {
  const guide = readFileSync('examples/studies/README.md', 'utf8');
  for (const name of readdirSync('examples/studies').filter((file) => file !== 'README.md')) {
    const path = join('examples/studies', name);
    expect((name.includes('judgements') ? readJudgements(readJsonFile(path)) : await readStudyFile(path)).format).toBe(
      1,
    );
    expect(guide).toContain(name);
  }
});
