import { expect, it } from '@jest/globals';
import { lifeline, scratchFolder } from './support/cli.js';
import { sentEvent, valleyFile } from './support/valley.js';

const { write } = scratchFolder();
const valley = 'test/cases/drills/quiet/scenario.json';

it('explains the plan in force after a file of events, which replay and check also read', async () => {
  const sent = [
    sentEvent('count', 1, 'stock.counted', { node: 'depot', unit: 'kit', quantity: 12 }),
    sentEvent('pin', 2, 'dispatch.pinned', { dispatch: 'd1' }),
    sentEvent('ambush', 9, 'dispatch.lost', { dispatch: 'd1' }),
  ];
  const events = write('events.jsonl', sent.map((event) => JSON.stringify(event)).join('\n'));
  const { stdout } = await lifeline('explain', valley, '--events', events);
  expect(stdout).toMatch(
    /^0 of 1 need is met on time, .*; 1 is not met in full, at town\. The worst is at town\. Dispatch d1/,
  );
  expect(stdout).toContain(
    'town: of 10 kit, 8 unmet (kits)\n  Dispatch d1, on the road link from depot to town, was lost.',
  );
  expect(stdout).toMatch(/One more unit of kit at depot +-36 +-1 +0/);
  const outcome = write('outcome.json', (await lifeline('replay', valley, events, '--json')).stdout);
  expect(JSON.parse((await lifeline('check', valley, outcome, '--events', events, '--json')).stdout)).toMatchObject({
    valid: true,
    measures: { cost: 1100, unmet: 8 },
  });
});

it('explains a plan file, unless it breaks the rules', async () => {
  const scarce = write(
    'scarce.json',
    valleyFile(({ supplies }) => (supplies[0].quantity = 0)),
  );
  const nothing = write('nothing.json', { dispatches: [], deliveries: [], served: [] });
  expect(JSON.parse((await lifeline('explain', scarce, nothing, '--json')).stdout).shortages).toMatchObject([
    { unmet: 10, reasons: [{ kind: 'no-stock' }] },
  ]);
  const wishful = write('wishful.json', (await lifeline('plan', valley, '--json')).stdout);
  expect(await lifeline('explain', scarce, wishful)).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('10 of kit are missing'),
  });
});

it('does not call every demand met while some lie beyond the horizon', async () => {
  const folder = 'test/cases/faults/plans/past-horizon-all-met';
  const { stdout } = await lifeline('explain', `${folder}/scenario.json`, '--events', `${folder}/events.jsonl`);
  expect(stdout).toContain('town: of 10 kit, 10 not planned (n2)');
  expect(stdout).toContain('2 demands (20 items) are due beyond the horizon');
});

it('does not call a lost truck busy', async () => {
  const folder = 'test/cases/faults/plans/lost-truck-drives-again';
  const { stdout } = await lifeline('explain', `${folder}/scenario.json`, '--events', `${folder}/events.jsonl`);
  expect(stdout).toMatch(/No truck at depot is in service on .+, after the loss of 1\./);
});
