import { readFileSync } from 'node:fs';
import { beforeAll, describe, expect, it } from '@jest/globals';
import { Validator } from '@seriousme/openapi-schema-validator';
import { Ajv } from 'ajv';
import { Ajv2020 } from 'ajv/dist/2020.js';
import { publishes, servedGateway } from './support/gateway.js';
import { builtRoutes } from './support/routes.js';
import { readCase, readCaseEvents, sentEvent, valleyFile } from './support/valley.js';

const { api, startValley, listen } = servedGateway();
const LENIENT = { strict: false, validateFormats: false };

function errorsOf(ajv, schema, value) {
  ajv.validate(schema, value);
  return ajv.errors ?? [];
}

describe('the OpenAPI document', () => {
  let document;
  beforeAll(async () => (document = (await api.get('/api/docs-json')).body));

  it('is valid OpenAPI 3.1', async () => {
    const validator = new Validator();
    expect(await validator.validate(structuredClone(document))).toEqual({ valid: true });
    expect(validator.version).toBe('3.1');
    // It throws at a reference to nothing.
    validator.resolveRefs();
  });

  it('has every route but those of the pages, with its role and its path parameters', async () => {
    const routes = (await builtRoutes()).filter(({ path }) => !/^\/($|assets|driver|page-settings)/.test(path));
    for (const { method, path, name, role } of routes) {
      const {
        'x-role': stated,
        summary,
        parameters,
      } = document.paths[path.replace(/:(\w+)/g, '{$1}')][method.toLowerCase()];
      const inPath = parameters.filter((given) => given.in === 'path').map((given) => `:${given.name}`);
      expect([name, stated, Boolean(summary), inPath.sort()]).toEqual([
        name,
        role,
        true,
        (path.match(/:\w+/g) ?? []).sort(),
      ]);
    }
  });

  it('takes and refuses the bodies that the gateway does', async () => {
    const ajv = new Ajv2020(LENIENT);
    const events = ['/api/scenarios/{id}/events', '/api/scenarios/valley/events'];
    const scenarios = ['/api/scenarios', '/api/scenarios?clock=events'];
    for (const [[described, path], body, isSound] of [
      [scenarios, valleyFile(), true],
      [scenarios, { ...valleyFile(), id: 'typo', crossdock: [] }, false],
      [scenarios, { ...valleyFile(({ time }) => (time.periods = 200_001)), id: 'long' }, false],
      [events, sentEvent('a', 1, 'route.closed', { links: ['highway'] }), true],
      [events, [sentEvent('b', 1, 'clock.advanced')], true],
      [events, sentEvent('c', 1, 'fleet.changed', { fleet: 'trucks', count: -1 }), false],
      [events, sentEvent('d', 1, 'route.shut', { links: ['highway'] }), false],
    ]) {
      const { schema } = document.paths[described].post.requestBody.content['application/json'];
      expect([ajv.validate(schema, body), (await api.post(path, body)).status < 300]).toEqual([isSound, isSound]);
    }
    const { schema } = document.paths[scenarios[0]].post.requestBody.content['application/json'];
    expect(errorsOf(ajv, schema, readCase('quake/national-1.json'))).toEqual([]);
  });
});

describe('the AsyncAPI document', () => {
  let document;
  beforeAll(async () => (document = (await api.get('/api/asyncapi.json')).body));

  it('is valid AsyncAPI 3.0', () => {
    const schema = JSON.parse(readFileSync('node_modules/@asyncapi/specs/schemas/3.0.0-without-$id.json', 'utf8'));
    const ajv = new Ajv(LENIENT);
    expect(errorsOf(ajv, schema, document)).toEqual([]);
    expect(errorsOf(ajv, schema, { ...document, channels: { events: { adress: '' } } })).not.toEqual([]);
  });

  it('describes real events, and the decisions that they lead to', async () => {
    const ajv = new Ajv(LENIENT);
    const { base, report } = await startValley('described');
    await report('closure', 1, 'route.closed', { links: ['highway'] });
    await report('reopening', 2, 'route.reopened', { links: ['highway'] });
    const { version } = await report('noon', 12, 'clock.advanced');
    const decisions = (await listen(`${base}/decisions`, publishes(version))).map((decision) => ({
      ...decision,
      eventId: undefined,
    }));
    expect(new Set(decisions.map(({ type }) => type)).size).toBeGreaterThanOrEqual(4);
    const messages = { decisions, events: readCaseEvents('quake/national-1.events.jsonl') };
    for (const [channel, sent] of Object.entries(JSON.parse(JSON.stringify(messages))))
      for (const message of sent)
        expect(errorsOf(ajv, document.channels[channel].messages[message.type].payload, message)).toEqual([]);
  });
});
