import { afterAll, beforeAll, describe, expect, it } from '@jest/globals';
import kafkajs from 'kafkajs';
import { checkPlan, readEvent, readScenario } from '#domain';
import { foldNews } from '#operation';
import { byId, client, eventually, freshDatabase, launchService, query, rebuild } from './support/services.js';
import { readCase, readCaseEvents, sentEvent, valleyFile } from './support/valley.js';

const brokers = process.env.TEST_KAFKA_BROKERS ?? '';

(brokers ? describe : describe.skip)('three processes on Kafka and Postgres', () => {
  const kafka = new kafkajs.Kafka({ brokers: [brokers], logLevel: kafkajs.logLevel.NOTHING });
  const producer = kafka.producer({ createPartitioner: kafkajs.Partitioners.DefaultPartitioner });
  const consumer = kafka.consumer({ groupId: 'independent-reader', maxWaitTimeInMs: 100 });
  const heard: kafkajs.EachMessagePayload[] = [];
  const services = {};
  let env, api;

  const on = (topic, key) =>
    heard.filter((entry) => entry.topic === topic && String(entry.message.key) === key).map(({ message }) => message);
  const decisionsOf = (id) => on('lifeline.decisions', id).map(({ value }) => JSON.parse(String(value)));
  const produce = (key, values) =>
    producer.send({
      topic: 'lifeline.events',
      messages: values.map((value) => ({
        key,
        value: Buffer.isBuffer(value) || value === null ? value : JSON.stringify(value),
      })),
    });
  const startValley = async (id) => {
    expect((await api.post('/api/scenarios?clock=events', { ...valleyFile(), id })).status).toBe(201);
    return api.planWhere(id);
  };
  const heardVersion = (id, { version }) =>
    eventually(
      () => decisionsOf(id).some(({ type, data }) => type === 'lifeline.plan.published' && data.version === version),
      `version ${version} on Kafka`,
    );

  beforeAll(async () => {
    env = { DATABASE_URL: await freshDatabase(), KAFKA_BROKERS: brokers, LIFELINE_REPLAN_SECONDS: '0.5' };
    // Together, so that they race to migrate the database and to create the topics.
    await Promise.all(
      ['gateway', 'planner', 'dispatcher'].map(async (name) => (services[name] = await launchService(name, env))),
    );
    api = client(services['gateway'].address);
    await Promise.all([producer.connect(), consumer.connect()]);
    await consumer.subscribe({ topics: ['lifeline.decisions', 'lifeline.rejected'], fromBeginning: true });
    await consumer.run({ eachMessage: (entry) => Promise.resolve(void heard.push(entry)) });
  });

  afterAll(async () => {
    await Promise.all([producer.disconnect(), consumer.disconnect()]);
    expect(await Promise.all(Object.keys(services).map((name) => services[name].stop()))).toEqual([0, 0, 0]);
  });

  it("run an earthquake's 40 events, and a reader of the decisions rebuilds the latest plan", async () => {
    const scenario = readScenario(readCase('quake/regional-1.json'));
    const events = readCaseEvents('quake/regional-1.events.jsonl');
    await api.post('/api/scenarios?clock=events', scenario);
    events.push({
      ...events.at(-1),
      id: 'end',
      type: 'lifeline.clock.advanced',
      time: '2023-02-12T00:00:00Z',
      data: {},
    });
    await produce(scenario.id, [...events, ...events.slice(0, 5)]);
    const latest = await api.planWhere(scenario.id, ({ causes }) => causes.includes('end'));
    await heardVersion(scenario.id, latest);

    const stored = await query(
      env.DATABASE_URL,
      'SELECT version, plan FROM plan_versions WHERE operation_id = $1 ORDER BY version',
      [scenario.id],
    );
    expect(stored.map(({ version }) => version)).toEqual(
      Array.from({ length: latest.version }, (_, index) => index + 1),
    );
    // A repair and its improvement name the same causes.
    expect([...new Set(stored.flatMap(({ plan }) => plan.causes))]).toEqual(events.map(({ id }) => id));
    expect((await api.get(`/api/scenarios/${scenario.id}/events`)).body).toEqual({ events, next: null });

    const decisions = decisionsOf(scenario.id);
    expect(rebuild(decisions)).toEqual(byId(latest.dispatches));
    const released = decisions
      .filter(({ type }) => type === 'lifeline.dispatch.released')
      .map(({ data }) => data.dispatch);
    expect(released.length).toBeGreaterThan(100);
    expect(released).toEqual(latest.dispatches.filter(({ status }) => status === 'released'));
    const history = { nextPeriod: scenario.time.periods };
    expect(checkPlan(foldNews(scenario, events.map(readEvent)), latest, history)).toMatchObject({
      faults: [],
      measures: latest.measures,
    });
  });

  it('reject bad events with their bytes and the reason, and go on to the next', async () => {
    await startValley('picky');
    const garbage = Buffer.from([0x7b, 0xff, 0xfe, 0x00]);
    const unknownLink = sentEvent('typo', 1, 'route.closed', { links: ['hihgway'] }, 'picky');
    const elsewhere = sentEvent('lost', 1, 'clock.advanced', undefined, 'nowhere');
    await produce('picky', [
      garbage,
      null,
      [],
      unknownLink,
      elsewhere,
      sentEvent('good', 3, 'route.closed', { links: ['highway'] }, 'picky'),
    ]);

    expect((await api.planWhere('picky', ({ causes }) => causes.includes('good'))).measures.cost).toBe(2000);
    await eventually(() => on('lifeline.rejected', 'picky').length >= 5);
    expect(on('lifeline.rejected', 'picky').map(({ value, headers }) => [value, String(headers?.reason)])).toEqual([
      [garbage, 'the message is not valid UTF-8'],
      [null, 'the message has no value'],
      [Buffer.from('[]'), 'must be of type object, not a list'],
      [
        Buffer.from(JSON.stringify(unknownLink)),
        'data.links[0]: unknown link "hihgway"; the nearest known is "highway"',
      ],
      [Buffer.from(JSON.stringify(elsewhere)), 'subject: there is no operation "nowhere"'],
    ]);
  });

  it('read a compressed CloudEvent in binary mode', async () => {
    await startValley('binary');
    const { data, ...attributes } = sentEvent('b1', 3, 'demand.updated', { id: 'kits', quantity: 20 }, 'binary');
    const headers = Object.fromEntries(Object.entries(attributes).map(([name, value]) => [`ce_${name}`, value]));
    const messages = [
      { key: 'binary', value: JSON.stringify(data), headers: { ...headers, 'content-type': 'application/json' } },
    ];
    await producer.send({ topic: 'lifeline.events', compression: kafkajs.CompressionTypes.GZIP, messages });
    expect((await api.planWhere('binary', ({ causes }) => causes.includes('b1'))).measures.cost).toBe(200);
  });

  it('carry on where they were after the planner and the dispatcher are killed', async () => {
    await startValley('phoenix');
    await produce('phoenix', [sentEvent('tick', 9, 'clock.advanced', undefined, 'phoenix')]);
    await api.planWhere('phoenix', ({ causes }) => causes.includes('tick'));
    for (const name of ['planner', 'dispatcher']) await services[name].stop('SIGKILL');
    await produce('phoenix', [sentEvent('slide', 11, 'route.closed', { links: ['highway'] }, 'phoenix')]);
    for (const name of ['planner', 'dispatcher']) services[name] = await launchService(name, env);

    const latest = await api.planWhere('phoenix', ({ causes }) => causes.includes('slide'));
    await heardVersion('phoenix', latest);
    expect(latest.dispatches[0]).toMatchObject({ id: 'd1', status: 'recalled' });
    expect(rebuild(decisionsOf('phoenix'))).toEqual(byId(latest.dispatches));
    const aboutTruck = new Map(
      decisionsOf('phoenix')
        .filter(({ data }) => data.dispatch?.id === 'd1')
        .map(({ id, type }) => [id, type]),
    );
    expect([...aboutTruck.values()]).toEqual(
      ['planned', 'released', 'recalled'].map((verb) => `lifeline.dispatch.${verb}`),
    );
    expect((await api.get('/health')).body).toEqual({ status: 'ok', postgres: 'up', kafka: 'up' });
  });
});
