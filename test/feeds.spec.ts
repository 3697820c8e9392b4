import { once } from 'node:events';
import { createServer } from 'node:http';
import { afterAll, beforeAll, describe, expect, it } from '@jest/globals';
import { loadDocument, writers } from '#formats';
import { alertAddress, pauseMs } from '../apps/gateway/src/feeds/download.js';
import { scratchFolder } from './support/cli.js';
import { cap, open511, roadEvent, workZone, wzdx } from './support/feeds.js';
import { filesOf, readingWith } from './support/files.js';
import { client, eventually, freshDatabase, launchService } from './support/services.js';
import { at, sentEvent, valleyFile } from './support/valley.js';

const { write } = scratchFolder();
const requests: { url: string; headers }[] = [];
let answer;
const alerts = new Map<string, string>();
const asked: string[] = [];
const authority = createServer(({ url = '' }, response) => {
  asked.push(url);
  response.writeHead(alerts.has(url) ? 200 : 404).end(alerts.get(url));
});
const addressOf = (server) => `http://127.0.0.1:${server.address().port}`;
const publisher = createServer((request, response) => {
  requests.push({ url: String(request.url), headers: request.headers });
  answer(request, response);
});
let gateway, planner, api;

beforeAll(async () => {
  await once(publisher.listen(0, '127.0.0.1'), 'listening');
  await once(authority.listen(0, '127.0.0.1'), 'listening');
  const feeds = [
    {
      operation: 'polled',
      name: 'roads',
      url: `${addressOf(publisher)}/roads?key=secret`,
      everySeconds: 0.1,
      timeoutSeconds: 3,
    },
    { operation: 'indexed', name: 'alerts', url: `${addressOf(authority)}/cap/index`, everySeconds: 0.1 },
  ];
  const env = { DATABASE_URL: await freshDatabase(), LIFELINE_FEEDS: write('feeds.json', feeds) };
  gateway = await launchService('gateway', env);
  planner = await launchService('planner', env);
  api = client(gateway.address);
});
afterAll(async () => {
  await Promise.all([gateway?.stop(), planner?.stop()]);
  for (const server of [publisher, authority]) server.close().closeAllConnections();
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

const doubtsOf = async (id, query = '') => (await api.get(`/api/scenarios/${id}/doubts${query}`)).body;

it('lists the news in doubt, keeps it through an export, and settles it for good', async () => {
  await start('doubted');
  const far = workZone({ id: 'far', coordinates: [[30, 30]] });
  const post = (...zones) => api.post('/api/scenarios/doubted/feeds', wzdx(zones));
  const near = workZone({ coordinates: [[37, 38.02]] });
  expect((await post(near, far)).body).toMatchObject({ accepted: 0, doubts: 2 });
  await api.post(
    '/api/scenarios/doubted/events',
    sentEvent('typo', 0, 'route.closed', { via: 'rivr bridge' }, 'doubted'),
  );
  const { doubts, ...counts } = await doubtsOf('doubted');
  expect(counts).toEqual({ total: 3, pressing: 2, next: null });
  expect(doubts).toMatchObject([
    { entry: 'z1', kind: 'unmatched', suggested: ['highway'] },
    { entry: 'typo', kind: 'unmatched', suggested: ['highway'] },
    { kind: 'elsewhere', message: expect.stringContaining('far') },
  ]);
  expect(await doubtsOf('doubted', '?after=1&limit=1')).toMatchObject({ doubts: [doubts[1]], next: 2 });

  const other = await launchService('gateway', { DATABASE_URL: await freshDatabase() });
  try {
    const body = await (await fetch(`${gateway.address}/api/scenarios/doubted/export`)).arrayBuffer();
    const headers = { 'content-type': 'application/x-ndjson' };
    expect((await fetch(`${other.address}/api/operations`, { method: 'POST', body, headers })).status).toBe(201);
    expect((await client(other.address).get('/api/scenarios/doubted/doubts')).body.doubts).toEqual(doubts);
  } finally {
    await other.stop();
  }

  const settle = async (body) => (await api.post('/api/scenarios/doubted/doubts', body)).status;
  expect(await settle({ doubt: doubts[0].id, choice: 'apply', links: ['higway'] })).toBe(422);
  expect(await settle(doubts.map(({ id }, index) => ({ doubt: id, choice: index ? 'dismiss' : 'apply' })))).toBe(202);
  expect(await settle({ doubt: doubts[0].id, choice: 'dismiss' })).toBe(404);
  await post(near, far);
  expect((await doubtsOf('doubted')).total).toBe(0);
  const closures = async () => (await api.get('/api/scenarios/doubted/state')).body.closures;
  await eventually(async () => (await closures()).length);
  expect(await closures()).toMatchObject([{ links: ['highway'], from: at(6), until: at(20) }]);
  await post(far);
  expect((await doubtsOf('doubted')).doubts).toMatchObject([{ kind: 'kept', closed: ['highway'] }]);
});

describe('a CAP index', () => {
  const atom = (...links) =>
    `<feed xmlns="http://www.w3.org/2005/Atom">${links.map((link) => `<entry><title>Alert</title><updated>${at(2)}</updated><link type="text/html" href="page"/><link type="application/cap+xml" href="${link}"/></entry>`).join('')}</feed>`;
  const messages = async () => (await doubtsOf('indexed')).doubts.map(({ message }) => message).sort();

  it('is followed on its own host, once for each alert, and what fails is listed and tried again', async () => {
    alerts
      .set('/cap/index', atom('a1.xml', '/late.xml', `${addressOf(publisher)}/foreign.xml`))
      .set('/cap/a1.xml', cap());
    await start('indexed');
    await eventually(async () => (await messages()).length);
    expect(await typesOf('indexed')).toEqual(['closed']);
    expect(await messages()).toEqual([
      expect.stringContaining('not on the configured host'),
      expect.stringContaining('answered 404'),
    ]);

    alerts.set(
      '/late.xml',
      cap({ identifier: 'a2', sent: at(5), msgType: 'Cancel', references: `roads@valley.example,a1,${at(2)}` }, null),
    );
    await eventually(async () => (await messages()).length === 1);
    expect(await typesOf('indexed')).toEqual(['closed', 'reopened']);
    expect(asked.filter((url) => url === '/cap/a1.xml')).toHaveLength(1);
    expect(requests).toEqual([]);
  });

  it('may be RSS', async () => {
    alerts.set('/a3', cap({ identifier: 'a3', sent: at(6) }));
    alerts.set('/cap/index', `<rss><channel><item><link>${addressOf(authority)}/a3</link></item></channel></rss>`);
    await eventually(async () => !(await messages()).length);
    expect(await typesOf('indexed')).toEqual(['closed', 'reopened', 'closed']);
  });

  it('is never left for a weaker protocol, or for a host that only looks the same', () => {
    const index = new URL('https://alerts.example/feed');
    expect(alertAddress('http://alerts.example/1', index).href).toBe('https://alerts.example/1');
    for (const link of [
      '//alerts.example.org/1',
      'https://alerts.example:8443/1',
      'https://alerts.example@other.example/',
    ])
      expect(() => alertAddress(link, index)).toThrow('not on the configured host');
  });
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
