import { expect, it } from '@jest/globals';
import {
  axeViolations,
  button,
  dashboard,
  describeInBrowser,
  placeOnMap,
  rowsOf,
  submit,
  visit,
} from './support/dashboard.js';

describeInBrowser('roads that are likely to close', () => {
  const { start } = dashboard();

  it('are marked by drawing an area, and are listed, changed and withdrawn', async () => {
    const { page, get } = await start('map');
    const { x, y } = await placeOnMap(page, 'town');
    await button(page, 'Close an area').click();
    await page.mouse.click(x - 200, y - 90);
    await page.mouse.click(x - 80, y - 90);
    await page.mouse.click(x - 140, y + 120);
    await button(page, 'Only likely to close').click();
    await button(page, 'In 6 h').first().click();
    await submit(page, { Modes: 'road', 'Chance that it closes (%)': 70 });
    const from = '2026-03-01T06:00:00Z';
    expect((await get('state')).threats).toMatchObject([{ links: ['highway'], chance: 0.7, from }]);
    await page.getByText(/^the area round .* may close, /).waitFor();
    expect(await axeViolations(page)).toEqual([]);

    await button(page, 'Change').click();
    await submit(page, { 'Chance that it closes (%)': 40 });
    await page.getByText(/40% chance that it closes/).waitFor();
    expect((await get('state')).threats).toMatchObject([{ chance: 0.4, from }]);

    await visit(page, 'Network');
    expect(await rowsOf(page, 'Closures')).toEqual([expect.stringContaining('1 link likely to close 40% chance')]);
    await button(page, 'Withdraw').click();
    await submit(page);
    expect((await get('state')).threats).toEqual([]);
  });
});
