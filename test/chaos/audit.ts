import { expect } from '@jest/globals';
import { readScenario } from '#domain';
import { totalsOf } from '../support/experiments.js';
import { client, eventually, query } from '../support/services.js';
import { readTopic } from '../support/topics.js';
import { breachesOf } from './verify.js';
import { EXPERIMENT } from './workload.js';

/** Checks every promise against what the API and Kafka give, stops the services, and returns what it counted. */
export async function audit(cluster, sender, operations) {
  const { planner: planners, ...others } = cluster.copies;
  // First, since an operation on the wall clock never comes to rest.
  await expectCleanStop(planners);
  const unsent = () => query(cluster.url, 'SELECT FROM decisions WHERE NOT relayed');
  await eventually(async () => !(await unsent()).length, 'the last decisions');
  const gateways = cluster.copies.gateway.map(({ address }) => client(address));
  const decisions = (await readTopic(cluster.kafka, 'lifeline.decisions')).map(({ value }) =>
    JSON.parse(String(value)),
  );
  const records = [];
  for (const [index, { clock, file }] of operations.entries()) {
    const { id } = file;
    records.push({
      ...(await storedOf(gateways[index % 2], id)),
      scenario: readScenario(file),
      blackouts: clock === 'wall' && cluster.blackouts,
      accepted: [...sender.accepted.values()].filter(({ subject }) => subject === id),
      heard: decisions.filter(({ subject }) => subject === id),
    });
  }
  expect(records.flatMap((record) => breachesOf(record).map((text) => `${record.scenario.id}: ${text}`))).toEqual([]);
  const rejected = (await readTopic(cluster.kafka, 'lifeline.rejected')).map(({ value }) => String(value));
  expect([...new Set(rejected)].sort()).toEqual(sender.garbage.toSorted());
  const { body: experiments } = await gateways[0].get('/api/experiments');
  for (const { id, state, runs, finishedRuns } of experiments) {
    expect([state, finishedRuns]).toEqual(['done', runs]);
    expect(totalsOf((await gateways[1].get(`/api/experiments/${id}/result.json`)).body)).toEqual(EXPERIMENT.totals);
  }
  await expectCleanStop(Object.values(others).flat());

  const distinct = [...new Map(decisions.map((decision) => [decision.id, decision])).values()];
  const releases = distinct.filter(({ type }) => type === 'lifeline.dispatch.released');
  return {
    events: records.flatMap(({ log }) => log).length,
    versions: records.flatMap(({ versions }) => versions).length,
    decisions: distinct.length,
    repeatedDecisions: decisions.length - distinct.length,
    releases: releases.length,
    wallReleases: releases.filter(({ subject }) => subject.startsWith('wall')).length,
    experiments: experiments.length,
    rejections: sender.garbage.length,
    repeatedRejections: rejected.length - sender.garbage.length,
    evictions: cluster.logs().split('stalled Postgres sessions').length - 1,
  };
}

async function expectCleanStop(copies) {
  expect(await Promise.all(copies.map((copy) => copy.stop()))).toEqual(copies.map(() => 0));
}

async function storedOf(api, id) {
  const get = async (path) => (await api.get(`/api/scenarios/${id}/${path}`)).body;
  const [log, versions]: object[][] = [[], []];
  for (let after = 0; after !== null;) {
    const { events, next } = await get(`events?after=${after}`);
    log.push(...events);
    after = next;
  }
  for (const { version, events } of await get('plans')) versions.push({ plan: await get(`plans/${version}`), events });
  return { log, versions };
}
