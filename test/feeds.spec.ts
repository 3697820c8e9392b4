import { once } from 'node:events';
import { createServer } from 'node:http';
import { afterAll, beforeAll, describe, expect, it } from '@jest/globals';
import { loadDocument, writers } from '#formats';
import { pauseMs } from '../apps/gateway/src/feeds/download.js';
import { scratchFolder } from './support/cli.js';
import { cap, open511, roadEvent, workZone, wzdx } from './support/feeds.js';
import { filesOf, readingWith } from './support/files.js';
import { client, eventually, freshDatabase, launchService } from './support/services.js';
import { at, valleyFile } from './support/valley.js';

const { write } = scratchFolder();
const requests: { url: string; headers }[] = [];
let answer;
const publisher = createServer((request, response) => {
  requests.push({ url: String(request.url), headers: request.headers });
  answer(request, response);
});
let gateway, planner, api;

beforeAll(async () => {
  await once(publisher.listen(0, '127.0.0.1'), 'listening');
  const url = `http://127.0.0.1:${(publisher.address() as { port: number }).port}/roads?key=secret`;
  const feeds = [{ operation: 'polled', name: 'roads', url, everySeconds: 0.1, timeoutSeconds: 3 }];
  const env = { DATABASE_URL: await freshDatabase(), LIFELINE_FEEDS: write('feeds.json', feeds) };
  gateway = await launchService('gateway', env);
  planner = await launchService('planner', env);
  api = client(gateway.address);
});
afterAll(async () => {
  await Promise.all([gateway?.stop(), planner?.stop()]);
  publisher.close().closeAllConnections();
});

const named = (id) => valleyFile((scenario) => (scenario.id = id));
const start = (id) => api.post('/api/scenarios?clock=events', named(id));
const eventsOf = async (id) => (await api.get(`/api/scenarios/${id}/events`)).body.events;
const typesOf = async (id) => (await eventsOf(id)).map(({ type }) => type.replace('lifeline.route.', ''));
function postForm(path, files, headers = {}) {
  const body = new FormData();
  for (const { name, bytes } of files) body.append(name === 'mapping' ? name : 'file', new Blob([bytes]), name);
  return api.get(path, { method: 'POST', body, headers });
}

describe('uploads', () => {
  it('start an operation from CSV files, whose plan exports in each format', async () => {
    const files = (await writers()).writeCsvFiles({ kind: 'scenario', value: named('Ağrı') });
    expect(await postForm('/api/scenarios?clock=events', files)).toMatchObject({ status: 201, body: { id: 'Ağrı' } });
    const plan = await api.planWhere('Ağrı');
    const exported = (query) => fetch(`${gateway.address}/api/scenarios/Ağrı/plans/latest/export?${query}`);
    const workbook = await exported('format=xlsx');
    expect(workbook.headers.get('content-disposition')).toMatch(/^attachment.*plan-1\.xlsx/);
    expect((await loadDocument('plan', filesOf({ plan: await workbook.arrayBuffer() }), readingWith())).read).toEqual(
      plan,
    );
    expect(await (await exported('format=csv')).text()).toContain('d1,highway,depot,town,road,trucks');
    expect(await (await exported('format=geojson')).json()).toMatchObject({ type: 'FeatureCollection' });
    expect((await exported('format=csv&table=dispatch')).status).toBe(422);
  });

  it('start one from the template', async () => {
    const body = await (await fetch(`${gateway.address}/api/template.xlsx`)).arrayBuffer();
    const headers = { 'content-type': 'application/octet-stream' };
    expect(await api.get('/api/scenarios?clock=events', { method: 'POST', body, headers })).toMatchObject({
      status: 201,
    });
    expect((await api.planWhere('my-operation')).measures.unmet).toBe(0);
  });

  it('are refused with the cell, when too large, or from the page of another site', async () => {
    const files = (await writers()).writeCsvFiles({
      kind: 'scenario',
      value: valleyFile((s) => (s.links[0].to = 'twon')),
    });
    expect(await postForm('/api/scenarios', files)).toMatchObject({
      status: 422,
      body: { errors: [{ field: 'links.csv, row 2, column C (to)', message: expect.stringContaining('"town"') }] },
    });
    expect((await postForm('/api/scenarios', filesOf({ 'a.xlsx': Buffer.alloc(33 * 2 ** 20) }))).status).toBe(413);
    expect((await postForm('/api/scenarios', files, { origin: 'https://elsewhere.example' })).status).toBe(403);
  });
});

it('a posted feed closes a road once, and a table with its mapping reopens nothing of it', async () => {
  await start('posted');
  const post = (document) => api.post('/api/scenarios/posted/feeds', document, 'application/cap+xml');
  expect(await post(cap())).toMatchObject({ status: 202, body: { format: 'CAP', accepted: 1, repeated: 0 } });
  expect((await post(cap())).body).toMatchObject({ accepted: 0, repeated: 1 });
  expect((await post(cap({ status: 'Test' }))).body.notes).toEqual([expect.stringContaining('not Actual')]);
  expect((await post(cap().slice(0, 200))).status).toBe(422);
  const table = {
    'roads.csv': `Road,Since\nRiver Bridge,${at(3)}`,
    mapping: '{"closures": {"via": "Road", "time": "Since"}}',
  };
  expect((await postForm('/api/scenarios/posted/feeds', filesOf(table))).body).toMatchObject({
    format: 'table',
    accepted: 1,
  });
  expect(await typesOf('posted')).toEqual(['closed', 'closed']);
  await api.planWhere('posted', ({ dispatches }) => dispatches[0]?.link === 'airlift');
});

describe('the poller', () => {
  const status = async () => (await api.get('/api/scenarios/polled/feeds')).body[0];
  const serve = (document, etag) => (request, response) =>
    request.headers['if-none-match'] === etag
      ? response.writeHead(304).end()
      : response.writeHead(200, { etag }).end(document);
  const closed = serve(wzdx([workZone()]), '"1"');

  it('waits for its operation, and then asks only for changes', async () => {
    expect(requests).toEqual([]);
    answer = closed;
    await start('polled');
    await eventually(() => requests.some(({ headers }) => headers['if-none-match'] === '"1"'));
    expect(await eventsOf('polled')).toMatchObject([{ source: 'roads', data: { links: ['highway'] } }]);
  });

  it.each([
    ['an error', (_, response) => response.writeHead(503).end(wzdx([], 9)), 'answered 503'],
    ['a redirect', (_, response) => response.writeHead(302, { location: '/moved' }).end(), 'not followed'],
    [
      'a cut-off body',
      (_, response) => response.writeHead(200, { 'content-length': 9999 }).write(wzdx([], 9), () => response.destroy()),
      'cut off',
    ],
    ['silence', () => undefined, 'within 3 s'],
    [
      'a page elsewhere',
      (_, response) => response.end(open511([], { next_url: '/moved?offset=1' })),
      'not at the configured address',
    ],
    [
      'a failing second page',
      ({ url }, response) =>
        url.includes('offset') ? response.writeHead(500).end() : response.end(open511([], { next_url: '?offset=1' })),
      'answered 500',
    ],
  ])('reopens nothing after %s', async (_, failing, message) => {
    answer = failing;
    await eventually(async () => (await status()).error?.includes(message), message);
    answer = closed;
    await eventually(async () => !(await status()).failures);
    expect(await typesOf('polled')).toEqual(['closed']);
    expect(requests.filter(({ url }) => !url.startsWith('/roads?key=secret'))).toEqual([]);
    expect(gateway.output()).not.toContain('secret');
  });

  it('reads all pages as one feed, and reopens what two readings in a row lack', async () => {
    answer = ({ url }, response) =>
      response.end(
        url.includes('offset=1')
          ? open511([roadEvent({ updated: at(9) })], { offset: 1 })
          : open511([], { next_url: '/roads?offset=1' }),
      );
    await eventually(async () => (await typesOf('polled')).length === 3);
    expect(await typesOf('polled')).toEqual(['closed', 'closed', 'reopened']);
    await eventually(async () => (await status()).receipt.repeated === 1);
  });

  it('backs off, up to a limit, and for as long as it is asked to', () => {
    expect([0, 1, 2, 30].map((failures) => pauseMs(60, failures) / 1000)).toEqual([60, 120, 240, 900]);
    expect(pauseMs(60, 1, 3_600_000)).toBe(3_600_000);
  });
});
