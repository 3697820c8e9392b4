import { gunzipSync } from 'node:zlib';
import * as XLSX from '@e965/xlsx';
import { afterAll, beforeAll, describe, expect, it } from '@jest/globals';
import { Store } from '#store';
import { bearer } from './support/http.js';
import { builtRoutes } from './support/routes.js';
import { client, eventually, freshDatabase, launch, query } from './support/services.js';
import { at, sentEvent, valleyFile } from './support/valley.js';

let server, database, store: Store;
const tokens = { admin: '', viewer: '' };
const as = (role) => client(() => server.address, bearer(tokens[role]));
const serve = () =>
  launch(['bin/lifeline', 'serve'], {
    DATABASE_URL: database,
    LIFELINE_LOG_LEVEL: 'debug',
    LIFELINE_SIMULATOR_NICENESS: '0',
  });
const send = (path, init = {}, role = 'admin') =>
  fetch(server.address + path, { ...init, headers: { ...bearer(tokens[role]), ...init.headers } });
const bytesOf = async (response) => Buffer.from(await response.arrayBuffer());

beforeAll(async () => {
  database = await freshDatabase();
  server = await serve();
  tokens.admin = (await client(server.address).post('/api/tokens', { name: 'Amina', role: 'admin' })).body.token;
  tokens.viewer = (await as('admin').post('/api/tokens', { name: 'Wall', role: 'viewer' })).body.token;
  store = await Store.open(database);
});
afterAll(() => Promise.all([server.stop(), store.close()]));

/** The valley, where two trucks leave at 08:00. */
async function start(id) {
  const api = as('admin');
  const base = `/api/scenarios/${id}`;
  const scenario = valleyFile(({ demands, nodes }) => {
    demands[0].quantity = 20;
    nodes[1].name = 'Nurdağı';
  });
  expect((await api.post('/api/scenarios?clock=events', { ...scenario, id })).status).toBe(201);
  await api.planWhere(id);
  const get = async (rest) => (await send(`${base}/${rest}`)).json();
  const calls = async () => (await get('calls')).calls;
  return {
    base,
    get,
    calls,
    report: async (name, hours, type, data?) => {
      expect((await api.post(`${base}/events`, sentEvent(name, hours, type, data, id))).status).toBe(202);
      await eventually(async () => {
        const { stale, pendingEvents } = await get('status');
        return !stale && !pendingEvents;
      });
    },
    tick: async (...ticks) => expect((await api.post(`${base}/calls`, { ticks })).status).toBe(204),
    callTo: async (name) => (await calls()).find((call) => call.name === name),
    alert: async () => (await get('status')).alerts.find(({ kind }) => kind === 'recall-unacknowledged')?.message,
    async upload(body, type = 'text/csv') {
      const response = await send(`${base}/contacts`, { method: 'POST', body, headers: { 'content-type': type } });
      return response.json();
    },
  };
}

const TRUCK_1 = { fleet: 'trucks', vehicle: 'trucks-1' };
const TRUCK_2 = { fleet: 'trucks', vehicle: 'trucks-2' };
const HIGHWAY = { links: ['highway'] };

describe('a recall', () => {
  it('raises an alert that outlasts a restart and the planned return, until each vehicle has acknowledged', async () => {
    const { report, alert, tick, callTo, calls } = await start('recall');
    const metrics = async () => (await send('/metrics')).text();
    const older = await callTo('trucks-1');
    await report('slide', 9, 'route.closed', HIGHWAY);
    await tick(older.tick);
    await server.stop();
    server = await serve();
    await report('evening', 20, 'clock.advanced');
    expect(await alert()).toBe('trucks-1, trucks-2 must turn back, and may not know it.');
    expect(await metrics()).toContain('lifeline_alerts{kind="recall-unacknowledged"} 1');
    const [first, second] = await calls();
    expect([first, second]).toMatchObject([
      { party: TRUCK_1, reason: 'recall', urgency: 'at-once', lastTold: { by: 'Amina' } },
      { party: TRUCK_2, reason: 'recall' },
    ]);

    await tick(first.tick);
    expect(await alert()).toMatch(/^trucks-2 must/);
    const [{ id }] = await store.calls.openRecalls('recall', TRUCK_2);
    const telling = { by: 'the driver', now: Date.parse(at(20)) };
    expect(await store.calls.acknowledgeRecall('recall', TRUCK_1, id, telling)).toBe(false);
    expect(await store.calls.acknowledgeRecall('recall', TRUCK_2, id, telling)).toBe(true);
    expect([await alert(), await callTo('trucks-1'), await callTo('trucks-2')]).toEqual([
      undefined,
      undefined,
      undefined,
    ]);
    expect(await metrics()).not.toContain('recall-unacknowledged');

    await tick({ party: TRUCK_1, told: first.tick.withdrawn, withdrawn: first.tick.told });
    expect([await alert(), (await callTo('trucks-1')).message]).toEqual([
      expect.stringMatching(/^trucks-1 must/),
      first.message,
    ]);
  });

  it('ends with its cause, and then only the driver who has heard of it is told to go on', async () => {
    const { report, alert, tick, calls, callTo } = await start('lifted');
    await tick(...(await calls()).map((call) => call.tick));
    await report('slide', 9, 'route.closed', { ...HIGHWAY, from: at(11) });
    const [{ id }] = await store.calls.openRecalls('lifted', TRUCK_1);
    await report('rumour', 9.5, 'route.reopened', { closure: 'slide' });
    expect([await alert(), await calls()]).toEqual([undefined, []]);
    // A phone without a connection sends its answer late.
    await store.calls.acknowledgeRecall('lifted', TRUCK_1, id, { now: Date.parse(at(9.5)) });
    expect(await calls()).toMatchObject([{ urgency: 'at-once', message: expect.stringContaining('GO ON to Nurdağı') }]);
    await tick((await callTo('trucks-1')).tick);
    await report('fallen', 9.75, 'route.closed', HIGHWAY);
    expect(await alert()).toMatch(/^trucks-1, trucks-2 must/);
  });

  it('is acknowledged by a report that the vehicle has turned back', async () => {
    const { report, alert } = await start('turned');
    await report('slide', 9, 'route.closed', HIGHWAY);
    await report('radio', 9.25, 'dispatch.delayed', { dispatch: 'd1', vehicle: 'trucks-2', turnedBack: true });
    expect(await alert()).toMatch(/^trucks-1 must/);
    await report('again', 9.5, 'dispatch.delayed', { dispatch: 'd1', vehicle: 'trucks-1', turnedBack: true });
    expect(await alert()).toBeUndefined();
  });
});

describe('contacts', () => {
  const NUMBER = '+90 532 7719283';
  let operation;
  const contacts = async () => (await operation.get('contacts')).contacts;
  const workbookOf = (rows) => {
    const book = XLSX.utils.book_new(XLSX.utils.aoa_to_sheet(rows), 'Phones');
    return XLSX.write(book, { type: 'buffer', bookType: 'xlsx' });
  };
  beforeAll(async () => (operation = await start('phones')));

  it('keep their zeros and plus signs through CSV and workbooks, and back', async () => {
    const csv = [
      'Phone list',
      'Village;Vehicle;Contact;Mobile;Language',
      `NURDAGI;;Ayşe;${NUMBER};Türkçe`,
      `;trucks-1;سمير;'٠٥٥٥ ١٢٣;Arabic`,
      'depot;;;;',
    ];
    expect(await operation.upload(csv.join('\r\n'))).toEqual({ stored: 2, notes: [] });
    const book = workbookOf([
      ['fleet', 'vehicle', 'phone'],
      ['trucks', null, { t: 'n', v: 905551112233, z: '\\+0' }],
      [null, 'trucks-1', { t: 'n', v: 5551234567, z: '0000\\ 000\\ 0000' }],
      ['helicopters', null, 76123456],
    ]);
    expect(await operation.upload(book, 'application/octet-stream')).toEqual({
      stored: 3,
      notes: [expect.stringMatching(/saved as numbers.*\(sheet Phones, row 4\)\.$/)],
    });
    const stored = await contacts();
    expect(stored).toHaveLength(4);
    expect(stored).toEqual(
      expect.arrayContaining([
        { node: 'town', name: 'Ayşe', phone: NUMBER, language: 'tr' },
        { ...TRUCK_1, name: 'سمير', phone: '0555 123 4567', language: 'ar' },
        { fleet: 'trucks', phone: '+905551112233' },
      ]),
    );
    for (const format of ['csv', 'xlsx']) {
      const file = await bytesOf(await send(`${operation.base}/contacts/file?format=${format}`));
      await as('admin').post(
        `${operation.base}/contacts`,
        stored.map(({ node, fleet, vehicle }) => ({ node, fleet, vehicle })),
      );
      expect(await contacts()).toEqual([]);
      expect(await operation.upload(file, 'application/octet-stream')).toEqual({ stored: 4, notes: [] });
      expect(await contacts()).toEqual(stored);
    }
  });

  it('are refused together, with the place and the cause of each mistake', async () => {
    const before = await contacts();
    const rows = [
      'depot,,Ali,1,',
      'depot,,Veli,2,',
      'Nurdag,,,3,',
      ',trucks-2,,9.05321E+11,',
      ',trucks-2,0555 123 45 67,,',
      'town,,,4,German',
      ',,Ali,5,',
    ];
    const { errors } = await operation.upload(['place,vehicle,name,phone,language', ...rows].join('\n'));
    expect(errors.map(({ field, message }) => `${field}: ${message}`)).toEqual([
      expect.stringMatching(/^row 3: gives another contact than row 2/),
      expect.stringMatching(/^row 4, column A \(place\): unknown place "Nurdag"; the nearest known is "Nurdağı"/),
      expect.stringMatching(/^row 5, column D \(phone\): was rounded by a spreadsheet/),
      expect.stringMatching(/^row 6, column C \(name\): holds a number/),
      expect.stringMatching(/^row 7, column E \(language\): must be one of en, fr/),
      'row 8: names no place, fleet or vehicle',
    ]);
    const { body } = await as('admin').post(`${operation.base}/contacts`, [
      { node: 'depot', phone: '1' },
      { fleet: 'trucks', vehicle: 'truck-1' },
    ]);
    expect(body.detail).toBe('[1].vehicle: unknown vehicle "truck-1"; the nearest known is "trucks-1"');
    expect(await contacts()).toEqual(before);
  });

  it('reach no viewer by any route, export or report, and no other table or log', async () => {
    const api = as('admin');
    const digits = NUMBER.slice(-7);
    await api.post(
      `${operation.base}/contacts`,
      [{ node: 'town' }, TRUCK_1].map((owner) => ({ ...owner, phone: NUMBER })),
    );
    await operation.tick(...(await operation.calls()).map((call) => call.tick));
    await operation.report('slide', 9, 'route.closed', HIGHWAY);
    const experiment = {
      format: 1,
      operation: 'phones',
      effort: 0.05,
      repeats: 1,
      outcomes: true,
      alternatives: [{ policy: 'recorded' }, { policy: 'fixed' }],
    };
    const job = (await api.post('/api/experiments', experiment)).body;
    await eventually(async () => (await send(`/api/experiments/${job.id}/report.html`)).ok, 'the report');

    const { paths } = (await api.get('/api/docs-json')).body;
    async function routesThatTell(role) {
      const telling = new Set<string>();
      for (const { path } of (await builtRoutes()).filter(({ method }) => method === 'GET')) {
        const address = path.replace(':id', path.includes('experiments') ? job.id : 'phones').replace(/:\w+/g, '1');
        const choices = (paths[path.replace(/:(\w+)/g, '{$1}')]?.get.parameters ?? []).flatMap(({ name, schema }) =>
          (schema.enum ?? []).map((value) => `?${name}=${value}`),
        );
        for (const choice of ['', ...choices])
          if ((await textOf(await send(address + choice, {}, role))).includes(digits)) telling.add(path);
      }
      return [...telling].map((path) => path.replace('/api/scenarios/:id/', '')).sort();
    }
    expect(await routesThatTell('viewer')).toEqual([]);
    expect(await routesThatTell('admin')).toEqual(['calls', 'contacts', 'contacts/file', 'export']);

    // Kafka is sent the rows of `decisions` and nothing else.
    const tables = await query(database, `SELECT tablename AS name FROM pg_tables WHERE schemaname = 'public'`);
    const counts = tables.map(({ name }) => `SELECT '${name}' AS name FROM "${name}" AS t WHERE t::text LIKE $1`);
    expect(await query(database, counts.join(' UNION '), [`%${digits}%`])).toEqual([{ name: 'contacts' }]);
    expect(server.output()).not.toContain(digits);
  });

  it('travel with an export, as do the ticks and the open recalls', async () => {
    await operation.tick((await operation.callTo('trucks-2')).tick);
    const state = async () => [await contacts(), await operation.calls(), await operation.alert()];
    const before = await state();
    expect(before[2]).toMatch(/^trucks-1 must/);
    const body = await bytesOf(await send(`${operation.base}/export`));
    await server.stop();
    database = await freshDatabase();
    server = await serve();
    tokens.admin = (await client(server.address).post('/api/tokens', { name: 'Amina', role: 'admin' })).body.token;
    expect(
      (await send('/api/operations', { method: 'POST', body, headers: { 'content-type': 'application/gzip' } })).status,
    ).toBe(201);
    expect(await state()).toEqual(before);
  });
});

/** All that an answer says, also inside an archive or a workbook. A stream is read up to its first plan. */
async function textOf(response: Response): Promise<string> {
  if (response.headers.get('content-type')?.includes('event-stream')) {
    let text = '';
    for await (const chunk of response.body.pipeThrough(new TextDecoderStream()))
      if ((text += chunk).includes('plan.published')) break;
    return text;
  }
  const bytes = await bytesOf(response);
  if (bytes[0] === 0x1f) return gunzipSync(bytes).toString();
  return bytes.toString('latin1', 0, 2) === 'PK' ? JSON.stringify(XLSX.read(bytes).Sheets) : bytes.toString();
}
