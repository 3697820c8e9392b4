import kafkajs, { type ConfigEntries } from 'kafkajs';
import { type Topic, TOPICS } from './bus.js';
import type { Brokers } from './client/brokers.js';
import { refusalOf } from './client/errors.js';

const PARTITIONS = 6;
// A rejected message carries the original and a reason, and a decision carries a manifest for each vehicle.
const LARGE_MESSAGES = { 'max.message.bytes': String(16 * 1024 * 1024) };
// Rebuilding a plan takes every decision. Compaction would keep one for each operation.
const KEPT_FOR_GOOD = { 'retention.ms': '-1', 'retention.bytes': '-1', 'cleanup.policy': 'delete' };

type Settings = Record<string, string>;

const wantedFor = (topic: Topic): Settings => ({ ...LARGE_MESSAGES, ...(topic === TOPICS.decisions && KEPT_FOR_GOOD) });
const entriesOf = (settings: Settings) => Object.entries(settings).map(([name, value]) => ({ name, value }));
const isOwn = ({ configSource }: ConfigEntries) => configSource === kafkajs.ConfigSource.TOPIC_CONFIG;

/** A cluster's policy may forbid a setting. The topic is then made without, and `reviewSettings` says what it lacks. */
export async function createTopic(brokers: Brokers, topic: Topic, settings = wantedFor(topic)): Promise<void> {
  const topics = [{ topic, numPartitions: PARTITIONS, configEntries: entriesOf(settings) }];
  try {
    await brokers.askAny((broker) => broker.createTopics({ topics }));
  } catch (error) {
    const refusal = refusalOf(error) ?? '';
    if (['POLICY_VIOLATION', 'INVALID_CONFIG'].includes(refusal) && Object.keys(settings).length)
      return createTopic(brokers, topic, {});
    if (refusal !== 'TOPIC_ALREADY_EXISTS') throw error;
  }
}

/**
 * For a topic that somebody else made, such as a broker on a reader's demand: raises the settings that fall short only
 * by the broker's default. One that was set on the topic is its owner's choice. Returns the warnings.
 */
export async function reviewSettings(brokers: Brokers, topic: Topic): Promise<string[]> {
  const resource = { type: kafkajs.ConfigResourceTypes.TOPIC, name: topic };
  const wanted = wantedFor(topic);
  const described = await unlessRefused(
    brokers.askAny((broker) => broker.describeConfigs({ resources: [{ ...resource, configNames: [] }] })),
  );
  if (!described) {
    const needs = entriesOf(wanted).map(({ name, value }) => `${name}=${value}`);
    return [`this account may not read the settings of ${topic}; see to it that it has ${needs.join(', ')}`];
  }
  const [{ configEntries: entries }] = described.resources;
  // The request replaces all of a topic's own settings.
  let own = Object.fromEntries(entries.filter(isOwn).map(({ configName, configValue }) => [configName, configValue]));
  const warnings = [];
  for (const entry of entries.filter((each) => fallsShort(each, wanted))) {
    const { configName: name, configValue: value } = entry;
    const raised = { ...own, [name]: wanted[name] };
    const resources = [{ ...resource, configEntries: entriesOf(raised) }];
    if (!isOwn(entry) && (await unlessRefused(brokers.askAny((broker) => broker.alterConfigs({ resources })))))
      own = raised;
    else warnings.push(`${topic} has ${name}=${value}, so ${harmOf(name)}; set it to ${wanted[name]}`);
  }
  return warnings;
}

function fallsShort({ configName: name, configValue: value }: ConfigEntries, wanted: Settings): boolean {
  return name in wanted && (name in LARGE_MESSAGES ? Number(value) < Number(wanted[name]) : value !== wanted[name]);
}

const harmOf = (name: string) =>
  name in LARGE_MESSAGES ? 'a larger message does not fit' : 'a late reader cannot rebuild a plan from it alone';

function unlessRefused<Answer>(asked: Promise<Answer>): Promise<Answer | undefined> {
  return asked.catch((error: unknown) => {
    if (!/AUTHORIZATION_FAILED|POLICY_VIOLATION|INVALID_CONFIG/.test(refusalOf(error) ?? '')) throw error;
    return undefined;
  });
}
