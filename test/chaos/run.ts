import { mkdirSync, writeFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { eventually } from '../support/services.js';
import { isReady } from '../support/topics.js';
import { audit } from './audit.js';
import { startCluster } from './cluster.js';
import { caughtUp } from './faults.js';
import { Sender } from './sender.js';
import { eventsFor, EXPERIMENT, scenarioFor, wallScenarioFor } from './workload.js';

const BURSTS_PER_ROUND = 25;
const LOG = '.cache/chaos.log';

/** Streams events while each fault strikes in turn, checks every promise, and returns what it counted. */
export async function runChaos(plan, say = (text) => void text) {
  const endings: (() => unknown)[] = [];
  try {
    const cluster = await startCluster(plan.services, (ending) => endings.unshift(ending));
    const sender = new Sender(cluster);
    endings.unshift(() => sender.close());
    endings.unshift(() => {
      mkdirSync('.cache', { recursive: true });
      writeFileSync(LOG, cluster.logs());
    });
    const operations = [
      ...Array.from({ length: plan.operations }, (_, index) => ({
        clock: 'events',
        file: scenarioFor(`valley-${index}`),
      })),
      ...Array.from({ length: plan.onWallClock ?? 0 }, (_, index) => ({
        clock: 'wall',
        file: wallScenarioFor(`wall-${index}`),
      })),
    ];
    for (const { clock, file } of operations) await sender.post(`/api/scenarios?clock=${clock}`, file);
    const ids = operations.slice(0, plan.operations).map(({ file }) => file.id);
    await strike(cluster, sender, ids, plan, say);
    return await audit(cluster, sender, operations);
  } finally {
    for (const ending of endings) await ending();
  }
}

/** The seed fixes the events, the order of the faults, their victims and their moments; the system does the rest. */
async function strike(cluster, sender, ids, { seed, events, faults }, say) {
  const names = Object.keys(faults);
  const [order] = fc.sample(fc.shuffledSubarray(names, { minLength: names.length }), { seed, numRuns: 1 });
  const blow = fc.noBias(fc.record({ copy: fc.nat(1), delay: fc.integer({ min: 200, max: 1000 }) }));
  const blows = fc.sample(blow, { seed, numRuns: names.length });
  const sendings = eventsFor(ids, events, seed);
  // A calm round first gives a reset something to repeat, and one at the end shows that the work goes on.
  const rounds = ['calm', ...order, 'calm'];
  for (const [round, name] of rounds.entries()) {
    say(`round ${round + 1} of ${rounds.length}: ${name}`);
    const share = sendings.slice(...[round, round + 1].map((edge) => Math.round((edge * events) / rounds.length)));
    if (cluster.copies.simulator) await sender.post('/api/experiments', EXPERIMENT.file);
    const sent = sender.stream(share, Math.ceil(share.length / BURSTS_PER_ROUND));
    const done = () => sent.then(() => sender.settled());
    const { copy, delay } = blows[round - 1] ?? {};
    await Promise.all([sent, faults[name] && sleep(delay).then(() => faults[name](cluster, { done }, copy))]);
    for (const [service, copies] of Object.entries<object[]>(cluster.copies))
      for (const each of copies) await eventually(() => isReady(each), `a ${service} to recover from: ${name}`);
    await caughtUp(cluster);
    await done();
  }
}
