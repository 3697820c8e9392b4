import { randomUUID } from 'node:crypto';
import { expect } from '@jest/globals';
import kafkajs from 'kafkajs';
import { eventually } from './services.js';

const GROUP = 'lifeline-planner';

export const kafkaAt = (address) => new kafkajs.Kafka({ brokers: [address], logLevel: kafkajs.logLevel.NOTHING });

export const producerOf = (kafka, options = {}) =>
  kafka.producer({ createPartitioner: kafkajs.Partitioners.DefaultPartitioner, ...options });

export async function withAdmin(kafka, work) {
  const admin = kafka.admin();
  await admin.connect();
  try {
    return await work(admin);
  } finally {
    await admin.disconnect();
  }
}

/** All that a topic holds now, each partition in its order. */
export async function readTopic(kafka, topic) {
  const ends = await withAdmin(kafka, (admin) => admin.fetchTopicOffsets(topic));
  const count = ends.reduce((sum, { high }) => sum + Number(high), 0);
  const consumer = kafka.consumer({ groupId: randomUUID(), maxWaitTimeInMs: 100 });
  const messages: kafkajs.KafkaMessage[] = [];
  try {
    await consumer.connect();
    await consumer.subscribe({ topic, fromBeginning: true });
    await consumer.run({ eachBatch: ({ batch }) => Promise.resolve(void messages.push(...batch.messages)) });
    await eventually(() => messages.length >= count, `the ${count} messages of ${topic}`);
  } finally {
    await consumer.disconnect();
  }
  return messages;
}

/** A topic's number of `partitions`, and its settings by name, once it exists. Asking does not create it. */
export const settingsOf = (kafka, name) =>
  withAdmin(kafka, async (admin) => {
    const describe = () => admin.fetchTopicMetadata({ topics: [name] }).catch(() => undefined);
    const { topics } = await eventually(describe, `the topic ${name}`);
    const { resources } = await admin.describeConfigs({
      resources: [{ type: kafkajs.ConfigResourceTypes.TOPIC, name }],
    });
    const entries = resources[0].configEntries.map(({ configName, configValue }) => [configName, configValue]);
    return { partitions: topics[0].partitions.length, ...Object.fromEntries(entries) };
  });

/** Sets the planners' offsets to zero, once they have stopped. */
export async function rewindPlanners(kafka) {
  await withAdmin(kafka, async (admin) => {
    const isEmpty = async () => (await admin.describeGroups([GROUP])).groups[0].state === 'Empty';
    await eventually(isEmpty, 'the planners to leave their group');
    const topic = 'lifeline.events';
    const partitions = (await admin.fetchTopicOffsets(topic)).map(({ partition }) => ({ partition, offset: '0' }));
    await admin.setOffsets({ groupId: GROUP, topic, partitions });
    const [after] = await admin.fetchOffsets({ groupId: GROUP, topics: [topic] });
    expect(after.partitions.map(({ offset }) => offset)).toEqual(partitions.map(() => '0'));
  });
}

/** A sample from a service's /metrics, by its name and labels; undefined if there is none. */
export async function metric({ address }, name) {
  const lines = (await (await fetch(`${address}/metrics`)).text()).split('\n');
  const line = lines.find((text) => text.startsWith(`${name} `));
  return line && Number(line.slice(name.length));
}

export const isReady = ({ address }) =>
  fetch(`${address}/health`).then(
    ({ ok }) => ok,
    () => false,
  );

/** These signals end nothing, so there is no exit to wait for. */
export const freeze = (service) => void service.stop('SIGSTOP');
export const thaw = (service) => void service.stop('SIGCONT');
