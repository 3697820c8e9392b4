import { once } from 'node:events';
import { createServer } from 'node:http';
import { afterAll, beforeAll, expect, it, jest } from '@jest/globals';
import { Traffic } from '#service';
import { Store } from '#store';
import { closing, open } from '../../../test/support/http.js';
import { eventually, freshDatabase } from '../../../test/support/services.js';
import { valley } from '../../../test/support/valley.js';
import { DecisionFeed } from './decision-feed.js';
import { DecisionsController } from './decisions.controller.js';

let store, server;
const responses = [];

beforeAll(async () => {
  store = await Store.open(await freshDatabase());
  const controller = new DecisionsController(new DecisionFeed(store), new Traffic());
  server = createServer((request, response) => {
    responses.push(response);
    void controller.stream({ id: request.url.slice(1), lastSequence: 0 }, undefined, {}, response);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
});
afterAll(async () => {
  server.close().closeAllConnections();
  await store.close();
});

async function operation(id) {
  await store.operations.create({ ...valley(), id }, 'events');
  let [version, sequence] = [0, 0];
  const publish = async (count, data = '') => {
    const decisions = Array.from({ length: count }, () => ({ sequence: ++sequence, data }));
    const publication = { plan: { version: ++version }, decisions };
    const step = { progress: {}, taken: [], wakeAt: null, isOvertakenBy: () => false, publication };
    expect(await store.steps.commit(await store.steps.snapshot(id), step)).toBe(true);
  };
  return { publish, stream: () => open(`http://127.0.0.1:${server.address().port}/${id}`) };
}

/** The sequence numbers that a stream has brought so far. */
function heardOn(stream) {
  const heard: number[] = [];
  let rest = '';
  stream.on('error', () => undefined);
  stream.on('data', (chunk) => {
    const lines = (rest + chunk).split('\n');
    rest = lines.pop();
    heard.push(...lines.filter((line) => line.startsWith('id: ')).map((line) => Number(line.slice(4))));
  });
  return heard;
}

it('reads new decisions once for 200 streams', async () => {
  const { publish, stream } = await operation('crowd');
  const listeners = (await Promise.all(Array.from({ length: 200 }, stream))).map(heardOn);
  const reads = jest.spyOn(store.decisions, 'after');
  for (const last of [3, 6]) {
    await publish(3);
    await eventually(() => listeners.every((heard) => heard.length >= last));
  }
  expect(new Set(listeners.map(String))).toEqual(new Set(['1,2,3,4,5,6']));
  expect(reads).toHaveBeenCalledTimes(2);
});

it('holds one page for a stalled reader while another reads 20 MB, and then hangs up on it', async () => {
  const { publish, stream } = await operation('stall');
  const timers = jest.spyOn(globalThis, 'setTimeout');
  const stalled = await stream();
  const held = responses.at(-1);
  const heard = heardOn(await stream());
  for (let round = 1; round <= 40; round++) {
    await publish(10, 'x'.repeat(50_000));
    await eventually(() => heard.length === round * 10);
  }
  expect(heard).toEqual(Array.from({ length: 400 }, (_, index) => index + 1));
  expect(held.writableNeedDrain).toBe(true);
  expect(held.writableLength).toBeLessThan(400_000);
  // The half minute of patience is run out by hand.
  for (const [call, [runOut, ms]] of timers.mock.calls.entries())
    if (ms === 30_000 && !timers.mock.results[call].value._destroyed) runOut();
  await closing(held);
  const caught = heardOn(stalled);
  await closing(stalled);
  expect(caught.length).toBeLessThan(400);
});
