import { createHash, randomUUID } from 'node:crypto';
import { expect, it } from '@jest/globals';
import type { Page } from 'playwright-core';
import { formatTime } from '#domain';
import { cableTo } from './support/cable.js';
import {
  axeViolations,
  button,
  dashboard,
  describeInBrowser,
  fitsWidth,
  LAN_HOST,
  PHONE,
  rowsOf,
  settled,
  submit,
} from './support/dashboard.js';
import { hillsFile } from './support/hills.js';
import { ask, bearer } from './support/http.js';
import { builtRoutes } from './support/routes.js';
import { client, eventually, query } from './support/services.js';
import { at, sentEvent, valleyFile } from './support/valley.js';

const HOUR_MS = 3_600_000;

describeInBrowser("the driver's page", () => {
  const site = dashboard({ LIFELINE_LOG_LEVEL: 'debug' });
  const secrets: string[] = [];
  let runs = 0;

  /** Starts an operation with no dashboard open, by default the valley, where d1 leaves at 08:00 with ten kits. */
  async function operation(scenario = valleyFile(), clock = 'events') {
    const id = `drivers ${++runs}/ü`;
    const api = site.api();
    const base = `/api/scenarios/${encodeURIComponent(id)}`;
    expect((await api.post(`/api/scenarios?clock=${clock}`, { ...scenario, id })).status).toBe(201);
    /** The plan, once it allows for all the news. */
    const plan = async () => {
      await eventually(async () => {
        const { version, pendingEvents, stale } = (await api.get(`${base}/status`)).body;
        return version && !pendingEvents && !stale;
      });
      return api.planWhere(id);
    };
    const send = async (hours, type, data?) => {
      expect((await api.post(`${base}/events`, sentEvent(randomUUID(), hours, type, data, id))).status).toBe(202);
      return plan();
    };
    const keyFor = async (vehicle = 'trucks-1') => {
      const { status, body } = await api.post(`${base}/driver-keys`, { fleet: 'trucks', vehicle });
      expect(status).toBe(201);
      secrets.push(body.key);
      return body;
    };
    const reports = async () =>
      (await api.get(`${base}/events`)).body.events.filter(({ source }) => source.startsWith('driver/'));
    const reported = (count) => eventually(async () => (await reports()).length >= count, `${count} reports`);
    const board = async (path) => {
      const page = await site.open(`#/${path}${path.includes('?') ? '&' : '?'}operation=${encodeURIComponent(id)}`);
      await settled(page, 1);
      return page;
    };
    await plan();
    return { id, base, plan, send, keyFor, reports, reported, board };
  }

  const phone = (key, address = site.address()) => site.open(`driver/#${key}`, { viewport: PHONE, address });
  const sees = (page: Page, text) => page.getByText(text).first().waitFor();
  const nextStop = (page: Page, name) => page.getByRole('heading', { name, exact: true }).waitFor();
  /** As when the driver takes the phone out again. */
  const wake = (page: Page) => page.evaluate(`document.dispatchEvent(new Event('visibilitychange'))`);
  async function tap(page: Page, ...names) {
    for (const name of names) await button(page, name).click();
  }
  async function post(key, ...reports) {
    const stamped = reports.map((report) => ({ id: randomUUID(), tappedAt: 0, ...report }));
    const answer = await client(site.address(), bearer(key)).post('/api/driver/reports', {
      sentAt: 0,
      reports: stamped,
    });
    return answer.body.results?.map(({ status }) => status) ?? answer.status;
  }
  const legsOf = async (key) => (await client(site.address(), bearer(key)).get('/api/driver/itinerary')).body.legs;
  const tripsIn = ({ dispatches }) => dispatches.map(({ link, status, load }) => `${link} ${status} ${load.kit}`);

  it('takes a short arrival offline, reopens, and sends it once, so that the shortfall is planned again', async () => {
    const run = await operation();
    const { key } = await run.keyFor();
    await run.send(12, 'clock.advanced');
    const cable = await cableTo(site.address());
    const first = await phone(key, new URL(cable.url).origin);
    await nextStop(first, 'town');
    await sees(first, '10 kit');
    await first.evaluate('navigator.serviceWorker.ready.then(() => true)');
    expect(cable.bytes()).toBeGreaterThan(5000);
    expect(cable.bytes()).toBeLessThan(150_000);
    expect(await axeViolations(first)).toEqual([]);

    cable.cut();
    await first.context().setOffline(true);
    await tap(first, 'Arrived');
    await first.getByRole('textbox', { name: 'Received: kit' }).fill('0');
    await tap(first, 'More (Of which damaged: kit)', 'Yes, send');
    await sees(first, 'Damaged cannot be more than received.');
    await first.getByRole('textbox', { name: 'Received: kit' }).fill('8');
    await tap(first, 'Yes, send');
    await sees(first, 'Waiting to be sent');

    // With the browser's own cache gone, only the service worker can answer.
    await (await first.context().newCDPSession(first)).send('Network.clearBrowserCache');
    await first.reload();
    await sees(first, 'No connection');
    await sees(first, 'Arrived · town');
    expect(await run.reports()).toEqual([]);

    // The first answer is lost on its way back.
    await first.route('**/reports', (route) => route.fetch().then(() => route.abort()), { times: 1 });
    cable.mend();
    await first.context().setOffline(false);
    await wake(first);
    await run.reported(1);
    await wake(first);
    await sees(first, 'All reports are sent');
    expect(await run.reports()).toMatchObject([
      { type: 'lifeline.dispatch.arrived', time: at(12), data: { received: { kit: 8 }, damaged: { kit: 1 } } },
    ]);
    const { dispatches, measures } = await run.plan();
    expect(dispatches).toMatchObject([
      { status: 'arrived', lost: { kit: 3 } },
      { status: 'planned', load: { kit: 3 } },
    ]);
    expect(measures.unmet).toBe(0);
  });

  it('reopens on plain HTTP, moves along a tour offline, and keeps the times of a phone whose clock is wrong', async () => {
    const now = Date.now();
    const scenario = hillsFile((file) => {
      file.time.start = formatTime(now + HOUR_MS);
      for (const [turn, demand] of file.demands.entries()) demand.due = formatTime(now + (3 + turn / 2) * HOUR_MS);
    });
    const run = await operation(scenario, 'wall');
    const { key } = await run.keyFor();
    const cable = await cableTo(site.address());
    const address = `http://${LAN_HOST}:${new URL(cable.url).port}`;
    const first = await phone(key, address);
    await nextStop(first, 'a');
    expect(await first.evaluate(`'serviceWorker' in navigator`)).toBe(false);
    await sees(first, '9 kit');

    cable.cut();
    const context = first.context();
    await first.close();
    // An empty battery has put the clock back by years.
    await context.addInitScript('const real = Date.now; Date.now = () => real() - 2e11;');
    const page = await context.newPage();
    await page.goto(`${address}/driver/#${key}`);
    const times = [Date.now()];
    await tap(page, 'Left', 'Yes, send');
    await sees(page, 'Left · depot');
    times.push(Date.now());
    await tap(page, 'Arrived', 'Yes, send');
    await nextStop(page, 'b');
    cable.mend();
    const reconnected = Date.now();
    await wake(page);
    await run.reported(2);
    const [left, arrived] = (await run.reports()).map(({ time }) => Date.parse(time));
    // Only the time that the request itself took is unknown to the gateway.
    const transit = Date.now() - reconnected;
    expect([left >= times[0], left <= times[1] + transit, arrived > left]).toEqual([true, true, true]);
    await run.plan();
    expect((await legsOf(key)).map(({ reported }) => reported).slice(0, 2)).toEqual(['arrived', null]);
  });

  it('has a recall acknowledged, in Arabic, and the vehicle reported back', async () => {
    const run = await operation(
      valleyFile((file) => ([file.nodes[0].name, file.nodes[1].name] = ['Gaziantep depot', 'جنديرس'])),
    );
    const { key } = await run.keyFor();
    await run.send(8.5, 'clock.advanced');
    const page = await phone(`${key}.ar`);
    await nextStop(page, 'جنديرس');
    expect(await page.locator('html').getAttribute('dir')).toBe('rtl');
    await fitsWidth(page, 320);
    await run.send(9, 'route.closed', { links: ['highway'] });
    const alerts = async () => (await site.api().get(`${run.base}/status`)).body.alerts.map(({ kind }) => kind);
    expect(await alerts()).toEqual(['recall-unacknowledged']);
    await wake(page);
    await sees(page, 'ارجع إلى Gaziantep depot');
    expect(await axeViolations(page)).toEqual([]);
    await tap(page, 'مفهوم، سأرجع');
    await eventually(async () => !(await alerts()).length, 'the alert to clear');
    await nextStop(page, 'Gaziantep depot');

    await page.getByRole('combobox').selectOption('English');
    await sees(page, 'made by an AI model');
    await run.send(11, 'clock.advanced');
    await tap(page, 'Arrived', 'Yes, send');
    await run.reported(2);
    const { dispatches, served } = await run.plan();
    expect(dispatches[0]).toMatchObject({ id: 'd1', status: 'recalled', arrive: at(12) });
    expect(dispatches.at(-1).link).toBe('airlift');
    expect(served).toHaveLength(1);
  });

  it('closes a blocked road for the plan and the dispatcher, and an undo leaves no trace', async () => {
    const run = await operation();
    const { key } = await run.keyFor();
    await run.send(9, 'clock.advanced');
    const [page, board] = [await phone(key), await run.board('drivers')];
    await tap(page, 'Road blocked');
    await button(page, 'Yes, send').dblclick();
    await sees(board, 'Road blocked: depot → town');
    expect(tripsIn(await run.plan())).toEqual(['highway delayed 10', 'airlift planned 10']);

    await run.send(9.5, 'clock.advanced');
    await tap(page, 'Undo: it was a mistake');
    await run.reported(2);
    expect((await run.plan()).dispatches).toMatchObject([{ id: 'd1', status: 'released', arrive: at(12) }]);
    await board.getByText('Road blocked').waitFor({ state: 'detached' });

    await tap(page, 'Road blocked', 'Yes, send');
    await run.reported(3);
    await settled(board, (await run.plan()).version);
    await button(board, 'Confirm the closure').click();
    await submit(board, { 'Vehicles on this road': 'Turn back' });
    await run.plan();
    await wake(page);
    await sees(page, 'Turn back to depot');
    expect(await button(page, 'Undo: it was a mistake').count()).toBe(0);
  });

  it('holds a late vehicle at a blocked road, although the plan took it to have arrived', async () => {
    const run = await operation();
    const { key } = await run.keyFor();
    await run.send(13, 'clock.advanced');
    expect(await post(key, { kind: 'blocked', dispatch: 'd1' })).toEqual([202]);
    expect(tripsIn(await run.plan())).toEqual(['highway delayed 10', 'airlift planned 10']);
  });

  it('keeps the reports of two trucks that left together apart', async () => {
    const run = await operation(valleyFile((file) => (file.demands[0].quantity = 20)));
    const [late, punctual] = [await run.keyFor(), await run.keyFor('trucks-2')];
    await run.send(12, 'clock.advanced');
    expect(await post(late.key, { kind: 'delayed', dispatch: 'd1', minutes: 120 })).toEqual([202]);
    await run.plan();
    expect(await legsOf(punctual.key)).toMatchObject([{ dispatch: 'd1', arrive: at(12), reported: null }]);
    expect(await legsOf(late.key)).toMatchObject([{ dispatch: 'd1', arrive: at(14), reported: 'left' }]);
    await run.send(14, 'clock.advanced');
    expect(await post(late.key, { kind: 'arrived', dispatch: 'd1', received: { kit: 10 } })).toEqual([202]);
    await run.plan();
    const reported = async ({ key }) => (await legsOf(key))[0].reported;
    expect([await reported(late), await reported(punctual)]).toEqual(['arrived', null]);
  });

  it('takes a blocked road and its undoing from one queue without a change to a tour', async () => {
    const run = await operation(hillsFile());
    const { key } = await run.keyFor();
    const before = await run.send(1, 'clock.advanced');
    const blocked = { id: 'blocked-1', kind: 'blocked', dispatch: before.dispatches[0].id };
    expect(await post(key, blocked, { kind: 'unblocked', report: blocked.id, mistake: true })).toEqual([202, 202]);
    expect((await run.reports())[0].data.links).toEqual(['depot-a', 'a-depot']);
    expect((await run.plan()).dispatches).toEqual(before.dispatches);
  });

  it("gives a report that waited the exercise's time at its tap, and never moves that clock", async () => {
    const run = await operation();
    const { key } = await run.keyFor();
    await run.send(8.5, 'clock.advanced');
    const { now, serverTime } = (await client(site.address(), bearer(key)).get('/api/driver/itinerary')).body;
    await run.send(11, 'demand.updated', { id: 'kits', quantity: 11 });
    const waited = { kind: 'left', dispatch: 'd1', lastContact: { phoneTime: 0, serverTime, now } };
    const delay = { kind: 'delayed', dispatch: 'd1', expected: at(12), minutes: 240 };
    expect(await post(key, waited, delay)).toEqual([202, 202]);
    expect(await run.reports()).toMatchObject([{ time: at(8.5) }, { time: at(11), data: { arrive: at(16) } }]);
    expect((await site.api().get(`${run.base}/status`)).body.now).toBe(at(11));
  });

  it("refuses one driver's key for another vehicle, and shows a refused report to driver and dispatcher", async () => {
    const run = await operation();
    const [own, other] = [await run.keyFor(), await run.keyFor('trucks-2')];
    await run.send(1, 'route.closed', { links: ['airlift'] });
    const closure = (await site.api().get(`${run.base}/events`)).body.events[0].id;
    const kinds = ['left', 'arrived', 'delayed', 'blocked'].map((kind) => ({ kind, dispatch: 'd1' }));
    const lift = { kind: 'unblocked', report: closure, mistake: true };
    const recall = { kind: 'acknowledged', dispatch: 'd1', recall: 'none' };
    expect(await post(other.key, ...kinds, recall, lift)).toEqual([403, 403, 403, 403, 403, 422]);
    expect(await legsOf(other.key)).toEqual([]);

    // While the first phone is offline, its trip goes to the other truck.
    const page = await phone(own.key);
    await nextStop(page, 'town');
    await page.context().setOffline(true);
    await tap(page, 'Left', 'Yes, send');
    const { dispatches } = await run.send(2, 'fleet.changed', {
      fleet: 'trucks',
      vehicle: 'trucks-1',
      available: false,
    });
    expect(dispatches).toMatchObject([{ id: 'd1', manifests: [{ vehicle: 'trucks-2' }] }]);
    await page.context().setOffline(false);
    await sees(page, 'The plan does not give this trip to your vehicle.');
    await page.reload();
    await sees(page, 'Left · depot');
    expect(await run.reports()).toEqual([]);
    await sees(await run.board('drivers'), 'A report from the driver of trucks-1 was refused.');
    await tap(page, 'I have told the dispatcher');
    await sees(page, 'All reports are sent');
  });

  it('prints a new key on each sheet, keeps the earlier one working, and revokes it in the page', async () => {
    const run = await operation();
    const board = await run.board('waybills?dispatch=d1');
    const printed = async () => {
      const address = new URL(String(await board.getByRole('link', { name: "Driver's page" }).getAttribute('href')));
      secrets.push(address.hash.slice(1).split('.')[0]);
      expect(address.pathname + address.search).toBe('/driver/');
      return address.hash.slice(1);
    };
    const first = await printed();
    await sees(board, 'No phone can open these QR codes');
    await board.reload();
    const second = await printed();
    expect(second).not.toBe(first);
    const page = await phone(first);
    await nextStop(page, 'town');
    await page.context().setOffline(true);
    await tap(page, 'Left', 'Yes, send');

    await board.getByRole('navigation').getByRole('link', { name: 'Drivers' }).click();
    await button(board, 'Keys').click();
    await button(board, 'Revoke').last().click();
    await eventually(
      async () => (await rowsOf(board, 'Keys')).map((row) => row.split(' ')[0]).join() === 'Valid,Revoked',
    );
    await page.context().setOffline(false);
    await sees(page, 'This report was not accepted');
    expect(await page.getByRole('heading', { name: 'town' }).count()).toBe(0);

    // The new sheet's code sends what the old one could not.
    await page.goto(`${site.address()}/driver/#${second}`);
    await sees(page, 'All reports are sent');
    expect(await run.reports()).toMatchObject([{ type: 'lifeline.dispatch.departed', author: 'Driver of trucks-1' }]);
  });

  it('ends a key when it expires, and when its operation is ended or deleted', async () => {
    const run = await operation();
    const [expiring, { key }] = [await run.keyFor(), await run.keyFor()];
    await query(site.databaseUrl(), 'UPDATE driver_keys SET expires_at = now() WHERE id = $1', [expiring.id]);
    expect([await post(expiring.key), await post(key)]).toEqual([401, []]);
    const unknown = await site.api().post(`${run.base}/driver-keys`, { fleet: 'trucks', vehicle: 'truck-1' });
    expect([unknown.status, unknown.body.detail]).toEqual([422, expect.stringContaining('trucks-1')]);
    expect((await site.api().post(`${run.base}/end`, {})).status).toBeLessThan(300);
    expect(await post(key)).toBe(410);
    expect((await site.api().delete(`${run.base}?confirm=${encodeURIComponent(run.id)}`)).status).toBeLessThan(300);
    expect(await post(key)).toBe(401);
  });

  // This one comes last, since its token shuts the others out.
  it('opens no other route, with or without tokens, and leaves its key in no log or table', async () => {
    const run = await operation();
    const { key } = await run.keyFor();
    const routes = (await builtRoutes()).filter(({ role }) => role !== 'anyone');
    const opened = async () => {
      const answers = routes.map(({ method, path }) =>
        ask(site.address() + path.replace(/:\w+/g, 'none'), { method, headers: bearer(key) }),
      );
      const statuses = (await Promise.all(answers)).map(({ status }) => status);
      return routes.flatMap(({ name }, turn) => (statuses[turn] === 401 ? [] : [name])).sort();
    };
    const own = ['GET /api/driver/itinerary', 'POST /api/driver/reports'];
    expect(await opened()).toEqual(own);
    expect((await site.api().get('/api/driver/itinerary')).status).toBe(401);

    const admin = (await site.api().post('/api/tokens', { name: 'Admin', role: 'admin' })).body.token;
    const viewer = (await client(site.address(), bearer(admin)).post('/api/tokens', { name: 'Viewer', role: 'viewer' }))
      .body;
    expect(await opened()).toEqual(own);
    expect(await post(key, { kind: 'left', dispatch: 'd1' })).toEqual([202]);
    const asViewer = client(site.address(), bearer(viewer.token));
    expect((await asViewer.post(`${run.base}/driver-keys`, { fleet: 'trucks', vehicle: 'trucks-1' })).status).toBe(403);

    const echo = await ask(`${site.address()}/driver/${key}`);
    await eventually(() => site.log().includes('GET /driver/[token] 404'));
    const stored = JSON.stringify(
      await query(site.databaseUrl(), 'SELECT k::text FROM driver_keys k UNION SELECT e::text FROM events e'),
    );
    expect(stored).toContain(createHash('sha256').update(key).digest('hex'));
    const seen = [echo.text, stored, site.log()].join();
    expect(secrets.filter((secret) => seen.includes(secret.slice(4)))).toEqual([]);
    expect(site.log()).not.toContain('"level":"error"');
  });
});
