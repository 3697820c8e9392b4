import { afterAll, beforeAll, expect, it } from '@jest/globals';
import kafkajs from 'kafkajs';
import { describeWithKafka, kafkaPlatform } from './support/kafka-platform.js';
import { CODECS, isInstalled, PRODUCERS } from './support/producers.js';
import { eventually, query } from './support/services.js';
import { metric, rewindPlanners } from './support/topics.js';
import { sentEvent } from './support/valley.js';

describeWithKafka('planners that read lifeline.events', () => {
  const platform = kafkaPlatform();
  const { api, services, on, reasonsOn, logOf, produce, startValley, begin } = platform;
  const lag = () => metric(services['planner'], 'lifeline_kafka_consumer_lag');
  const idsIn = async (id) => (await logOf(id)).map((event) => event.id);

  beforeAll(() => platform.open(process.env.TEST_KAFKA_BROKERS));
  afterAll(() => platform.close());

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

  it('reject news of an ended or a deleted operation, whose cancellations reach Kafka first', async () => {
    const { api, produce, reasonsOn, decisionsOf } = platform;
    const [{ id }] = (await platform.startValley('over')).dispatches;
    await api.post('/api/scenarios/over/end', {});
    await produce('over', [sentEvent('flood', 1, 'route.closed', { links: ['highway'] }, 'over')]);
    await eventually(() => reasonsOn('over').length === 1, 'the first rejection');
    expect((await api.delete('/api/scenarios/over?confirm=over')).body.undelivered).toEqual({
      decisions: 0,
      cancellations: false,
    });
    await produce('over', [sentEvent('late', 2, 'clock.advanced', undefined, 'over')]);
    await eventually(() => reasonsOn('over').length === 2, 'the second rejection');
    expect(reasonsOn('over')).toEqual([expect.stringContaining('has ended'), expect.stringContaining('was deleted')]);
    expect(decisionsOf('over').at(-2)).toMatchObject({
      type: 'lifeline.dispatch.cancelled',
      data: { dispatch: { id } },
    });
  });

  it('read a compressed CloudEvent in binary mode', async () => {
    await startValley('binary');
    const { data, ...attributes } = sentEvent('b1', 3, 'demand.updated', { id: 'kits', quantity: 20 }, 'binary');
    const headers = Object.fromEntries(Object.entries(attributes).map(([name, value]) => [`ce_${name}`, value]));
    const messages = [
      { key: 'binary', value: JSON.stringify(data), headers: { ...headers, 'content-type': 'application/json' } },
    ];
    await platform.producer.send({ topic: 'lifeline.events', compression: kafkajs.CompressionTypes.GZIP, messages });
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
      await produceWith(platform.env.KAFKA_BROKERS, program, text);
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

    await query(
      platform.env.DATABASE_URL,
      "UPDATE siding SET received_at = now() - interval '25 hours' WHERE awaits = 'never'",
    );
    await eventually(
      async () => !(await query(platform.env.DATABASE_URL, 'SELECT FROM siding WHERE message IS NOT NULL')).length,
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
    await platform.tell('late', 'need', 2, 'demand.updated', { id: 'kits', quantity: 20 });
    const before = await platform.tell('late', 'tick', 100, 'clock.advanced', {});
    await platform.tell('late', 'old need', 1, 'demand.updated', { id: 'kits', quantity: 5 });
    const after = await platform.tell('late', 'old closure', -72, 'route.closed', { links: ['highway'] });
    expect([after.at, after.dispatches, after.measures]).toEqual([before.at, before.dispatches, before.measures]);
    expect(after.measures.cost).toBe(200);
  });

  it('reject an event that Postgres will not store, and store its neighbours', async () => {
    await startValley('poison');
    await query(
      platform.env.DATABASE_URL,
      "ALTER TABLE events ADD CHECK (1 / (sent::text NOT LIKE '%toxic%')::integer = 1)",
    );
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
    await produce('again', [events[0]]);
    await eventually(() => reasonsOn('again').length);
    await produce('again', [events[1]]);
    await api.planWhere('again', ({ causes }) => causes.includes('track'));
    const totals = 'SELECT (SELECT count(*) FROM events) AS events, (SELECT count(*) FROM siding) AS rejections';
    const before = await query(platform.env.DATABASE_URL, totals);

    expect(await services['planner'].stop()).toBe(0);
    await rewindPlanners(platform.kafka);
    const planner = await platform.start('planner');
    await eventually(async () => (await metric(planner, 'lifeline_kafka_consumer_lag')) === 0);
    expect(await metric(planner, 'lifeline_kafka_events_total{result="repeated"}')).toBeGreaterThan(40);
    await produce('again', [Buffer.from('last')]);
    await eventually(() => reasonsOn('again').length >= 2);
    expect(on('lifeline.rejected', 'again').map(({ value }) => String(value))).toEqual([
      JSON.stringify(events[0]),
      'last',
    ]);
    expect(await query(platform.env.DATABASE_URL, totals)).toEqual([
      { ...before[0], rejections: String(Number(before[0].rejections) + 1) },
    ]);
  });

  it('take in an event that is read before the ones that add what it names, from other partitions', async () => {
    await startValley('scattered');
    const event = (id, type, data) => sentEvent(id, 1, type, data, 'scattered');
    const need = { id: 'tents', node: 'camp', item: 'tent', quantity: 5, everyDays: 1, due: '2026-03-01T20:00:00Z' };
    // Whichever partition is read first, it names something that the other adds.
    const partitions = [
      [
        event('shut', 'route.closed', { links: ['track'] }),
        event('grounded', 'fleet.changed', { fleet: 'mules', count: 0 }),
        event('fewer', 'demand.updated', { id: 'tents#2', quantity: 1 }),
        event('tent', 'item.added', { id: 'tent', weightKg: 30 }),
        event('camp', 'node.added', { id: 'camp' }),
      ],
      [
        event('track', 'link.added', { id: 'track', from: 'depot', to: 'camp', mode: 'road', hours: 1 }),
        event('mules', 'fleet.added', { id: 'mules', base: 'camp', vehicleType: 'truck', count: 1 }),
        event('tents', 'demand.updated', need),
      ],
    ];
    const messages = partitions.flatMap((events, partition) =>
      events.map((each) => ({ key: 'scattered', partition, value: JSON.stringify(each) })),
    );
    await platform.producer.send({ topic: 'lifeline.events', messages });
    await eventually(async () => (await logOf('scattered')).length === 8 || reasonsOn('scattered').length);
    expect(reasonsOn('scattered')).toEqual([]);
    const { dispatches } = await api.planWhere('scattered', ({ causes }) => causes.includes('shut'));
    expect(dispatches.map(({ link }) => link)).toEqual(['highway']);
  });

  it('act on nothing that was aborted, in whatever order the transactions end', async () => {
    await startValley('aborted');
    const tick = (id) => [sentEvent(id, 1, 'clock.advanced', {}, 'aborted')];
    const first = await begin('aborted', tick('first'));
    const [second, kept] = [await begin('aborted', tick('second')), await begin('aborted', tick('kept'))];
    await second.abort();
    await kept.commit();
    await first.abort();
    await produce('aborted', tick('plain'));
    await eventually(async () => (await lag()) === 0);
    expect(await idsIn('aborted')).toEqual(['kept', 'plain']);
  });

  it("take in what is behind another sender's open transaction, and count the lag to the true end", async () => {
    await startValley('hidden');
    const tick = (id) => [sentEvent(id, 1, 'clock.advanced', {}, 'hidden')];
    const [blocker, undecided] = [await begin('hidden', tick('blocker')), await begin('hidden', tick('undecided'))];
    await (await begin('hidden', tick('withdrawn'))).abort();
    await (await begin('hidden', tick('committed'))).commit();
    await produce('hidden', tick('plain'));
    await eventually(async () => (await logOf('hidden')).length >= 2);
    expect((await idsIn('hidden')).sort()).toEqual(['committed', 'plain']);
    // Five messages and two markers.
    await eventually(async () => (await lag()) === 7);

    await undecided.commit();
    await eventually(async () => (await idsIn('hidden')).includes('undecided'));
    await blocker.abort();
    await eventually(async () => (await lag()) === 0);
    expect((await idsIn('hidden')).sort()).toEqual(['committed', 'plain', 'undecided']);
  });
});
