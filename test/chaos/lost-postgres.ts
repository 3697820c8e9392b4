import { afterAll, beforeAll, expect, it } from '@jest/globals';
import pg from 'pg';
import { startKafka } from '../../scripts/kafka/broker.js';
import { cableTo } from '../support/cable.js';
import { kafkaPlatform } from '../support/kafka-platform.js';
import { eventually } from '../support/services.js';
import { withAdmin } from '../support/topics.js';
import { sentEvent } from '../support/valley.js';

const platform = kafkaPlatform();
let broker;

beforeAll(async () => {
  broker = await startKafka();
  await platform.open(broker.address, () => ({ LIFELINE_TAKEOVER_SECONDS: '3' }));
});
afterAll(() => platform.close().finally(() => broker?.stop()));

const groupHas = (count) =>
  withAdmin(platform.kafka, (admin) =>
    eventually(async () => {
      const [{ state, members }] = (await admin.describeGroups(['lifeline-planner'])).groups;
      return state === 'Stable' && members.length === count;
    }, `a group of ${count}`),
  );

async function sendToEveryPartition(id) {
  for (let partition = 0; partition < 6; partition++)
    await platform.produce(id, [sentEvent(`tick ${partition}`, 1, 'clock.advanced', {}, id)], partition);
}

const allStored = (id) =>
  eventually(async () => (await platform.logOf(id)).length === 6, 'the news of every partition');

it.each(['cut', 'freeze'])(
  'a planner leaves its partitions to a healthy copy while it lacks Postgres: %s',
  async (fault) => {
    const cable = await cableTo(platform.env.DATABASE_URL);
    await platform.startValley(fault);
    const victim = await platform.start('planner 2', { DATABASE_URL: cable.url });
    await groupHas(2);
    cable[fault]();
    await sendToEveryPartition(fault);
    await allStored(fault);
    await platform.problemOf('planner 2', 'not in its group: it cannot store what it reads');

    cable.cut();
    cable.mend();
    await groupHas(2);
    await platform.allReady();
    expect(await victim.stop()).toBe(0);
  },
);

it('a planner whose storing hangs leaves its group, and the news that stays unread raises an alert', async () => {
  await platform.startValley('unread');
  await platform.startValley('locked');
  const holder = new pg.Client(platform.env.DATABASE_URL);
  await holder.connect();
  try {
    await holder.query("BEGIN; SELECT FROM operations WHERE id = 'locked' FOR NO KEY UPDATE");
    await sendToEveryPartition('locked');
    await eventually(async () => (await platform.alertsOf('unread')).includes('news-unread'), 'the alert');
    await platform.problemOf('planner', 'not in its group: it cannot store what it reads');
  } finally {
    await holder.end();
  }
  await allStored('locked');
  await eventually(async () => !(await platform.alertsOf('unread')).length, 'the alert to end');
});
