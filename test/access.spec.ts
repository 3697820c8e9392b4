import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { afterAll, beforeAll, describe, expect, it } from '@jest/globals';
import { lifeline, scratchFolder } from './support/cli.js';
import { ask, bearer, closing, open } from './support/http.js';
import { builtRoutes } from './support/routes.js';
import { client, eventually, freshDatabase, launch, launchService, query } from './support/services.js';
import { sentEvent, valleyFile } from './support/valley.js';

const EVENTS = '/api/scenarios/valley/events';
const routes = await builtRoutes();
const named = (test) =>
  routes
    .filter(test)
    .map(({ name }) => name)
    .sort();

let server, database;
const as = (token?) => client(server.address, token && bearer(token));
const statusOf = async (path, headers, method = 'GET') =>
  (await ask(server.address + path, { method, headers })).status;

beforeAll(async () => {
  database = await freshDatabase();
  server = await launch(['bin/lifeline', 'serve'], { DATABASE_URL: database, LIFELINE_LOG_LEVEL: 'debug' });
  expect((await as().post('/api/scenarios?clock=events', valleyFile())).status).toBe(201);
});
afterAll(() => server.stop());

it('has every route of every service declare its role', () => {
  expect(routes.length).toBeGreaterThan(30);
  expect(named(({ role }) => !role)).toEqual([]);
  expect(named(({ role }) => role === 'anyone')).toEqual([
    'DELETE /api/session',
    'GET /',
    'GET /api/asyncapi.json',
    'GET /assets/:file',
    'GET /driver',
    'GET /driver/service-worker.js',
    'GET /health',
  ]);
  expect(named(({ role }) => role === 'feed')).toEqual([
    'POST /api/scenarios/:id/events',
    'POST /api/scenarios/:id/feeds',
  ]);
  expect(named(({ role, method }) => role === 'viewer' && method !== 'GET')).toEqual(['POST /api/session']);
});

describe('on loopback with no tokens', () => {
  it.each([
    [{}, 200],
    [{ host: 'localhost:9000', origin: 'http://localhost:9000' }, 200],
    [{ host: '[::1]:8080' }, 200],
    [{ 'sec-fetch-site': 'cross-site', 'sec-fetch-dest': 'document' }, 200],
    [{ 'x-forwarded-host': 'relief.example', origin: 'https://relief.example' }, 200],
    [{ host: 'elsewhere.example' }, 403],
    [{ host: '127.0.0.1.elsewhere.example', origin: 'http://127.0.0.1.elsewhere.example' }, 403],
    [{ host: 'localhost.elsewhere.example:8080', 'x-forwarded-host': 'localhost' }, 403],
    [{ origin: 'https://elsewhere.example' }, 403],
    [{ origin: 'http://127.0.0.1:1' }, 403],
    [{ origin: 'null' }, 403],
    [{ 'sec-fetch-site': 'cross-site', 'sec-fetch-dest': 'iframe' }, 403],
    [{ 'sec-fetch-site': 'same-site', 'sec-fetch-dest': 'script' }, 403],
  ])('answers a request with %j with %i', async (headers, status) => {
    expect(await statusOf('/api/scenarios', headers)).toBe(status);
  });

  it('answers a health check that names no host', async () => {
    const socket = connect(Number(new URL(server.address).port), '127.0.0.1');
    socket.write('GET /health HTTP/1.0\r\n\r\n');
    expect(await text(socket)).toMatch(/^HTTP\/1.1 (200|503) /);
  });

  it("stores nothing that another site's page sends", async () => {
    const foreign = client(server.address, { origin: 'https://elsewhere.example' });
    expect((await foreign.post(EVENTS, sentEvent('forged', 1, 'clock.advanced'))).status).toBe(403);
    expect((await as().get(EVENTS)).body.events).toEqual([]);
  });

  it.each(['/', '/api/docs', '/api/scenarios', '/api/nothing'])('sets security headers on %s', async (path) => {
    const { headers } = await ask(server.address + path);
    expect(headers).toMatchObject({
      'content-security-policy': expect.stringMatching(/^default-src '(self|none)'.*frame-ancestors '(self|none)'/),
      'x-content-type-options': 'nosniff',
      'cross-origin-resource-policy': 'same-origin',
      'cache-control': expect.stringMatching(/^no-/),
    });
    expect(Object.keys(headers).filter((name) => /^(x-powered-by|access-control)/.test(name))).toEqual([]);
  });
});

describe('with tokens', () => {
  const tokens: Record<string, { id: string; token: string }> = {};
  const make = async (name, role) =>
    (tokens[name] = (await as(tokens.admin?.token).post('/api/tokens', { name, role })).body);
  const stream = (headers) => open(`${server.address}/api/scenarios/valley/decisions`, { headers });
  const cookies: string[] = [];
  async function signIn({ token }) {
    const { headers } = await ask(`${server.address}/api/session`, { method: 'POST', headers: bearer(token) });
    expect(headers['set-cookie'][0]).toMatch(/; HttpOnly; SameSite=Strict$/);
    cookies.push(headers['set-cookie'][0].split(';')[0]);
    return { cookie: cookies.at(-1) };
  }

  it('shuts the door with the first token, also on a stream that was open', async () => {
    const earlier = (await stream({})).resume();
    expect((await as().post('/api/tokens', { name: 'viewer', role: 'viewer' })).status).toBe(409);
    await make('admin', 'admin');
    const refusal = await as().get('/api/scenarios');
    expect([refusal.status, refusal.headers.get('www-authenticate')]).toEqual([401, 'Bearer realm="Lifeline"']);
    await closing(earlier);
    await Promise.all(['viewer', 'dispatcher', 'feed'].map((role) => make(role, role)));
  });

  it('lets each role through to its routes and to no others', async () => {
    const opens = {
      viewer: ['viewer'],
      feed: ['feed'],
      dispatcher: ['viewer', 'feed', 'dispatcher'],
      admin: ['viewer', 'feed', 'dispatcher', 'admin'],
    };
    const check = async ({ method, path, name, role }) => {
      const outcome = async (headers) => {
        const status = await statusOf(path.replace(/:\w+/g, 'none'), headers, method);
        return `${name}: ${[401, 403, 500].includes(status) ? status : 'let in'}`;
      };
      const unless = (isOpen, status) => `${name}: ${isOpen || role === 'anyone' ? 'let in' : status}`;
      for (const stranger of [{}, bearer('lfl_wrong')]) expect(await outcome(stranger)).toBe(unless(false, 401));
      for (const [holder, roles] of Object.entries(opens))
        expect(await outcome(bearer(tokens[holder].token))).toBe(
          unless(roles.includes(role), role === 'driver' ? 401 : 403),
        );
    };
    await Promise.all(routes.map(check));
  });

  it("takes a feed's news under the token's name, but not its orders", async () => {
    const feed = as(tokens.feed.token);
    const closure = { ...sentEvent('closure', 1, 'route.closed', { links: ['highway'] }), author: 'The minister' };
    const order = sentEvent('order', 1, 'approval.changed', { required: true });
    expect(await feed.post(EVENTS, [closure, order])).toMatchObject({
      status: 403,
      body: { detail: expect.stringContaining('is an order') },
    });
    expect((await feed.post(EVENTS, closure)).body).toEqual({ accepted: 1, repeated: 0 });
    const viewer = as(tokens.viewer.token);
    await viewer.planWhere('valley', ({ causes }) => causes.includes('closure'));
    const { body: history } = await viewer.get('/api/scenarios/valley/plans');
    expect(history.flatMap(({ events }) => events)).toMatchObject([{ author: 'feed, for The minister' }]);
    expect((await viewer.get(EVENTS)).body.events).toEqual([closure]);
  });

  it('answers under any name, but still not to the pages of other sites', async () => {
    const headers = { ...bearer(tokens.viewer.token), host: 'relief.example' };
    expect(await statusOf('/api/scenarios', { ...headers, origin: 'https://relief.example' })).toBe(200);
    expect(await statusOf('/api/scenarios', { ...headers, origin: 'https://elsewhere.example' })).toBe(403);
    const overTls = { method: 'POST', headers: { ...headers, origin: 'https://relief.example' } };
    expect((await ask(`${server.address}/api/session`, overTls)).headers['set-cookie'][0]).toContain('; Secure');
  });

  it('believes a cookie only from its own pages, and only until it signs out', async () => {
    const session = await signIn(tokens.dispatcher);
    const fromPage = { ...session, origin: server.address };
    expect((await client(server.address, session).get('/api/session')).body).toEqual({
      name: 'dispatcher',
      role: 'dispatcher',
    });
    const send = async (headers) => (await client(server.address, headers).post(EVENTS, [])).status;
    expect([
      await send(session),
      await send({ ...session, origin: 'http://127.0.0.1:1' }),
      await send(fromPage),
    ]).toEqual([401, 403, 202]);
    expect(await statusOf('/api/session', fromPage, 'POST')).toBe(400);
    expect(await statusOf('/api/session', bearer(session.cookie?.split('=')[1]))).toBe(401);
    expect(await statusOf('/api/session', fromPage, 'DELETE')).toBe(204);
    expect(await statusOf('/api/session', session)).toBe(401);
  });

  it("ends a revoked token's requests, sign-ins and streams, and nobody else's", async () => {
    const leaver = await make('leaver', 'viewer');
    const keys = [bearer(leaver.token), await signIn(leaver)];
    const [kept, ...streams] = await Promise.all([bearer(tokens.viewer.token), ...keys].map(stream));
    expect(streams.map(({ statusCode }) => statusCode)).toEqual([200, 200]);
    expect((await as(tokens.admin.token).delete(`/api/tokens/${leaver.id}`)).body.revokedAt).toEqual(
      expect.any(String),
    );
    for (const headers of keys) expect(await statusOf('/api/scenarios', headers)).toBe(401);
    await Promise.all(streams.map((each) => closing(each.resume())));
    let heard = '';
    kept.on('data', (chunk) => (heard += chunk));
    await as(tokens.feed.token).post(EVENTS, sentEvent('reopening', 2, 'route.reopened', { links: ['highway'] }));
    await eventually(() => heard.includes('reopening'));
    kept.destroy();
  });

  it('takes no token from an address, and keeps none in the database, a list or the log', async () => {
    const { token } = tokens.admin;
    expect(await statusOf(`/api/scenarios?access_token=${token}&token=${token}`, {})).toBe(401);
    const echo = await ask(`${server.address}/api/${token}`);
    await eventually(() => server.output().includes('GET /api/[token] 404'));
    const stored = JSON.stringify(
      await query(database, 'SELECT t::text FROM tokens t UNION SELECT s::text FROM sessions s'),
    );
    expect(stored).toContain(createHash('sha256').update(token).digest('hex'));
    const listed = JSON.stringify((await as(token).get('/api/tokens')).body);
    const secrets = [...Object.values(tokens).map((made) => made.token), ...cookies.map((pair) => pair.split('=')[1])];
    const seen = [echo.text, stored, listed, server.output()].join();
    expect(secrets.filter((secret) => seen.includes(secret.slice(4)))).toEqual([]);
  });
});

it('will not start beyond loopback until it has a token', async () => {
  // The port is taken, so even a service that passes the check never listens there.
  const taken = createServer().listen(0, '127.0.0.1');
  await once(taken, 'listening');
  const port = String((taken.address() as { port: number }).port);
  const exposed = { LIFELINE_HOST: '0.0.0.0', PORT: port, LIFELINE_HEALTH_PORT: port };
  const empty = { ...exposed, DATABASE_URL: await freshDatabase() };
  try {
    await Promise.all([
      expect(launchService('gateway', empty)).rejects.toThrow(/^exit 2.*lifeline token create/s),
      expect(launchService('dispatcher', empty)).rejects.toThrow(/^exit 2.*lifeline token create/s),
      expect(launchService('gateway', { ...exposed, DATABASE_URL: database })).rejects.toThrow(/port \d+ is in use/),
    ]);
  } finally {
    taken.close();
  }
});

const data = join(scratchFolder().folder, 'data');

it('makes, lists, revokes and clears tokens from the command line, before `serve` and beside it', async () => {
  const command = (...args) => lifeline('token', ...args, '--data', data);
  const made = await command('create', '--name', 'Ayşe Demir', '--role', 'viewer');
  expect(made).toMatchObject({ code: 0, stdout: expect.stringMatching(/^lfl_[\w-]{43}\n$/) });
  const own = await launch(['bin/lifeline', 'serve', '--data', data], {});
  const session = (headers?) => client(own.address, headers).get('/api/session');
  try {
    expect((await session(bearer(made.stdout.trim()))).body).toEqual({ name: 'Ayşe Demir', role: 'viewer' });
    const [, id] = /^(\w+) +Ayşe Demir +viewer/m.exec((await command('list')).stdout) ?? [];
    expect((await command('revoke', id)).code).toBe(0);
    // Revoking the last token does not open the door.
    for (const headers of [bearer(made.stdout.trim()), {}]) expect((await session(headers)).status).toBe(401);
    expect((await command('create', '--name', 'x', '--role', 'king')).code).toBe(2);
    expect((await command('clear', '--json')).stdout).toBe('{"forgotten":1}\n');
    expect((await session()).body).toEqual({ name: null, role: 'admin' });
  } finally {
    await own.stop();
  }
});
