import { once } from 'node:events';
import { afterAll, beforeAll, expect, it, jest } from '@jest/globals';
import express from 'express';
import { readEvent } from '#domain';
import { openOperation } from '#operation';
import { Store } from '#store';
import { OperationReader } from '../apps/gateway/src/operation-reader.js';
import { SharedAnswers } from '../apps/gateway/src/shared-answers.js';
import { freshDatabase } from './support/services.js';
import { at, sentEvent, valley } from './support/valley.js';

let store, snapshots;
beforeAll(async () => {
  store = await Store.open(await freshDatabase());
  snapshots = jest.spyOn(store.steps, 'snapshot');
});
afterAll(() => store.close());

it('reads an operation once for a crowd, and still shows each the news and the step before it asked', async () => {
  const [scenario, reader] = [valley(), new OperationReader(store)];
  await store.operations.create(scenario, 'events');
  const crowd = () => Promise.all(Array.from({ length: 200 }, () => reader.read('valley')));
  await crowd();
  const sent = sentEvent('more', 1, 'demand.updated', { id: 'kits', quantity: 12 });
  await store.log.append(scenario, [{ sent, event: readEvent(sent) }], { allOrNone: true });
  for (const { status } of await crowd()) expect(status).toMatchObject({ pendingEvents: 1, now: at(1), revision: 0 });
  expect(snapshots).toHaveBeenCalledTimes(1);

  const step = { progress: openOperation(scenario).progress, taken: [1], wakeAt: null, isOvertakenBy: () => false };
  await store.steps.commit(await store.steps.snapshot('valley'), step);
  for (const { status, operation } of await crowd())
    expect([status.pendingEvents, operation.conditions.scenario.demands[0].quantity]).toEqual([0, 12]);
});

it('lists more operations than it keeps in memory without reading any again', async () => {
  const [scenario, reader] = [valley(), new OperationReader(store)];
  const ids = Array.from({ length: 55 }, (_, index) => `exercise ${index}`);
  for (const id of ids) await store.operations.create({ ...scenario, id }, 'events');
  snapshots.mockClear();
  for (const id of [...ids, ...ids]) expect((await reader.status(id)).id).toBe(id);
  expect(snapshots).toHaveBeenCalledTimes(55);
  expect((await reader.read(ids[0])).operation.scenario.id).toBe(ids[0]);
});

it('shares an answer, plain or gzipped, but not a failure', async () => {
  const answers = new SharedAnswers();
  const make = jest.fn(() => Promise.resolve({ town: 'Şile' })).mockRejectedValueOnce(new Error('Postgres is away'));
  const server = express()
    .get('/', (_, response) => answers.send(response, ['towns'], make).catch(() => response.sendStatus(503)))
    .listen(0, '127.0.0.1');
  await once(server, 'listening');
  const ask = async (encoding) => {
    const response = await fetch(`http://127.0.0.1:${server.address().port}`, {
      headers: { 'accept-encoding': encoding },
    });
    return [response.status, response.headers.get('content-encoding'), await response.text()];
  };
  try {
    expect(await ask('gzip')).toContain(503);
    expect(await Promise.all([ask('gzip'), ask('identity')])).toEqual([
      [200, 'gzip', '{"town":"Şile"}'],
      [200, null, '{"town":"Şile"}'],
    ]);
    expect(make).toHaveBeenCalledTimes(2);
  } finally {
    server.close();
  }
});
