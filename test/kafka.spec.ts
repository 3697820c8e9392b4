import { randomUUID } from 'node:crypto';
import { afterAll, beforeAll, describe, expect, it } from '@jest/globals';
import kafkajs from 'kafkajs';
import { checkPlan, formatTime, readEvent, readScenario } from '#domain';
import { foldNews } from '#operation';
import { hurriedValley, PERIOD_MS } from './support/live.js';
import { CODECS, isInstalled, PRODUCERS } from './support/producers.js';
import { byId, client, eventually, freshDatabase, launchService, query, rebuild } from './support/services.js';
import { kafkaAt, metric, producerOf, rewindPlanners, withAdmin } from './support/topics.js';
import { readCase, readCaseEvents, sentEvent, valleyFile } from './support/valley.js';

const brokers = process.env.TEST_KAFKA_BROKERS ?? '';

(brokers ? describe : describe.skip)('three processes on Kafka and Postgres', () => {
  const kafka = kafkaAt(brokers);
  const producer = producerOf(kafka);
  const consumer = kafka.consumer({ groupId: 'independent-reader', maxWaitTimeInMs: 100 });
  const heard: kafkajs.EachMessagePayload[] = [];
  const services = {};
  let env, api;

  const on = (topic, key) =>
    heard.filter((entry) => entry.topic === topic && String(entry.message.key) === key).map(({ message }) => message);
  const decisionsOf = (id) => on('lifeline.decisions', id).map(({ value }) => JSON.parse(String(value)));
  const reasonsOn = (key) => on('lifeline.rejected', key).map(({ headers }) => String(headers?.reason));
  const logOf = async (id) => (await api.get(`/api/scenarios/${id}/events`)).body.events;
  const alertsOf = async (id) => (await api.get(`/api/scenarios/${id}/status`)).body.alerts.map(({ kind }) => kind);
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
    env = {
      DATABASE_URL: await freshDatabase(),
      KAFKA_BROKERS: brokers,
      LIFELINE_REPLAN_SECONDS: '0.5',
      LIFELINE_HEALTH_PORT: '0',
    };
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
    await produce('picky', [
      garbage,
      null,
      [],
      unknownLink,
      sentEvent('good', 3, 'route.closed', { links: ['highway'] }, 'picky'),
    ]);

    expect((await api.planWhere('picky', ({ causes }) => causes.includes('good'))).measures.cost).toBe(2000);
    await eventually(() => on('lifeline.rejected', 'picky').length >= 4);
    expect(on('lifeline.rejected', 'picky').map(({ value, headers }) => [value, String(headers?.reason)])).toEqual([
      [garbage, 'the message is not valid UTF-8'],
      [null, 'the message has no value; a tombstone withdraws nothing'],
      [Buffer.from('[]'), 'must be of type object, not a list'],
      [
        Buffer.from(JSON.stringify(unknownLink)),
        'data.links[0]: unknown link "hihgway"; the nearest known is "highway"',
      ],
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

  for (const [program, produceWith] of Object.entries(PRODUCERS))
    (isInstalled(program) ? it : it.skip)(`read batches in every codec from the client of ${program}`, async () => {
      await startValley(program);
      // Enough for several of a codec's blocks.
      const lines = Array.from({ length: 250 }, (_, index) => ({
        ...sentEvent(`CODEC-${index}`, 1, 'clock.advanced', {}, program),
        author: 'Çankaya '.repeat(20),
      }));
      const text = lines.map((event) => JSON.stringify(event)).join('\n');
      await produceWith(brokers, program, text);
      await eventually(async () => (await logOf(program)).at(-1)?.id === 'zstd-249', 'the last batch');
      const sent = CODECS.flatMap((codec) => text.replaceAll('CODEC', codec).split('\n'));
      expect(await logOf(program)).toEqual(sent.map((line) => JSON.parse(line)));
    });

  it('keep events that come before their scenario, for its first plan', async () => {
    const early = (id, type, data) => sentEvent(id, 0, type, data, 'early');
    const track = { id: 'track', from: 'depot', to: 'town', mode: 'road', hours: 4, costPerVehicle: 300 };
    await produce('early', [
      early('slide', 'route.closed', { links: ['highway'] }),
      early('typo', 'route.closed', { links: ['nowhere'] }),
      early('track', 'link.added', track),
    ]);
    await eventually(
      async () => (await metric(services['planner'], 'lifeline_kafka_events_total{result="early"}')) === 3,
    );
    expect(await startValley('early')).toMatchObject({
      version: 1,
      causes: ['slide', 'track'],
      measures: { cost: 300 },
    });
    await eventually(() => reasonsOn('early').some((reason) => reason.includes('unknown link "nowhere"')));
  });

  it('report an event once when its scenario is slow to come, and keep it until the time that they name', async () => {
    const began = Date.now();
    const closures = ['tardy', 'never'].map((id) => sentEvent('slide', 0, 'route.closed', { links: ['highway'] }, id));
    await produce('waiting', closures);
    await eventually(() => reasonsOn('waiting').length >= 2);
    const [{ value, headers }] = on('lifeline.rejected', 'waiting');
    expect(JSON.parse(String(value))).toEqual(closures[0]);
    expect(Math.floor((Date.parse(String(headers?.['kept-until'])) - began + 1000) / 3_600_000)).toBe(24);
    expect(await startValley('tardy')).toMatchObject({ version: 1, causes: ['slide'] });

    await query(env.DATABASE_URL, "UPDATE siding SET received_at = now() - interval '25 hours' WHERE awaits = 'never'");
    await eventually(
      async () => !(await query(env.DATABASE_URL, 'SELECT FROM siding WHERE message IS NOT NULL')).length,
    );
    expect(await startValley('never')).toMatchObject({ version: 1, causes: [] });
    await produce('waiting', [null]);
    await eventually(() => reasonsOn('waiting').length >= 3);
    expect(reasonsOn('waiting')).toEqual([
      'subject: there is no operation "tardy"',
      'subject: there is no operation "never"',
      expect.stringContaining('tombstone'),
    ]);
  });

  it('take in news that is days late, which undoes neither what has left nor a later statement', async () => {
    await startValley('late');
    const send = async (...event) => {
      await produce('late', [sentEvent(...event, 'late')]);
      return api.planWhere('late', ({ causes }) => causes.includes(event[0]));
    };
    await send('need', 2, 'demand.updated', { id: 'kits', quantity: 20 });
    const before = await send('tick', 100, 'clock.advanced', {});
    await send('old need', 1, 'demand.updated', { id: 'kits', quantity: 5 });
    const after = await send('old closure', -72, 'route.closed', { links: ['highway'] });
    expect([after.at, after.dispatches, after.measures]).toEqual([before.at, before.dispatches, before.measures]);
    expect(after.measures.cost).toBe(200);
  });

  it('reject an event that Postgres will not store, and store its neighbours', async () => {
    await startValley('poison');
    await query(env.DATABASE_URL, "ALTER TABLE events ADD CHECK (1 / (sent::text NOT LIKE '%toxic%')::integer = 1)");
    const events = ['before', 'toxic', 'after'].map((id) => sentEvent(id, 1, 'clock.advanced', {}, 'poison'));
    await produce('poison', [...events, Buffer.from('['.repeat(200_000))]);
    await eventually(() => reasonsOn('poison').length >= 2);
    expect(reasonsOn('poison')[0]).toMatch(/could not be stored: .*division by zero/);
    expect(await logOf('poison')).toEqual([events[0], events[2]]);
  });

  it('repeat no rejection when offsets are reset, and let in nothing that was refused', async () => {
    await startValley('again');
    const track = { id: 'track', from: 'depot', to: 'town', mode: 'road', hours: 4 };
    const events = [
      sentEvent('premature', 1, 'route.closed', { links: ['track'] }, 'again'),
      sentEvent('track', 1, 'link.added', track, 'again'),
    ];
    await produce('again', events);
    await eventually(() => reasonsOn('again').length);
    await api.planWhere('again', ({ causes }) => causes.includes('track'));
    const totals = 'SELECT (SELECT count(*) FROM events) AS events, (SELECT count(*) FROM siding) AS rejections';
    const before = await query(env.DATABASE_URL, totals);

    expect(await services['planner'].stop()).toBe(0);
    await rewindPlanners(kafka);
    const planner = (services['planner'] = await launchService('planner', env));
    await eventually(async () => (await metric(planner, 'lifeline_kafka_consumer_lag')) === 0);
    expect(await metric(planner, 'lifeline_kafka_events_total{result="repeated"}')).toBeGreaterThan(40);
    await produce('again', [Buffer.from('last')]);
    await eventually(() => reasonsOn('again').length >= 2);
    expect(on('lifeline.rejected', 'again').map(({ value }) => String(value))).toEqual([
      JSON.stringify(events[0]),
      'last',
    ]);
    expect(await query(env.DATABASE_URL, totals)).toEqual([
      { ...before[0], rejections: String(Number(before[0].rejections) + 1) },
    ]);
  });

  it('abridge a decision or a rejection that its topic will not hold, and go on', async () => {
    await startValley('bulky');
    const limit = (value) =>
      withAdmin(kafka, (admin) =>
        admin.alterConfigs({
          resources: ['lifeline.decisions', 'lifeline.rejected'].map((name) => ({
            type: kafkajs.ConfigResourceTypes.TOPIC,
            name,
            configEntries: [{ name: 'max.message.bytes', value }],
          })),
        }),
      );
    await limit('5000');
    const events = Array.from({ length: 300 }, () => sentEvent(randomUUID(), 1, 'clock.advanced', {}, 'bulky'));
    await api.post('/api/scenarios/bulky/events', events);
    await produce('bulky', [Buffer.alloc(9000, 'x')]);
    await heardVersion('bulky', { version: 2 });
    await eventually(() => reasonsOn('bulky').length);
    await limit('16777216');
    expect(decisionsOf('bulky').at(-1).data).toMatchObject({ abridged: true, causes: { length: 20 } });
    const [{ headers }] = on('lifeline.rejected', 'bulky');
    expect(`${String(headers?.abridged)} ${String(headers?.origin)}`).toMatch(/^true \d+:\d+$/);
  });

  it('release nothing on the wall clock while no dispatcher could tell of it', async () => {
    expect(await services['dispatcher'].stop()).toBe(0);
    await api.post('/api/scenarios', hurriedValley('untold'));
    const alerts = () => alertsOf('untold');
    await eventually(async () => (await alerts()).includes('releases-held'), 'a release to be held');
    await eventually(async () => (await alerts()).includes('departures-missed'), 'its time to pass');
    expect((await api.planWhere('untold')).dispatches.map(({ status }) => status)).toEqual(['planned']);
    expect(await metric(services['planner'], 'lifeline_outbox_age_seconds')).toBeGreaterThan(0);

    const restarted = Date.now();
    services['dispatcher'] = await launchService('dispatcher', env);
    const release = await eventually(() => decisionsOf('untold').find(({ type }) => type.endsWith('.released')));
    expect(Date.parse(release.data.dispatch.depart) + PERIOD_MS / 4).toBeGreaterThan(restarted);
    expect((await alerts()).filter((kind) => kind !== 'solver-failed')).toEqual([]);
  });

  /** One whose truck is held at its time, with minutes left to release it. A busy machine may need several tries. */
  const operationWithDepartureDue = () =>
    eventually(async () => {
      const scenario = hurriedValley(`due-${randomUUID()}`);
      const start = formatTime(Date.parse(scenario.time.start) + 2000);
      scenario.time = { start, periodMinutes: 60, periods: 10 };
      scenario.demands[0].due = start;
      await api.post('/api/scenarios', scenario);
      if ((await api.planWhere(scenario.id)).dispatches[0].depart !== start) return undefined;
      await eventually(async () => (await alertsOf(scenario.id)).includes('releases-held'));
      return scenario.id;
    });

  it('carry on after the planner and the dispatcher are killed, and read the news before they release', async () => {
    await startValley('phoenix');
    await produce('phoenix', [sentEvent('tick', 9, 'clock.advanced', undefined, 'phoenix')]);
    await api.planWhere('phoenix', ({ causes }) => causes.includes('tick'));
    await services['dispatcher'].stop('SIGKILL');
    const due = await operationWithDepartureDue();
    await services['planner'].stop('SIGKILL');
    const closure = sentEvent('fallen', 0, 'route.closed', { links: ['highway'] }, due);
    await produce(due, [{ ...closure, time: formatTime(Date.now() - 60_000) }]);
    await produce('phoenix', [sentEvent('slide', 11, 'route.closed', { links: ['highway'] }, 'phoenix')]);
    for (const name of ['dispatcher', 'planner']) services[name] = await launchService(name, env);

    // The new planner may plan at once, but reads nothing until Kafka has missed the old one.
    await heardVersion(due, await api.planWhere(due, ({ causes }) => causes.includes('fallen')));
    const onHighway = decisionsOf(due).filter(({ data }) => data.dispatch?.link === 'highway');
    expect(onHighway.map(({ type }) => type)).not.toContain('lifeline.dispatch.released');
    expect(onHighway).not.toEqual([]);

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
