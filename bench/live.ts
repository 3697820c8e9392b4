import { setTimeout as sleep } from 'node:timers/promises';
import kafkajs from 'kafkajs';
import type { JobStatus, Scenario, VersionSummary } from '#domain';
import { eventsOf, scenarioOf } from './cases.js';
import { printTable, quantile, secs } from './report.js';
import { type Stack, withStack } from './stack.js';

const CASE = 'national-1';
const BURST = 1000;
// Long enough for the improvement that follows a repair.
const QUIET_MS = 1500;
const GIVE_UP_MS = 120_000;
const ENDLESS = { draws: 10_000, outages: [{ count: 5, afterHours: { min: 0, max: 25 } }] };

type Sent = { id: string; subject: string };
type Heard = Pick<VersionSummary, 'version' | 'causes'> & { operation: string; heardAt: number };

/** Times events from the producer's send to a consumer's receipt of the plan, through the real services. */
export function benchLive(): Promise<void> {
  const measure = async (stack: Stack) => {
    const line = await connect(stack);
    const rows = [...(await oneByOne(line, stack)), ...(await burst(line, stack)), await besideExperiment(line, stack)];
    await line.close();
    printTable(`Live, ${CASE}`, ['Measure', 'Result'], rows);
  };
  return withStack(measure, { simulator: true });
}

/** The same events while the simulators have more work than they can finish. */
async function besideExperiment(line: Line, stack: Stack): Promise<string[]> {
  const experiment = { format: 1, scenario: scenarioOf('thesis/denizli-92v-3x-t4-gap0'), stress: ENDLESS };
  const { id } = (await (await post(`${stack.gateway}/api/experiments`, experiment)).json()) as JobStatus;
  const [[, busy]] = await oneByOne(line, stack, 'busy');
  const { finishedRuns } = (await (await fetch(`${stack.gateway}/api/experiments/${id}`)).json()) as JobStatus;
  return [`Event to decision, with a simulator busy on every core (${finishedRuns} replays)`, busy];
}

const post = (url: string, body: object) =>
  fetch(url, { method: 'POST', headers: { 'content-type': 'application/json' }, body: JSON.stringify(body) });

async function connect({ gateway, broker }: Stack) {
  const kafka = new kafkajs.Kafka({ brokers: [broker], logLevel: kafkajs.logLevel.NOTHING });
  const producer = kafka.producer({ createPartitioner: kafkajs.Partitioners.DefaultPartitioner });
  const consumer = kafka.consumer({ groupId: 'benchmark' });
  const heard: Heard[] = [];
  await Promise.all([producer.connect(), consumer.connect()]);
  await consumer.subscribe({ topics: ['lifeline.decisions'], fromBeginning: true });
  await consumer.run({
    eachMessage: ({ message }) => {
      const { type, subject, data } = JSON.parse(String(message.value)) as {
        type: string;
        subject: string;
        data: VersionSummary;
      };
      if (type === 'lifeline.plan.published') heard.push({ ...data, operation: subject, heardAt: performance.now() });
      return Promise.resolve();
    },
  });
  const until = async (test: (version: Heard) => boolean) => {
    for (const end = Date.now() + GIVE_UP_MS; Date.now() < end; await sleep(5)) {
      const version = heard.find(test);
      if (version) return version;
    }
    throw new Error('no plan came');
  };
  return {
    heard,
    async open(scenario: Scenario) {
      await post(`${gateway}/api/scenarios?clock=events`, scenario);
      await until(({ operation }) => operation === scenario.id);
    },
    /** Resolves with the first version that answers the last event, and how long that took. */
    async send(events: Sent[]) {
      const [sentAt, { id, subject }] = [performance.now(), events[events.length - 1]];
      await producer.send({
        topic: 'lifeline.events',
        messages: events.map((event) => ({ key: subject, value: JSON.stringify({ specversion: '1.0', ...event }) })),
      });
      const version = await until(({ operation, causes }) => operation === subject && causes.includes(id));
      return { ...version, latency: (version.heardAt - sentAt) / 1000 };
    },
    close: () => Promise.all([producer.disconnect(), consumer.disconnect()]),
  };
}

type Line = Awaited<ReturnType<typeof connect>>;

const summary = (seconds: number[]) => `median ${secs(quantile(seconds, 0.5))}, p95 ${secs(quantile(seconds, 0.95))}`;

async function oneByOne(line: Line, { gateway }: Stack, id = CASE): Promise<string[][]> {
  const scenario = { ...scenarioOf(`quake/${CASE}`), id };
  await line.open(scenario);
  const answers = [];
  for (const event of eventsOf(`quake/${CASE}`)) {
    const { latency, version } = await line.send([{ ...event, subject: id }]);
    await sleep(QUIET_MS);
    const plan = await fetch(`${gateway}/api/scenarios/${scenario.id}/plans/${version}`);
    answers.push({ latency, seconds: ((await plan.json()) as VersionSummary).seconds });
  }
  return [
    ['Kafka event to Kafka decision', summary(answers.map(({ latency }) => latency))],
    ['The same, less the solve', summary(answers.map(({ latency, seconds }) => latency - seconds))],
  ];
}

async function burst(line: Line, { gateway }: Stack): Promise<string[][]> {
  const [large, small] = [
    { ...scenarioOf(`quake/${CASE}`), id: 'large' },
    { ...scenarioOf('drills/closed-before-departure/scenario'), id: 'small' },
  ];
  for (const scenario of [large, small]) await line.open(scenario);
  const restate = ({ id: subject, time, demands }: Scenario, number: number) => {
    const { id, quantity } = demands[number % demands.length];
    const data = { id, quantity: quantity + 1 + number };
    return { source: 'benchmark', id: `n${number}`, type: 'lifeline.demand.updated', subject, time: time.start, data };
  };
  let busy = true;
  const answered = line
    .send(Array.from({ length: BURST }, (_, number) => restate(large, number)))
    .finally(() => (busy = false));
  const [requests, smallPlans]: number[][] = [[], []];
  while (busy) {
    const began = performance.now();
    await (await fetch(`${gateway}/api/scenarios/large/plans/latest`)).arrayBuffer();
    requests.push((performance.now() - began) / 1000);
    smallPlans.push((await line.send([restate(small, smallPlans.length)])).latency);
    await sleep(100);
  }
  const { latency, version } = await answered;
  return [
    [`A burst of ${BURST} events`, `${version - 1} solves, ${secs(latency)}`],
    ['Meanwhile, fetching the latest plan', summary(requests)],
    ["Meanwhile, a small operation's event to its decision", summary(smallPlans)],
  ];
}
