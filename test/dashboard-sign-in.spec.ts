import { beforeAll, expect, it } from '@jest/globals';
import { axeViolations, button, dashboard, describeInBrowser, PHONE, settled, visit } from './support/dashboard.js';
import { bearer } from './support/http.js';
import { client } from './support/services.js';
import { valleyFile } from './support/valley.js';

describeInBrowser('the sign-in', () => {
  const { open, api, address } = dashboard();
  const DISPATCH = '#/dispatch?operation=valley';
  let admin, dispatcher, viewer, feed;

  beforeAll(async () => {
    await api().post('/api/scenarios?clock=events', valleyFile());
    admin = client(address(), bearer((await api().post('/api/tokens', { name: 'Root', role: 'admin' })).body.token));
    const make = async ([role, name]) => (await admin.post('/api/tokens', { name, role })).body;
    const holders = { dispatcher: 'Ayşe Demir', viewer: 'Wall screen', feed: 'Roads' };
    [dispatcher, viewer, feed] = await Promise.all(Object.entries(holders).map(make));
  });

  async function signIn(page, token) {
    await page.getByLabel('Token').fill(token);
    await page.keyboard.press('Enter');
  }
  const asked = (page) => page.getByRole('heading', { name: 'Sign in' }).waitFor();

  it("takes a dispatcher to the view they came for, signs their orders, and keeps the token from the page's reach", async () => {
    const page = await open(DISPATCH);
    const addresses: string[] = [];
    page.on('request', (request) => addresses.push(request.url()));
    for (const [token, reason] of [
      ['lfl_wrong', 'unknown or has been revoked'],
      ['ğ ü', 'not a token'],
      [feed.token, 'yours is feed'],
    ]) {
      await signIn(page, token);
      await page.getByRole('alert').getByText(reason).waitFor();
    }
    expect(await axeViolations(page)).toEqual([]);

    await signIn(page, ` ${dispatcher.token} `);
    await settled(page, 1);
    await page.reload();
    await button(page, 'Pin d1').click();
    await settled(page, 2);
    const { body: history } = await admin.get('/api/scenarios/valley/plans');
    expect(history.at(-1).events).toMatchObject([{ type: 'lifeline.dispatch.pinned', author: 'Ayşe Demir' }]);
    expect(await axeViolations(page)).toEqual([]);
    const inReach = await page.evaluate('JSON.stringify([document.cookie, localStorage, sessionStorage, location])');
    expect([inReach, await page.content(), ...addresses].join()).not.toContain('lfl_');

    await button(page, 'Sign out').click();
    await asked(page);
    await page.reload();
    await asked(page);
  });

  it('offers a viewer no action, and takes the plan off the screen when their token is revoked', async () => {
    const page = await open(DISPATCH, { viewport: PHONE });
    await signIn(page, viewer.token);
    await settled(page, 1);
    await button(page, 'Open d1').waitFor();
    const actions = page.getByRole('button', { name: /^(Report|Play|Step|Pin|Unpin|Add|Change|Close an|Set|Lift)/ });
    expect(await actions.allInnerTexts()).toEqual([]);
    for (const name of ['Needs', 'Network']) {
      await visit(page, name);
      await page.getByRole('heading', { name, level: 1 }).waitFor();
      expect(await actions.allInnerTexts()).toEqual([]);
    }
    expect(await axeViolations(page)).toEqual([]);
    await admin.delete(`/api/tokens/${viewer.id}`);
    await asked(page);
    expect(await page.content()).not.toContain('highway');
  });
});
