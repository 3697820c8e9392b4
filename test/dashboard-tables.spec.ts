import { readFileSync } from 'node:fs';
import { expect, it } from '@jest/globals';
import { loadDocument, writers } from '#formats';
import {
  axeViolations,
  button,
  dashboard,
  describeInBrowser,
  fitsWidth,
  rowsOf,
  submit,
  visit,
} from './support/dashboard.js';
import { eventually } from './support/services.js';
import { at, sentEvent, valleyFile } from './support/valley.js';

describeInBrowser('the tables of a running operation', () => {
  const { start, api } = dashboard();
  const rowButton = (page, row, name) => button(page.getByRole('row', { name: row }), name);
  const hasRow = (page, table, line) =>
    eventually(async () => (await rowsOf(page, table)).some((row) => line.test(row)), `${line} in ${table}`);

  it('takes a new item, a daily need for it, a later end, a moved town and a withdrawn fleet', async () => {
    const { page, get } = await start('network', (file) => {
      file.modes = [{ id: 'road', speedKmh: 50 }];
      delete file.links[0].hours;
    });
    await page.getByRole('link', { name: 'Tables and settings' }).click();
    await button(page, 'Add an item').click();
    await submit(page, { Name: 'soap', 'Weight in kg': 0.25 });
    await hasRow(page, 'Items', /^soap 0.25/);
    await button(page, 'Extend the operation').click();
    await submit(page, { 'Run until (UTC)': '2026-03-04T00:00' });
    await button(page, 'Change the settings').click();
    await submit(page, { 'Budget in EUR': 9000 });

    await button(page, 'Places').click();
    await rowButton(page, /^town/, 'Correct').click();
    await submit(page, { Longitude: 37 });
    await button(page, 'Fleets').click();
    await rowButton(page, /helicopters/, 'Withdraw').click();
    await submit(page);
    await hasRow(page, 'Fleets', /helicopters Withdrawn/);
    await button(page, 'Links').click();
    await hasRow(page, 'Links', /\(road\) about 1.75 about 87/);
    expect(await axeViolations(page)).toEqual([]);

    await visit(page, 'Needs');
    await button(page, 'Add a need').click();
    await submit(page, {
      Place: 'town',
      Item: 'kit',
      Quantity: 4,
      'Due (UTC)': '2026-03-01T20:00',
      'Needed again': 'Every day',
    });
    await rowButton(page, /^2 Mar 20:00/, 'Change').click();
    await submit(page, { Quantity: 6 });
    await rowButton(page, /^2 Mar 20:00/, 'Change').click();
    await submit(page, { 'This need recurs. Change': 'End it after this one' });

    const { scenario } = await get('state');
    expect([scenario.time.periods, scenario.budget, scenario.demands.map(({ quantity }) => quantity)]).toEqual([
      36,
      9000,
      [10, 4, 6],
    ]);
    expect((await get('events')).events[3].data).toEqual({ id: 'town', lat: 38, lon: 37 });
    expect((await get('plans/latest')).measures).toMatchObject({ unmet: 0, lateness: 0 });
  });

  it('previews a revised download, and applies the changes that stay ticked', async () => {
    const { page, get, report } = await start('tables');
    const [download] = await Promise.all([
      page.waitForEvent('download'),
      page.getByRole('link', { name: 'Workbook' }).click(),
    ]);
    const files = [{ name: 'tables.xlsx', bytes: readFileSync(await download.path()) }];
    const value = (await loadDocument('scenario', files, { hints: {}, note: () => undefined })).read;
    await report(sentEvent('broke down', 1, 'fleet.changed', { fleet: 'trucks', count: 1 }));
    value.demands[0].quantity = 12;
    value.vehicleTypes[0].maxKg = 12_000;
    value.fleets.pop();
    const buffer = Buffer.from(await (await writers()).writeFile({ kind: 'scenario', value }, 'xlsx'));

    await button(page, 'Upload revised tables').click();
    await page
      .getByLabel('File', { exact: true })
      .setInputFiles({ name: 'tables.xlsx', mimeType: 'application/octet-stream', buffer });
    await button(page, 'Show the differences').click();
    await page.getByLabel('Withdraw the fleet helicopters').uncheck();
    expect(await page.getByRole('region', { name: 'Differences' }).innerText()).toContain(
      'number of vehicles stays 1, as an event has set it',
    );
    expect(await axeViolations(page)).toEqual([]);
    await button(page, 'Apply 2 changes').click();
    await page.getByText('2 changes applied').waitFor();
    await eventually(async () =>
      (await get('plans/latest')).dispatches.some(({ link, load }) => link === 'highway' && load.kit === 12),
    );
    expect((await get('tables')).withdrawn.fleets).toEqual([]);
    await button(page, 'Close').click();
    await fitsWidth(page, 375);
  });

  it('applies a preview once, and not after news has made it stale', async () => {
    const base = '/api/scenarios/valley';
    await api().post('/api/scenarios?clock=events', valleyFile());
    const file = valleyFile(({ demands }) => (demands[0].quantity = 12));
    const previewed = async () => (await api().post(`${base}/revisions/preview`, file)).body.preview;
    const apply = (preview) => api().post(`${base}/revisions?preview=${preview}`, file);
    const stale = await previewed();
    await api().post(`${base}/events`, sentEvent('more', 1, 'demand.updated', { id: 'kits', quantity: 20 }));
    expect((await apply(stale)).status).toBe(409);
    const fresh = await previewed();
    await api().post(`${base}/events`, sentEvent('tick', 2, 'clock.advanced'));
    const answers = await Promise.all([apply(fresh), apply(fresh)]);
    expect(answers.map(({ body }) => body.accepted).sort()).toEqual([0, 1]);
    expect((await apply(fresh)).body).toEqual({ accepted: 0, repeated: 1 });
    expect((await api().get(`${base}/events`)).body.events.slice(2)).toMatchObject([
      { time: at(2), data: { id: 'kits', quantity: 12 } },
    ]);
  });
});
