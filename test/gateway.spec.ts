import { beforeAll, describe, expect, it } from '@jest/globals';
import { servedGateway } from './support/gateway.js';
import { sentEvent, valleyFile } from './support/valley.js';

const { api, startValley, server } = servedGateway();

describe('bad requests', () => {
  beforeAll(() => startValley('valley'));
  const events = '/api/scenarios/valley/events';

  it.each([
    [
      'an unknown link',
      () => api.post(events, sentEvent('e', 1, 'route.closed', { links: ['hiway'] })),
      422,
      /^data\.links\[0\]: unknown link "hiway".*"highway"/,
    ],
    [
      'an event for another operation',
      () => api.post(events, sentEvent('e', 1, 'clock.advanced', {}, 'other')),
      422,
      /^subject: /,
    ],
    [
      'a mistake in a batch',
      () =>
        api.post(events, [
          sentEvent('a', 1, 'clock.advanced'),
          sentEvent('b', 1, 'fleet.changed', { fleet: 'x', count: 1 }),
        ]),
      422,
      /^\[1\]\.data\.fleet: /,
    ],
    ['broken JSON', () => api.post(events, '{"id": }'), 400, /line 1, column 8/],
    ['a form', () => api.post(events, 'a=b', 'application/x-www-form-urlencoded'), 415, /application\/json/],
    [
      'a misspelt scenario',
      () => api.post('/api/scenarios', { ...valleyFile(), id: 'typo', crossdock: [] }),
      422,
      /nearest known is "crossDock"/,
    ],
    ['an unknown clock', () => api.post('/api/scenarios?clock=sun', valleyFile()), 422, /^clock: /],
    ['a taken id', () => api.post('/api/scenarios', valleyFile()), 409, /already/],
    ['an unknown operation', () => api.get('/api/scenarios/a%00b/plans/latest'), 404, /no operation/],
    ['a version to come', () => api.get('/api/scenarios/valley/plans/99999999999'), 404, /latest is 1/],
    ['a bad page', () => api.get(`${events}?after=-1`), 422, /^after: /],
    ['an unknown route', () => api.get('/api/nothing'), 404, /nothing/],
  ])('%s gets a problem document, and nothing is stored', async (_, request, status, detail) => {
    const answer = await request();
    expect(answer).toMatchObject({
      status,
      body: { status, title: expect.any(String), detail: expect.stringMatching(detail) },
    });
    expect(answer.type).toMatch(/^application\/problem\+json/);
    expect((await api.get(events)).body.events).toEqual([]);
  });
});

it('answers for its health, its metrics and its API', async () => {
  expect((await api.get('/health')).body).toEqual({ status: 'ok', postgres: 'up', kafka: 'not configured' });
  expect(await (await fetch(`${server().address}/metrics`)).text()).toMatch(/^lifeline_solve_seconds_count \d+/m);
  expect(await (await fetch(`${server().address}/api/docs`)).text()).toContain('swagger-ui');
  const { paths } = (await api.get('/api/docs-json')).body;
  expect(paths['/api/scenarios'].post.requestBody.content['application/json'].schema.required).toContain('fleets');
});
