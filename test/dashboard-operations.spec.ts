import { read } from '@e965/xlsx';
import { expect, it } from '@jest/globals';
import { axeViolations, button, dashboard, describeInBrowser, fitsWidth, rowsOf } from './support/dashboard.js';
import { sentEvent, valleyFile } from './support/valley.js';

describeInBrowser('the dashboard, for a whole operation', () => {
  const { start, address } = dashboard();

  it("shows a day's report, and then ends, archives, restores, deletes and starts again", async () => {
    const { page, id, get, report } = await start('situation');
    await report(sentEvent('noon', 13, 'clock.advanced'));
    await page.getByText('10 t had been delivered').waitFor();
    expect(await rowsOf(page, 'Need met')).toEqual(['town kit 10 10 100% 0 10 0']);
    expect(await axeViolations(page)).toEqual([]);
    const fetched = async (name) =>
      fetch(`${address()}/${await page.getByRole('link', { name }).getAttribute('href')}`);
    expect(await (await fetched('Page to print')).text()).toContain('10 t had been delivered');
    expect(read(await (await fetched('Workbook')).arrayBuffer()).SheetNames).toContain('Running out');
    await button(page, 'The day after').click();
    await page.getByText('This day is still to come').waitFor();
    for (const width of [375, 1024]) await fitsWidth(page, width);

    await page.getByRole('link', { name: 'All operations' }).click();
    for (const name of ['End…', 'End the operation', 'Archive']) await button(page, name).click();
    await button(page, 'Restore').waitFor();
    expect(await page.getByLabel('Operation', { exact: true }).count()).toBe(0);
    for (const name of ['Restore', 'Archive', 'Restore', 'Delete…']) await button(page, name).click();
    expect(await axeViolations(page)).toEqual([]);
    await page.getByLabel('To confirm').fill('another');
    await page.keyboard.press('Enter');
    expect((await get('status')).stage).toBe('ended');
    await page.getByLabel('To confirm').fill(id);
    await button(page, 'Delete for good').click();
    await page.getByText('There are no operations.').waitFor();

    await page.getByRole('link', { name: 'New operation' }).click();
    const buffer = Buffer.from(JSON.stringify({ ...valleyFile(), id }).replaceAll('2026-03', '2020-03'));
    await page.getByLabel('Scenario file').setInputFiles({ name: 'old.json', mimeType: 'application/json', buffer });
    await page.getByLabel('A real operation').check();
    await button(page, 'Start the operation').click();
    await page.getByText("This scenario's time is over").waitFor();
    expect(await get('')).toMatchObject({ planAheadHours: 48 });
  });
});
