import { afterAll, beforeAll, expect } from '@jest/globals';
import { client, freshDatabase, launch } from './services.js';
import { sentEvent, valleyFile } from './valley.js';

/** One `lifeline serve` for a test file, which must log no error and stop cleanly. */
export function servedGateway(settings = {}) {
  let server;
  const api = client(() => server.address);

  beforeAll(async () => {
    const env = { DATABASE_URL: await freshDatabase(), LIFELINE_REPLAN_SECONDS: '10', ...settings };
    server = await launch(['bin/lifeline', 'serve'], env);
  });

  afterAll(async () => {
    expect(await server.stop()).toBe(0);
    expect(server.output()).not.toContain('"level":"error"');
  });

  async function startValley(id) {
    expect(await api.post('/api/scenarios?clock=events', { ...valleyFile(), id })).toMatchObject({
      status: 201,
      body: { id, clock: 'events' },
    });
    await api.planWhere(id);
    const base = `/api/scenarios/${encodeURIComponent(id)}`;
    const event = (name, hours, type, data?) => sentEvent(name, hours, type, data, id);
    const report = async (name, hours, type, data?) => {
      expect((await api.post(`${base}/events`, event(name, hours, type, data))).status).toBe(202);
      return api.planWhere(id, ({ causes }) => causes.includes(name));
    };
    return { base, event, report };
  }

  /** Reads server-sent decisions until one passes a test. */
  async function listen(path, isLast, headers = {}) {
    const response = await fetch(server.address + path, { headers });
    expect(response.headers.get('content-type')).toMatch(/^text\/event-stream/);
    let text = '';
    for await (const chunk of response.body?.pipeThrough(new TextDecoderStream()) ?? []) {
      text += chunk;
      const decisions = [...text.matchAll(/^id: (\d+)\ndata: (.*)\n\n/gm)].map(([, id, data]) => ({
        ...JSON.parse(data),
        eventId: Number(id),
      }));
      if (decisions.some(isLast)) return decisions;
    }
    throw new Error('the stream ended');
  }

  return { api, startValley, listen, server: () => server };
}

export const publishes =
  (version) =>
  ({ type, data }) =>
    type === 'lifeline.plan.published' && data.version === version;
