import { setTimeout as sleep } from 'node:timers/promises';
import kafkajs from 'kafkajs';
import { scenarioOf } from '../cases.js';
import { inTurn, printTable, quantile, secs } from '../report.js';
import { type Stack, withStack } from '../stack.js';
import { OperationClient } from './operation-client.js';
import { EventGenerator } from './event-generator.js';
import { scaled, secondsSince } from './scale.js';

const CASE = 'national-1';
const RATE = 2000;
const BATCH = 50;
const SECONDS = scaled(60);
const SINGLES = { senders: 100, seconds: scaled(8) };

type Send = (client: OperationClient, events: object[]) => Promise<unknown>;

export function benchIntake(): Promise<void> {
  return withStack(async (stack) => {
    const kafka = new kafkajs.Kafka({ brokers: [stack.broker], logLevel: kafkajs.logLevel.NOTHING });
    const producer = kafka.producer({ createPartitioner: kafkajs.Partitioners.DefaultPartitioner });
    await producer.connect();
    const ways: Record<string, Send> = {
      HTTP: (client, events) => client.report(events),
      Kafka: ({ id: key }, events) =>
        producer.send({
          topic: 'lifeline.events',
          messages: events.map((one) => ({ key, value: JSON.stringify(one) })),
        }),
    };
    const rows = await inTurn(Object.entries(ways), async ([way, send]) => [way, ...(await hold(stack, way, send))]);
    await producer.disconnect();
    printTable(
      `${RATE} events a second for ${SECONDS} s, in batches of ${BATCH}, ${CASE}`,
      [
        'By',
        'Stored',
        'A second',
        'Delay to the log, p95 (worst)',
        'Versions',
        'Longest wait for one',
        'All planned for after',
        'CPU, gateway and planner',
      ],
      rows,
    );
    console.log(`\nWith one event a request from ${SINGLES.senders} senders: ${await singles(stack)} a second`);
  });
}

/** Sends by the clock, whether or not the earlier batches have been answered. */
async function hold(stack: Stack, id: string, send: Send): Promise<(string | number)[]> {
  const scenario = { ...scenarioOf(`quake/${CASE}`), id };
  const [client, generator, total] = [
    await OperationClient.open(stack, scenario),
    new EventGenerator(scenario),
    RATE * SECONDS,
  ];
  const cpu = () => inTurn(['gateway', 'planner'] as const, async (name) => (await stack.usage(name)).cpuSeconds);
  const cpuBefore = await cpu();
  const began = performance.now();
  const sending = async () => {
    const answers = [];
    while (generator.sent < total) {
      await sleep(Math.max(0, 1000 * (generator.sent / RATE - secondsSince(began))));
      answers.push(send(client, generator.next(BATCH)).catch((error: unknown) => console.error(String(error))));
    }
    await Promise.all(answers);
  };
  const [, { stored, delays, published, ended }] = await Promise.all([sending(), watch(client, total, began)]);
  await client.atRest();
  const settled = secondsSince(began) - SECONDS;
  const waits = [...published, ended].map((time, index) => time - (published[index - 1] ?? 0));
  return [
    `${stored} of ${total}`,
    Math.round(stored / Math.max(SECONDS, ended)),
    `${secs(quantile(delays, 0.95))} (${secs(Math.max(...delays))})`,
    published.length,
    secs(Math.max(...waits)),
    secs(settled),
    (await cpu()).map((seconds, index) => secs(seconds - cpuBefore[index])).join(', '),
  ];
}

/** Samples how long the oldest event that is not yet stored has been due, and when each version appears. */
async function watch(client: OperationClient, total: number, began: number) {
  const [delays, published]: number[][] = [[], []];
  let [stored, { version }] = [0, await client.status()];
  while (stored < total && secondsSince(began) < 2 * SECONDS + 30) {
    await sleep(100);
    stored = await client.stored();
    delays.push(Math.max(0, secondsSince(began) - stored / RATE));
    for (const latest = (await client.status()).version; version < latest; version++)
      published.push(secondsSince(began));
  }
  return { stored, delays, published, ended: secondsSince(began) };
}

async function singles(stack: Stack): Promise<number> {
  const scenario = { ...scenarioOf(`quake/${CASE}`), id: 'singles' };
  const [client, generator] = [await OperationClient.open(stack, scenario), new EventGenerator(scenario)];
  const began = performance.now();
  const sender = async () => {
    while (secondsSince(began) < SINGLES.seconds) await client.report(generator.next(1));
  };
  await Promise.all(Array.from({ length: SINGLES.senders }, sender));
  return Math.round((await client.stored()) / secondsSince(began));
}
