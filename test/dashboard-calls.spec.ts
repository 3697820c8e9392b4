import { expect, it } from '@jest/globals';
import {
  axeViolations,
  button,
  dashboard,
  describeInBrowser,
  fitsWidth,
  PHONE,
  rowsOf,
  settled,
  visit,
} from './support/dashboard.js';
import { bearer } from './support/http.js';
import { client } from './support/services.js';
import { readCase, sentEvent } from './support/valley.js';

const NUMBER = '+90 532 771 92 83';
const callTo = (page, name) => page.getByRole('list', { name: 'Calls' }).getByRole('listitem', { name, exact: true });

/** The words of an element as the eye meets them from left to right. */
const leftToRight = (element) =>
  element.evaluate((root) => {
    const page = root.ownerDocument;
    const [walker, words] = [page.createTreeWalker(root, 4), []];
    for (let node = walker.nextNode(); node; node = walker.nextNode())
      for (const { 0: word, index } of node.data.matchAll(/[\p{L}\p{N}+:-]+/gu)) {
        const range = page.createRange();
        range.setStart(node, index);
        range.setEnd(node, index + word.length);
        words.push({ word, x: range.getBoundingClientRect().x });
      }
    return words
      .sort((a, b) => a.x - b.x)
      .map(({ word }) => word)
      .join(' ');
  });

describeInBrowser('calls on the dashboard', () => {
  const { start, open, api, address } = dashboard();
  let tour;

  it('has a recall acknowledged from the call list, on a phone, and not by the tick for an older message', async () => {
    const { page, report, get } = await start('calls?view=contacts', undefined, { viewport: PHONE });
    await button(page, 'Edit trucks-1').click();
    await page.getByLabel('Name').fill('Samir');
    await page.getByLabel('Phone').fill(NUMBER);
    await page.getByLabel('Language of').selectOption('fr');
    await button(page, 'Save').click();
    await page.getByRole('cell', { name: NUMBER }).waitFor();
    await button(page, 'Call list').click();
    const call = callTo(page, 'trucks-1');
    expect(await call.getByRole('link').getAttribute('href')).toBe('tel:+905327719283');
    await page.context().grantPermissions(['clipboard-read', 'clipboard-write']);
    await button(call, 'Copy').click();
    await call.getByText('Copied.').waitFor();
    expect(await page.evaluate('navigator.clipboard.readText()')).toMatch(/^trucks-1 :\nNouveau : 1 mars 08:00/);

    await settled(page, await report(sentEvent('slide', 9, 'route.closed', { links: ['highway'] })));
    const alert = page.getByRole('alert').getByText('A recall is not acknowledged.');
    await call.getByText('FAITES DEMI-TOUR').waitFor();
    expect(await button(page, 'Told trucks-1').count()).toBe(0);
    expect(await axeViolations(page)).toEqual([]);
    await fitsWidth(page, PHONE.width);
    await button(call, 'I told the earlier one').click();
    await call.getByText('Last told').waitFor();
    await alert.waitFor();
    expect(await page.locator('.call h2').first().innerText()).toContain('trucks-1');

    await button(page, 'Told trucks-1').click();
    await Promise.all([alert.waitFor({ state: 'detached' }), call.waitFor({ state: 'detached' })]);
    expect((await get('status')).alerts).toEqual([]);
    await button(page, 'Undo').click();
    await visit(page, 'Needs');
    await page.getByRole('link', { name: 'Open the call list' }).click();
    await call.getByText('FAITES DEMI-TOUR').waitFor();
  });

  it("prints a trip sheet in the driver's language, with uploaded contacts in their order", async () => {
    const scenario = readCase('vehicle-drills/three-villages/scenario.json');
    scenario.nodes.find(({ id }) => id === 'a').name = 'Camp 7 North';
    const { page, id, get } = await start('calls?view=contacts', undefined, { scenario });
    await button(page, 'Upload contacts').click();
    const csv = `place,vehicle,name,phone,language\n,trucks-1,سمير,${NUMBER},ar\nCamp 7 North,,Ayşe,0555 12 34,`;
    await page
      .getByLabel('File', { exact: true })
      .setInputFiles({ name: 'phones.csv', mimeType: 'text/csv', buffer: Buffer.from(csv) });
    await button(page, 'Upload').click();
    await page.getByText('2 contacts stored.').waitFor();

    const { trip } = (await get('plans/latest')).dispatches[0].manifests[0];
    tour = { operation: id, trip };
    await page.goto(`${address()}/#/waybills?${new URLSearchParams(tour).toString()}`);
    const sheet = page.getByRole('article');
    await sheet.getByRole('link', { name: "Driver's page for trucks-1" }).waitFor();
    expect([await sheet.getAttribute('lang'), await sheet.getAttribute('dir')]).toEqual(['ar', 'rtl']);
    expect(await leftToRight(sheet.locator('dd .sheet-contact'))).toBe(`${NUMBER} سمير`);
    expect(await leftToRight(sheet.locator('.stop b', { hasText: 'Camp' }))).toMatch(/^Camp 7 North \d$/);
    expect(await leftToRight(sheet.locator('.stop .phone'))).toBe('0555 12 34');
    expect(await leftToRight(sheet.locator('dd').nth(2))).toBe('00:00 UTC 2026 مارس 1');
    expect(await axeViolations(page)).toEqual([]);
    expect((await page.pdf()).toString('latin1').match(/\/Type \/Page\b/g)).toHaveLength(1);

    const titles = {
      fr: 'Feuille de route',
      es: 'Hoja de ruta',
      pt: 'Folha de rota',
      tr: 'Sefer föyü',
      en: 'Trip sheet',
    };
    for (const [language, title] of Object.entries(titles)) {
      await page.getByLabel('Language').selectOption(language);
      await sheet.getByRole('heading', { name: title }).waitFor();
      const text = await sheet.innerText();
      expect([text.includes('Translated by an AI model'), /[{}]|undefined/.test(text)]).toEqual([
        language !== 'en',
        false,
      ]);
    }
    await fitsWidth(page, PHONE.width);
  });

  // Last, since the first token closes the server to the other tests.
  it('shows a viewer names, but no number, tick or QR code', async () => {
    const admin = client(
      address(),
      bearer((await api().post('/api/tokens', { name: 'Root', role: 'admin' })).body.token),
    );
    const { token } = (await admin.post('/api/tokens', { name: 'Wall screen', role: 'viewer' })).body;
    const query = new URLSearchParams(tour).toString();
    const page = await open(`#/calls?${query}`, { viewport: PHONE });
    const showsNoNumber = async () => expect(await page.content()).not.toMatch(/771.?92|0555|tel:/);
    await page.getByLabel('Token').fill(token);
    await page.keyboard.press('Enter');
    await callTo(page, 'Camp 7 North').getByText('Ayşe').waitFor();
    await showsNoNumber();
    expect(await page.getByRole('button', { name: /^(Told|Tick)/ }).count()).toBe(0);
    await button(page, 'Contacts').click();
    expect(await rowsOf(page, 'Contacts')).toContain('Camp 7 North Place Ayşe');
    await showsNoNumber();
    await page.goto(`${address()}/#/waybills?${query}`);
    await page.getByRole('article').getByText('سمير').waitFor();
    await showsNoNumber();
    expect(await page.locator('.driver-code').count()).toBe(0);
  });
});
