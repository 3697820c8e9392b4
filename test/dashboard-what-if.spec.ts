import { expect, it } from '@jest/globals';
import { axeViolations, button, dashboard, describeInBrowser, PHONE } from './support/dashboard.js';
import { sentEvent } from './support/valley.js';

describeInBrowser('the what-if page', () => {
  const { start } = dashboard();
  const closure = sentEvent('bridge', 3, 'route.closed', { via: 'river-bridge' });

  /** Runs the open form, and gives the text of the report once its title is there. */
  async function run(page, title) {
    await button(page, 'Run').click();
    const report = page.frameLocator('iframe');
    await report.getByRole('heading', { level: 1, name: title }).waitFor();
    return (await report.locator('main').innerText()).replace(/\s+/g, ' ');
  }

  it('compares the policies, and forks with a change', async () => {
    const { page, report, get } = await start('what-if');
    await report(closure);
    const versions = await get('plans');
    expect(await run(page, 'comparison')).toContain('single-mode recorded Cost (EUR) 2,000 0 2,000 2,000 2,000');
    expect(await axeViolations(page)).toEqual([]);

    await button(page, 'Fork').click();
    await page.getByLabel('From').selectOption('1');
    await page.getByLabel('Add a change').selectOption('Drop an event');
    expect(await run(page, 'from version 1')).toContain('as it was what if Cost (EUR) 2,000 100');
    expect(await axeViolations(page)).toEqual([]);
    expect(await get('plans')).toEqual(versions);

    const other = await start('what-if');
    await other.page.getByText('No experiment has been run on this operation yet.').waitFor();
    expect(await other.page.getByRole('link', { name: /compare/ }).count()).toBe(0);
  });

  it('ranks weak points, and stresses the network, on a phone', async () => {
    const { page } = await start('what-if', undefined, { viewport: PHONE });
    await button(page, 'Weak points').click();
    expect(await run(page, 'weak points')).toContain('1 river-bridge +1,900');
    await button(page, 'Stress').click();
    await page.getByLabel('Draws').fill('60000');
    await button(page, 'Run').click();
    await page.getByRole('alert').getByText('the most is 50000').waitFor();
    await page.getByLabel('Chance that each closes (%)').fill('50');
    await page.getByLabel('Draws').fill('4');
    expect(await run(page, 'stress test')).toContain('Outages of links: a chance of 50% each');
    expect(await page.evaluate('document.documentElement.scrollWidth <= innerWidth')).toBe(true);
    expect(await axeViolations(page)).toEqual([]);
  });

  it('runs a file, shows its progress, and cancels, resumes and deletes it', async () => {
    const { page } = await start('what-if');
    const name = '<img src=x> long';
    const experiment = { format: 1, name, stress: { draws: 5000, outages: [{ of: 'roads', probability: 0.5 }] } };
    await button(page, 'File').click();
    const file = { name: 'long.json', mimeType: 'application/json', buffer: Buffer.from(JSON.stringify(experiment)) };
    await page.getByLabel('Experiment file').setInputFiles(file);
    await button(page, 'Run').click();
    const chosen = page.getByRole('region', { name: 'The chosen experiment' });
    await chosen.getByText(/of 5,000 runs\. About .* left/).waitFor();
    expect(await chosen.getByRole('heading').innerText()).toBe(name);
    for (const verb of ['Cancel', 'Resume', 'Cancel']) await button(chosen, verb).click();
    page.once('dialog', (dialog) => void dialog.accept());
    await button(chosen, 'Delete').click();
    await page.getByRole('link', { name }).waitFor({ state: 'detached' });
  });
});
