import { once } from 'node:events';
import { Agent, get, request } from 'node:http';
import { gzipSync } from 'node:zlib';
import { afterAll, beforeAll, describe, expect, it } from '@jest/globals';
import { lifeline, scratchFolder } from './support/cli.js';
import { ask, bearer, closing, open } from './support/http.js';
import { client, eventually, freshDatabase, launchService } from './support/services.js';
import { readCase, sentEvent, valleyFile } from './support/valley.js';

const MEGABYTE = 2 ** 20;
const EVENTS = '/api/scenarios/valley/events';
const JSON_TYPE = { 'content-type': 'application/json' };
const times = (length, make) => Array.from({ length }, (_, index) => make(index));
const tenfold = readCase('quake/tenfold-1.json');
const overlong = () => ({ ...tenfold, time: { ...tenfold.time, periods: 200_001 } });

let gateway, api, database;
beforeAll(async () => {
  database = await freshDatabase();
  gateway = await launchService('gateway', { DATABASE_URL: database });
  api = client(gateway.address);
  await api.post('/api/scenarios?clock=events', valleyFile());
});
afterAll(async () => {
  await gateway.stop();
  expect(gateway.output()).not.toContain('"level":"error"');
});

/** A request whose body is announced, but is yet to be sent. */
function announce(headers) {
  const sent = request(gateway.address + EVENTS, {
    method: 'POST',
    headers: { ...JSON_TYPE, ...headers },
    agent: false,
  });
  sent.on('error', () => undefined).flushHeaders();
  return sent;
}

describe('what real users bring', () => {
  it('takes the tenfold case, and a second of heavy news in one request', async () => {
    expect((await api.post('/api/scenarios?clock=events', tenfold)).status).toBe(201);
    const batch = times(2000, (index) => sentEvent(`e${index}`, 1, 'demand.updated', { id: 'kits', quantity: index }));
    expect((await api.post(EVENTS, batch)).body).toEqual({ accepted: 2000, repeated: 0 });
  });

  it('takes bodies that are compressed or come in chunks', async () => {
    const body = (id) => JSON.stringify(sentEvent(id, 1, 'clock.advanced')).padEnd(2 * MEGABYTE);
    const send = async (headers, body) =>
      (await ask(gateway.address + EVENTS, { method: 'POST', headers: { ...JSON_TYPE, ...headers }, body })).status;
    expect(await send({ 'content-encoding': 'gzip' }, gzipSync(body('packed')))).toBe(202);
    expect(await send({ 'transfer-encoding': 'chunked' }, body('chunks'))).toBe(202);
    expect(await send({ 'transfer-encoding': 'chunked', 'content-type': 'application/x-ndjson' }, body('lines'))).toBe(
      202,
    );
  });
});

describe('a body', () => {
  it.each(['application/json', 'text/csv'])('of over 32 MB of %s is refused before it is sent', async (type) => {
    const sent = announce({ 'content-type': type, 'content-length': 32 * MEGABYTE + 1 });
    expect((await once(sent, 'response'))[0].statusCode).toBe(413);
    sent.destroy();
  });

  it.each([
    ['in chunks', { 'transfer-encoding': 'chunked' }, (bytes) => bytes],
    ['when unpacked', { 'content-encoding': 'gzip' }, gzipSync],
  ])('of over 32 MB %s is refused', async (_, headers, pack) => {
    const body = pack(Buffer.alloc(32 * MEGABYTE + 1, ' '));
    const answer = await ask(gateway.address + EVENTS, { method: 'POST', headers: { ...JSON_TYPE, ...headers }, body });
    expect(answer.status).toBe(413);
  });

  it.each(
    [
      ['nested 65 deep', EVENTS, '['.repeat(65) + ']'.repeat(65), 422, /more than 64 deep/],
      ['nested 65 deep, as a scenario', '/api/scenarios', '{"a":'.repeat(65), 422, /more than 64 deep/],
      ['of over 5 million values', EVENTS, `[${'0,'.repeat(5e6)}0]`, 422, /more than 5 million values/],
      ['of over 50,000 events', EVENTS, Array(50_001).fill({}), 413, /more than 50000 events/],
      [
        'that asks for too much effort',
        '/api/experiments',
        { format: 1, effort: 61 },
        422,
        /effort: must be at most 60/,
      ],
      ['that asks for too much time', '/api/studies?timeLimit=3601', {}, 422, /^timeLimit: must be at most 3600/],
      ['with too many periods', '/api/scenarios', overlong(), 422, /^time.periods: must be at most 200000/],
    ].map(([what, ...rest]) => ({ what, rest })),
  )('$what is refused', async ({ rest: [path, body, status, detail] }) => {
    expect(await api.post(path, body)).toMatchObject({ status, body: { detail: expect.stringMatching(detail) } });
  });

  it('must wait while eight of the largest are on their way', async () => {
    const large = times(8, () => announce({ 'content-length': 32 * MEGABYTE }));
    // Whichever request comes ninth is the one that is refused.
    const answers = [];
    for (const sent of large) sent.on('response', ({ statusCode }) => answers.push(statusCode));
    await eventually(async () => [(await api.post(EVENTS, [])).status, ...answers].includes(429));
    for (const sent of large) sent.destroy();
    await eventually(async () => (await api.post(EVENTS, [])).status === 202);
  });
});

it('holds 1,000 streams for one caller, and no more', async () => {
  const stream = () => open(`${gateway.address}/api/scenarios/valley/decisions`);
  const streams = [];
  while (streams.length < 1000) streams.push(...(await Promise.all(times(200, stream))));
  expect(new Set(streams.map(({ statusCode }) => statusCode))).toEqual(new Set([200]));
  expect((await stream()).resume().statusCode).toBe(429);
  await Promise.all(streams.map((each) => closing(each.destroy())));
  await eventually(async () => (await stream()).destroy().statusCode === 200);
});

describe('a flood of requests', () => {
  let admin, other;
  const flood = async (address, count, headers) => {
    const agent = new Agent({ keepAlive: true, maxSockets: 10 });
    const one = async () => (await once(get(`${address}/api/session`, { agent, headers }), 'response'))[0].resume();
    return Promise.all(times(count, one)).finally(() => agent.destroy());
  };
  beforeAll(async () => {
    admin = bearer((await api.post('/api/tokens', { name: 'a', role: 'admin' })).body.token);
    other = bearer(
      (await client(gateway.address, admin).post('/api/tokens', { name: 'b', role: 'viewer' })).body.token,
    );
  });

  it('is held to the rate, at no cost to another token or to /health', async () => {
    const strict = await launchService('gateway', { DATABASE_URL: database, LIFELINE_RATE_LIMIT: '2' });
    try {
      const answers = await flood(strict.address, 100, admin);
      expect(answers.filter(({ statusCode }) => statusCode === 200).length).toBeGreaterThanOrEqual(20);
      expect(answers.find(({ statusCode }) => statusCode === 429)?.headers['retry-after']).toMatch(/^\d+$/);
      expect((await client(strict.address, other).get('/api/session')).status).toBe(200);
      expect((await client(strict.address, admin).get('/health')).status).toBe(200);
    } finally {
      await strict.stop();
    }
  });

  it('with wrong tokens is cut short, but neither a right one nor the sign-in is', async () => {
    const answers = await flood(gateway.address, 601, bearer('wrong'));
    expect(answers.filter(({ statusCode }) => statusCode === 429)).toHaveLength(1);
    expect((await client(gateway.address, other).get('/api/session')).status).toBe(200);
    expect((await api.get('/api/session')).status).toBe(401);
  });
});

describe('the command line', () => {
  const { write } = scratchFolder();
  const valley = 'test/cases/drills/quiet/scenario.json';
  it.each([
    ['a time limit', () => ['plan', valley, '--time-limit', '1000001'], 'at most 1000000'],
    [
      'a model with too many departures to export',
      () => [
        'export-model',
        write('long.json', { ...tenfold, time: { ...tenfold.time, periods: 5000 } }),
        write('long.mps', ''),
      ],
      'the most is 3,000,000',
    ],
    ['a file', () => ['plan', write('large.json', Buffer.alloc(32 * MEGABYTE + 1, ' '))], 'larger than 32 MB'],
    ['a list of events', () => ['replay', valley, write('many.jsonl', '{}\n'.repeat(1e6 + 1))], 'more than a million'],
  ])('exits 2 when %s is too large', async (_, args, message) => {
    expect(await lifeline(...args())).toMatchObject({ code: 2, stderr: expect.stringContaining(message) });
  });
});
