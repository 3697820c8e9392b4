import { expect, it } from '@jest/globals';
import {
  axeViolations,
  button,
  dashboard,
  describeInBrowser,
  fill,
  placeOnMap,
  rowsOf,
  settled,
  submit,
  tabTo,
  visit,
} from './support/dashboard.js';
import { eventually } from './support/services.js';
import { at, sentEvent } from './support/valley.js';

describeInBrowser('what a dispatcher does on the dashboard', () => {
  const { start } = dashboard();

  const stepTo = async (page, ...times) => {
    for (const time of times) {
      await button(page, 'Step').click();
      await page.locator('.clock').getByText(time).waitFor();
      await settled(page, 1);
    }
  };

  it('closes a road by clicking it, reads the new version and its diff, and reopens it', async () => {
    const { page, get } = await start('map');
    const [depot, town] = [await placeOnMap(page, 'depot'), await placeOnMap(page, 'town')];
    // The links are drawn a moment after the markers.
    await eventually(async () => {
      await page.mouse.click((depot.x + town.x) / 2, depot.y);
      return page.url().includes('link=highway');
    }, 'the highway to be drawn');
    await button(page, 'Close this link').click();
    await submit(page);
    expect((await get('events')).events).toMatchObject([
      { type: 'lifeline.route.closed', author: 'Duty officer', time: at(0), data: { links: ['highway'] } },
    ]);
    const map = page.url();

    await page.getByRole('link', { name: 'See what changed' }).click();
    const version = await page.getByRole('region', { name: 'Version 2' }).innerText();
    expect(version).toMatch(/depot → town \(road\) closed\s+Reported by Duty officer/);
    expect(version).toMatch(/Cost in EUR\s+2,000 \+1,900/);
    expect(await rowsOf(page, 'Changes')).toEqual([
      expect.stringMatching(/^Cancelled .* 1 × truck 10 kit$/),
      expect.stringMatching(/^Added .* 2 × helicopter 10 kit$/),
    ]);

    await page.goto(map);
    await button(page, 'Reopen').click();
    await submit(page);
    expect((await get('plans/latest')).measures.cost).toBe(100);
  });

  it('settles a misspelt closure with a click, under a result that covers nothing', async () => {
    const { page, get, report } = await start('dispatch');
    await report(sentEvent('typo', 0, 'route.closed', { via: 'rivr bridge' }));
    await page.getByRole('link', { name: 'Settle it' }).click();
    await page.getByText('the nearest known is "river-bridge"').waitFor();
    expect(await axeViolations(page)).toEqual([]);
    await button(page, 'Close 1 link').click();
    await submit(page);
    await page.getByText('No news is in doubt.').waitFor();
    expect((await get('state')).closures).toMatchObject([{ links: ['highway'], event: { author: 'Duty officer' } }]);
    const [main, result] = await Promise.all(['main', '.receipt'].map((part) => page.locator(part).boundingBox()));
    expect(result.y).toBeGreaterThanOrEqual(main.y + main.height);
  });

  it('closes an area by drawing it', async () => {
    const { page, get } = await start('map');
    const { x, y } = await placeOnMap(page, 'town');
    await button(page, 'Close an area').click();
    await page.mouse.click(x - 200, y - 90);
    await page.mouse.click(x - 80, y - 90);
    await page.mouse.click(x - 140, y + 120);
    await button(page, 'Finish the area').click();
    await page.getByText('It touches 2 links').waitFor();
    await submit(page, { Modes: 'road' });
    expect((await get('state')).closures).toMatchObject([{ links: ['highway'], area: { type: 'Polygon' } }]);

    const slider = page.getByRole('slider');
    await page.getByRole('button', { name: 'town, 0% of need met' }).waitFor();
    await slider.press('End');
    await page.getByRole('button', { name: 'town, 100% of need met' }).waitFor();
  });

  it('pins a dispatch by keyboard alone, sees it survive a re-plan, and is told when it cannot run', async () => {
    const { page, report, get } = await start('versions');
    const press = async (target) => {
      await tabTo(page, target);
      await page.keyboard.press('Enter');
    };
    await press(page.getByRole('link', { name: 'Dispatch', exact: true }));
    await press(button(page, 'Pin d1'));
    await page.keyboard.type('Duty officer\n');
    await settled(page, 2);
    expect(await button(page, 'Unpin d1').evaluate((element) => element.matches(':focus'))).toBe(true);

    // Left to itself, the planner would now fly.
    await settled(
      page,
      await report(sentEvent('cheap', 1, 'route.changed', { links: ['airlift'], costPerVehicle: 1 })),
    );
    expect(await rowsOf(page, 'Dispatches')).toEqual([expect.stringMatching(/1 × truck 10 kit .* d1 Pinned/)]);

    await report(sentEvent('bridge', 2, 'route.closed', { via: 'river-bridge' }));
    await page.getByRole('alert').getByText('1 pinned dispatch cannot run as ordered').waitFor();
    await press(button(page, 'Lift the pin'));
    await page.getByRole('alert').getByText('cannot run as ordered').waitFor({ state: 'detached' });
    expect((await get('plans/latest')).flags).toEqual([]);
  });

  it('shows a closure at once on the wall clock, which cannot be played', async () => {
    const { page, report } = await start(
      'network?view=links',
      (valley) => (valley.time.start = new Date().toISOString()),
      { clock: 'wall' },
    );
    expect(await button(page, 'Play').count()).toBe(0);
    const closure = sentEvent('bridge', 0, 'route.closed', { via: 'river-bridge' });
    await settled(page, await report({ ...closure, time: new Date().toISOString() }));
    expect(await rowsOf(page, 'Links')).toEqual([
      expect.stringMatching(/helicopter.* Open/),
      expect.stringMatching(/road.* Closed/),
    ]);
  });

  it('rejects a dispatch and adds one', async () => {
    const { page } = await start('dispatch');
    await button(page, 'Open d1').click();
    await button(page, 'Reject').click();
    await submit(page, { 'Keep this fleet off the link until (UTC)': '2026-03-02T00:00' });
    expect(await rowsOf(page, 'Dispatches')).toEqual([expect.stringContaining('2 × helicopter')]);
    await button(page, 'Add a dispatch').click();
    await submit(page, { Fleet: 'depot: helicopters', Leaves: '1 Mar 10:00', kit: 4 });
    expect(await rowsOf(page, 'Dispatches')).toContainEqual(expect.stringMatching(/1 × helicopter 4 kit .*Pinned/));
    await button(page, 'Orders (2)').click();
    expect(await rowsOf(page, 'Orders')).toEqual([
      expect.stringMatching(/^Rejected d1/),
      expect.stringMatching(/^Added/),
    ]);
  });

  it('releases only what is confirmed in approval mode, and takes reports from the road', async () => {
    const { page, get } = await start(
      'dispatch',
      (valley) => (valley.demands[0].due = valley.demands[0].earliest = at(4)),
    );
    const statusOf = async (id) => (await get('plans/latest')).dispatches.find((dispatch) => dispatch.id === id);
    await button(page, 'Approval mode: off').click();
    await submit(page);
    await page.getByRole('alert').getByText('will not leave unless confirmed').waitFor();
    await button(page, 'Confirm d1').click();
    await button(page, 'Withdraw d1').waitFor();
    await settled(page, 3);
    await stepTo(page, '1 Mar 02:00');
    await button(page, 'Under way (1)').click();

    const tell = async (kind, entries?) => {
      await button(page, 'Open d1').click();
      await button(page, `Report ${kind}`).click();
      await submit(page, entries);
      return statusOf('d1');
    };
    expect(await tell('departed', { kit: 9 })).toMatchObject({ load: { kit: 9 } });
    expect(await tell('delayed', { 'Now expected (UTC)': '2026-03-01T08:00' })).toMatchObject({ arrive: at(8) });
    expect(await tell('lost', { 'What is lost': 'Only some cargo', kit: 2 })).toMatchObject({ lost: { kit: 2 } });
    expect(await tell('arrived')).toMatchObject({ status: 'arrived' });
  });

  it("changes and adds to the network, with times in the scenario's zone and mistakes by their field", async () => {
    const { page, get } = await start('network', (valley) => (valley.timeZone = 'Asia/Kathmandu'));
    const report = async (title, entries) => {
      await button(page, 'Report').click();
      await button(page.getByRole('dialog'), title).click();
      await submit(page, entries);
    };
    await button(page, 'Report').click();
    await button(page, 'Add a place').click();
    await fill(page, { Name: 'Camp', Latitude: 380, Longitude: 37 });
    await page.keyboard.press('Enter');
    expect(await page.locator('.field:has([aria-invalid=true]) small').innerText()).toMatch(/^Latitude: .*90/);
    await submit(page, { Latitude: 38.5 });
    await report('Add a link', { From: 'depot', To: 'Camp', 'Hours one way': 2, 'Cost per vehicle in EUR': 30 });
    await report('Add a need', { Place: 'Camp', Quantity: 3, 'Due (Kathmandu time)': '2026-03-01T17:45' });
    await report('Add a fleet', { Base: 'depot', 'Vehicle type': 'truck', Vehicles: 1 });
    await report('Change a fleet', { Fleet: 'depot: trucks', 'Vehicles in service': 0 });
    await report('Change a need', { Need: 'town: kit, due 1 Mar 17:45', Quantity: 8 });
    await report('Change stock', { Place: 'depot', 'What happened': 'It was counted', 'Load units there now': 40 });
    await report("Change a place's capacity", { Place: 'town', 'Load units it can store': 5 });
    await report('Change a link', { Link: 'depot → town (road)', 'Cost per vehicle in EUR': 200 });
    await report('Close the area around a place', { Place: 'town', 'Radius in km': 10, Modes: 'helicopter' });

    const state = await get('state');
    expect(state.scenario.demands).toMatchObject([
      { quantity: 8, due: at(12) },
      { node: 'Camp', quantity: 3 },
    ]);
    expect(Date.parse(state.scenario.demands[1].due)).toBe(Date.parse(at(12)));
    expect(state.stock).toMatchObject([{ node: 'depot', quantity: 40 }]);
    expect(state.nodes).toMatchObject([{ id: 'town', storage: 5 }]);
    expect(state.closures).toMatchObject([{ links: ['airlift'] }]);
    const { measures, dispatches } = await get('plans/latest');
    expect(measures).toMatchObject({ cost: 230, lateness: 0 });
    expect(dispatches.map(({ fleet }) => fleet)).toEqual(['depot-truck', 'depot-truck']);
  });

  it('evens out a shortage with fairness, and reads its price', async () => {
    const { page } = await start('shortages', (valley) => {
      valley.nodes.push({ id: 'far', lat: 39, lon: 39 });
      valley.links.push({ id: 'track', from: 'depot', to: 'far', mode: 'road', hours: 8, costPerVehicle: 500 });
      valley.demands.push({ id: 'far-kits', node: 'far', item: 'kit', quantity: 10, due: at(12) });
      valley.supplies[0].quantity = 10;
    });
    const fairness = page.getByRole('region', { name: 'Fairness' });
    expect(await fairness.innerText()).toContain('far is served worst, with 0%');
    await button(page, 'Set fairness').click();
    await submit(page, { 'Fairness in %': 100 });
    await fairness.getByText('Cost +500 EUR').waitFor();
    await visit(page, 'Needs');
    expect((await rowsOf(page, 'Places')).sort()).toEqual(['far 50% 50%', 'town 50% 50%']);
  });
});
