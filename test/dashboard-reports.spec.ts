import { expect, it } from '@jest/globals';
import {
  axeViolations,
  button,
  dashboard,
  describeInBrowser,
  fill,
  rowsOf,
  settled,
  submit,
  visit,
} from './support/dashboard.js';
import { trucksOnly } from './support/relay.js';
import { at, readCase, sentEvent } from './support/valley.js';

/** Three of four trucks leave at 08:00 with ten kits each, and are due at 12:00. */
function convoy(scenario) {
  trucksOnly(scenario)[0].count = 4;
  [scenario.demands[0].quantity, scenario.supplies[0].quantity] = [30, 100];
}

async function act(page, opened, action) {
  await button(page, `Open ${opened}`).click();
  await button(page.getByRole('dialog'), action).click();
}

describeInBrowser('reports, receipts and edits on the dashboard', () => {
  const { start } = dashboard();

  it('edits a dispatch, reports one truck late, takes a short receipt, and shows the stock', async () => {
    const { page, get, report } = await start('dispatch', convoy);
    await act(page, 'd1', 'Edit');
    await fill(page, { kit: 0 });
    await button(page, 'Save the change').click();
    await page.getByRole('alert').getByText('It cannot leave empty').waitFor();
    await submit(page, { kit: 50 });
    await page
      .getByRole('status')
      .getByText(/cannot run as ordered: .*trucks/)
      .waitFor();
    await button(page, 'Lift the pin').click();
    await button(page, 'Orders (0)').waitFor();
    const [{ id }] = (await get('plans/latest')).dispatches;
    await act(page, id, 'Edit');
    await submit(page, { Leaves: '1 Mar 06:00', kit: 30 });
    expect((await get('plans/latest')).dispatches).toMatchObject([{ id, depart: at(6), vehicles: 3, pinned: true }]);

    await settled(page, await report(sentEvent('nine', 9, 'clock.advanced')));
    await button(page, 'Under way (1)').click();
    await act(page, id, 'Report delayed');
    await submit(page, { Vehicle: 'trucks-2', 'Now expected (UTC)': '2026-03-01T14:00' });
    await act(page, id, 'Enter a receipt');
    expect(await page.getByRole('dialog').innerText()).toContain('20 expected from trucks-1, trucks-3');
    expect(await axeViolations(page)).toEqual([]);
    await fill(page, { 'kit received': 2, 'kit damaged': 3 });
    await button(page, 'Enter the receipt').click();
    await page.getByRole('alert').getByText('more than the 2 received').waitFor();
    await submit(page, { 'kit received': 18, 'kit damaged': 1 });
    expect(await rowsOf(page, 'Dispatches')).toEqual([expect.stringMatching(/1 × truck 10 kit 1 Mar 14:00 .*Held up/)]);
    await button(page, 'Done (1)').click();
    expect(await rowsOf(page, 'Dispatches')).toEqual([expect.stringContaining('Missing 2 kit Damaged 1 kit')]);
    await button(page, `Open ${id}`).click();
    expect(await rowsOf(page, 'Receipt')).toEqual(['kit 20 18 1 2 0']);
    await page.keyboard.press('Escape');

    expect((await get('state')).inventory).toEqual([
      { node: 'depot', unit: 'kit', onHand: 70, committed: 3, incoming: 0 },
      { node: 'town', unit: 'kit', onHand: 17, committed: 17, incoming: 13, nextArrival: at(14) },
    ]);
    await visit(page, 'Network');
    await page.getByRole('button', { name: /^Stock/ }).click();
    expect(await rowsOf(page, 'Stock')).toEqual([
      'depot kit 70 3 67 0 Change',
      'town kit 17 17 0 13 1 Mar 14:00 Change',
    ]);
  });

  it('edits what a round leaves at a stop, and takes the receipt of that stop', async () => {
    const scenario = readCase('vehicle-drills/three-villages/scenario.json');
    scenario.demands.forEach((demand, turn) => Object.assign(demand, { quantity: 2 + turn, due: at(2 + turn / 2) }));
    const { page, get, report } = await start('dispatch', undefined, { scenario });
    const [{ manifests }] = (await get('plans/latest')).dispatches;
    const loads = async () => (await get('plans/latest')).dispatches.slice(0, 3).map(({ load }) => load.kit);
    await act(page, manifests[0].trip, 'Edit');
    await fill(page, { 'kit for b': 9 });
    await button(page, 'Save the change').click();
    await page.getByRole('alert').getByText('It would leave depot with 15 t, and carries 10 t').waitFor();
    await submit(page, { 'kit for b': 4 });
    expect(await loads()).toEqual([10, 8, 4]);

    await settled(page, await report(sentEvent('later', 2.25, 'clock.advanced')));
    await button(page, 'Under way (1)').click();
    await act(page, manifests[0].trip, 'Enter a receipt at a');
    await submit(page, { 'kit received': 1 });
    expect((await get('plans/latest')).dispatches[0]).toMatchObject({
      arrive: at(2),
      receipt: { missing: { kit: 1 } },
    });
    expect(await loads()).toEqual([10, 8, 4]);
    await button(page, `Open ${manifests[0].trip}`).click();
    await button(page, 'Correct the receipt at a').waitFor();
  });
});
