import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from '@jest/globals';
import { whenOneWaitsForLock } from '../support/locks.js';
import { eventually } from '../support/services.js';
import { freeze, metric, rewindPlanners, thaw } from '../support/topics.js';

const DOWN_MS = 2000;
// Long enough for a departure on the wall clock to fall into it.
const BLACKOUT_MS = 12_000;

// A fault strikes while `traffic.sent` is under way. A copy that is killed or frozen comes back only once the other has
// done all the work, so that a takeover is proven and not merely possible.

export const kill =
  (...names) =>
  async (cluster, traffic, copy) => {
    await Promise.all(names.map((name) => cluster.copies[name][copy].stop('SIGKILL')));
    await traffic.done();
    await Promise.all(names.map((name) => cluster.start(name, copy)));
  };

export const killAll = async (cluster) => {
  const all = Object.keys(cluster.copies).flatMap((name) => [0, 1].map((copy) => ({ name, copy })));
  await Promise.all(all.map(({ name, copy }) => cluster.copies[name][copy].stop('SIGKILL')));
  const from = Date.now();
  await sleep(BLACKOUT_MS);
  cluster.blackouts.push({ from, until: Date.now() });
  await Promise.all(all.map(({ name, copy }) => cluster.start(name, copy)));
};

/** Freezes them while services queue for the operations' locks, so that they are likely to sleep on one. */
export const suspend =
  (...names) =>
  async (cluster, traffic, copy) => {
    const frozen = names.map((name) => cluster.copies[name][copy]);
    await whenOneWaitsForLock(cluster.url, () => sleep(1000).then(() => frozen.forEach(freeze)));
    await traffic.done();
    frozen.forEach(thaw);
  };

/** One after another, so that the services are still at work on the second while the first is away. */
export const restart =
  (...servers) =>
  async (cluster) => {
    for (const name of servers) {
      await cluster[name].crash();
      await sleep(DOWN_MS);
    }
    await Promise.all(servers.map((name) => cluster[name].restart()));
  };

/** Kafka lets only an empty group be reset, so the planners stop for it. */
export const resetOffsets = async (cluster) => {
  expect(await Promise.all(cluster.copies.planner.map((planner) => planner.stop()))).toEqual([0, 0]);
  await rewindPlanners(cluster.kafka);
  await Promise.all([0, 1].map((copy) => cluster.start('planner', copy)));
};

export const caughtUp = (cluster) =>
  eventually(
    async () => (await metric(cluster.copies.planner[0], 'lifeline_kafka_consumer_lag')) === 0,
    'the planners to read all of lifeline.events',
  );
