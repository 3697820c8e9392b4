import { afterEach, expect, it } from '@jest/globals';
import { startKafka } from '../../scripts/kafka/broker.js';
import { kafkaPlatform } from '../support/kafka-platform.js';
import { hurriedValley } from '../support/live.js';
import { byId, eventually, rebuild } from '../support/services.js';
import { kafkaAt, metric, readTopic, settingsOf, withAdmin } from '../support/topics.js';
import { sentEvent } from '../support/valley.js';

const endings: (() => unknown)[] = [];
afterEach(async () => {
  const failures = [];
  for (const ending of endings.splice(0)) await Promise.resolve(ending()).catch((error) => failures.push(error));
  expect(failures).toEqual([]);
});

/** Lifeline on one broker, with all of its topics and its group. */
async function onOneBroker(settings = '') {
  const [broker, platform] = [await startKafka(0, { settings }), kafkaPlatform()];
  endings.unshift(() => platform.close(), broker.stop);
  await platform.open(broker.address);
  await platform.allReady();
  return { broker, platform };
}

async function addBroker(broker) {
  const other = await broker.addBroker();
  endings.push(other.stop);
  return other;
}

const createOn = (broker, topic, replicas) =>
  withAdmin(kafkaAt(broker.address), (admin) =>
    admin.createTopics({ topics: [{ topic, replicaAssignment: [{ partition: 0, replicas }] }], waitForLeaders: false }),
  );

/** News comes in, a rejection and a plan go out, and a truck is released on the wall clock. */
async function expectAtWork(platform, id) {
  await platform.allReady();
  await platform.startValley(id);
  await platform.produce(id, [null, sentEvent('slide', 3, 'route.closed', { links: ['highway'] }, id)]);
  await platform.heardVersion(id, await platform.api.planWhere(id, ({ causes }) => causes.includes('slide')));
  await eventually(() => platform.reasonsOn(id).length, 'the rejection');
  await platform.api.post('/api/scenarios', hurriedValley(`${id} now`));
  await eventually(() => platform.decisionsOf(`${id} now`).some(({ type }) => type.endsWith('.released')), 'a release');
  await eventually(
    async () => (await metric(platform.services.planner, 'lifeline_kafka_consumer_lag')) === 0,
    'no lag',
  );
}

async function restartAll(platform, brokers) {
  for (const name of Object.keys(platform.services)) {
    expect(await platform.services[name].stop()).toBe(0);
    await platform.start(name, { KAFKA_BROKERS: brokers.map(({ address }) => address).join() });
  }
}

it("a partition of someone else's topic that has no leader stops no service, running or new", async () => {
  const { broker, platform } = await onOneBroker();
  const other = await addBroker(broker);
  await createOn(broker, 'billing', [2]);
  await other.shutDown();
  const listTopics = () => withAdmin(platform.kafka, (admin) => admin.listTopics());
  await eventually(
    () =>
      listTopics().then(
        () => false,
        (error) => /no leader/.test(error.message),
      ),
    'the leader to go',
  );
  await expectAtWork(platform, 'running');
  await restartAll(platform, [other, broker]);
  await expectAtWork(platform, 'new');
});

it("a frozen broker with none of Lifeline's partitions stops no service, even as the first in KAFKA_BROKERS", async () => {
  // So that the cluster goes on listing it.
  const { broker, platform } = await onOneBroker('broker.session.timeout.ms=3600000');
  const other = await addBroker(broker);
  await restartAll(platform, [other, broker]);
  await platform.allReady();
  await other.freeze();
  await expectAtWork(platform, 'running');
  await restartAll(platform, [other, broker]);
  await expectAtWork(platform, 'new');
});

it('when the leader of the decisions freezes, they go to its successor', async () => {
  const [broker, platform] = [await startKafka(), kafkaPlatform()];
  endings.unshift(() => platform.close(), broker.stop);
  await platform.open(broker.address);
  await platform.allReady();
  await platform.stopReading();
  await platform.services['dispatcher'].stop();
  const other = await addBroker(broker);
  await withAdmin(platform.kafka, (admin) => admin.deleteTopics({ topics: ['lifeline.decisions'] }));
  await createOn(broker, 'lifeline.decisions', [2, 1]);
  await platform.start('dispatcher');
  await platform.startValley('moved');
  await platform.allRelayed();

  await other.freeze();
  await platform.produce('moved', [sentEvent('slide', 3, 'route.closed', { links: ['highway'] }, 'moved')]);
  await expectOnTopic(platform, 'moved', 'slide');
});

it('a broker that comes back empty gets the topics as they were, and every decision again', async () => {
  const { broker, platform } = await onOneBroker();
  await expectAtWork(platform, 'emptied');
  await platform.stopReading();
  await broker.wipe();
  await broker.restart();
  for (const topic of ['lifeline.events', 'lifeline.rejected', 'lifeline.decisions'])
    expect(await settingsOf(kafkaAt(broker.address), topic)).toMatchObject({
      partitions: 6,
      'max.message.bytes': '16777216',
    });
  await platform.allReady();
  const tick = sentEvent('tick', 11, 'clock.advanced', {}, 'emptied');
  await eventually(() => platform.produce('emptied', [tick]).catch(() => false), 'the sender to recover');
  await expectOnTopic(platform, 'emptied', 'tick');
});

/** A new reader rebuilds the plan that an event caused from the topic alone. */
async function expectOnTopic(platform, id, cause) {
  const latest = await platform.api.planWhere(id, ({ causes }) => causes.includes(cause));
  await platform.allRelayed();
  const decisions = (await readTopic(platform.kafka, 'lifeline.decisions')).map(({ value }) =>
    JSON.parse(String(value)),
  );
  expect(rebuild(decisions.filter(({ subject }) => subject === id))).toEqual(byId(latest.dispatches));
}
