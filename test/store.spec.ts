import { afterAll, beforeAll, expect, it } from '@jest/globals';
import { readEvent } from '#domain';
import { Store } from '#store';
import { freshDatabase, query } from './support/services.js';
import { sentEvent, valley } from './support/valley.js';

let store;
beforeAll(async () => (store = await Store.open(await freshDatabase())));
afterAll(() => store.close());

async function operation(id, clock = 'events') {
  const scenario = { ...valley(), id };
  await store.operations.create(scenario, clock);
  const append = (...ids) => {
    const events = ids.map((name) => sentEvent(name, 1, 'clock.advanced', {}, id));
    return store.log.append(
      scenario,
      events.map((sent) => ({ sent, event: readEvent(sent) })),
      { allOrNone: true },
    );
  };
  return { append };
}

const emptyStep = { progress: {}, taken: [], wakeAt: null, isOvertakenBy: () => false };

it('has entities that match the migrated schema', async () => {
  const { upQueries } = await store.database.driver.createSchemaBuilder().log();
  // The foreign keys are in the schema alone: the entities have no relations to hang them on.
  expect(upQueries.map(({ query: sql }) => sql).filter((sql) => !sql.includes('_fkey'))).toEqual([]);
});

it('refuses a database that a newer version has migrated', async () => {
  const url = await freshDatabase();
  await (await Store.open(url)).close();
  await query(url, "INSERT INTO migrations (timestamp, name) VALUES (9999999999999, 'Future9999999999999')");
  await expect(Store.open(url)).rejects.toThrow(/newer Lifeline/);
});

it('numbers events without gaps or doubles when many arrive at once', async () => {
  const { append } = await operation('crowd');
  await Promise.all(Array.from({ length: 20 }, (_, index) => append(`e${index}`, `e${index + 1}`)));
  const { pending } = await store.steps.snapshot('crowd');
  expect(pending.map(({ position }) => position)).toEqual(Array.from({ length: 21 }, (_, index) => index + 1));
});

it('commits only one of two steps from the same state', async () => {
  await operation('race');
  const snapshot = await store.steps.snapshot('race');
  const results = await Promise.all([store.steps.commit(snapshot, emptyStep), store.steps.commit(snapshot, emptyStep)]);
  expect(results.sort()).toEqual([false, true]);
});

it('shows a step the news that came meanwhile, and stays awake for it', async () => {
  const { append } = await operation('overtaken');
  const snapshot = await store.steps.snapshot('overtaken');
  await append('meanwhile');
  expect(await store.steps.commit(snapshot, { ...emptyStep, isOvertakenBy: ([{ id }]) => id === 'meanwhile' })).toBe(
    false,
  );
  expect(await store.steps.commit(snapshot, emptyStep)).toBe(true);
  expect((await store.operations.find('overtaken')).wakeAt).toEqual(new Date(0));
});

it('keeps decisions in the outbox until they have been sent', async () => {
  await operation('outbox');
  const publication = {
    plan: { version: 1 },
    decisions: [
      { sequence: 1, data: {} },
      { sequence: 2, data: {} },
    ],
  };
  await store.steps.commit(await store.steps.snapshot('outbox'), { ...emptyStep, publication });
  await expect(store.decisions.relay('outbox', () => Promise.reject(new Error('broker down')))).rejects.toThrow(
    'broker down',
  );
  const sent: unknown[] = [];
  for (let round = 0; round < 2; round++)
    await store.decisions.relay('outbox', (page) => Promise.resolve(sent.push(...page)));
  expect(sent).toEqual(publication.decisions);
});

it('lets a sender that stalled repeat decisions, but skip none', async () => {
  await operation('stalled');
  const publish = async (version) => {
    const publication = { plan: { version }, decisions: [{ sequence: version, data: {} }] };
    await store.steps.commit(await store.steps.snapshot('stalled'), { ...emptyStep, publication });
  };
  const sent: number[] = [];
  const send = (page) => sent.push(...page.map(({ sequence }) => sequence));
  await publish(1);
  await store.decisions.relay('stalled', async (page) => {
    await publish(2);
    await store.decisions.relay('stalled', send);
    await publish(3);
    send(page);
  });
  await store.decisions.relay('stalled', send);
  expect(sent).toEqual([1, 2, 1, 3]);
});

it('stores nothing of a step whose time is up, nor an alert from before the latest step', async () => {
  await operation('late');
  const snapshot = await store.steps.snapshot('late');
  const publication = { plan: { version: 1 }, decisions: [{ sequence: 1, data: {} }] };
  expect(await store.steps.commit(snapshot, { ...emptyStep, publication, expiresAt: Date.now() - 1 })).toBe(false);
  expect(await store.decisions.after('late', 0)).toEqual([]);
  expect(await store.steps.commit(snapshot, emptyStep)).toBe(true);
  expect(await store.alerts.change(snapshot.head, { 'releases-held': 'old news' })).toBe(false);
  expect((await store.operations.find('late')).alerts).toEqual({});
});

it('raises an alert, once, for a release on the wall clock that is stuck in the outbox', async () => {
  const decisions = ['planned', 'released'].map((verb, index) => ({
    sequence: index + 1,
    type: `lifeline.dispatch.${verb}`,
    data: { dispatch: { id: `d${index + 1}` } },
  }));
  for (const clock of ['wall', 'events']) {
    await operation(clock, clock);
    const publication = { plan: { version: 1 }, decisions };
    await store.steps.commit(await store.steps.snapshot(clock), { ...emptyStep, publication });
  }
  expect(await store.decisions.alertToUntoldReleases(3600)).toEqual([]);
  expect(await store.decisions.alertToUntoldReleases(0)).toEqual([
    { id: 'wall', message: expect.stringContaining('The release of d2 did not reach Kafka in time') },
  ]);
  expect(await store.decisions.alertToUntoldReleases(0)).toEqual([]);
});

it('sends all decisions again, in order and with no alert, only when an end of their topic has moved back', async () => {
  await operation('lost', 'wall');
  const publish = async (sequence) => {
    const decisions = [{ sequence, type: 'lifeline.dispatch.released', data: { dispatch: { id: `d${sequence}` } } }];
    const publication = { plan: { version: sequence }, decisions };
    await store.steps.commit(await store.steps.snapshot('lost'), { ...emptyStep, publication });
  };
  const endsAre = (...ends) => store.decisions.requeueIfLost(() => Promise.resolve(ends));
  const sent: number[] = [];
  const send = (page) => sent.push(...page.map(({ sequence }) => sequence));
  for (const sequence of [1, 2]) await publish(sequence);
  await store.decisions.relay('lost', send);
  await store.database.query("UPDATE decisions SET imported = true WHERE operation_id = 'lost' AND sequence = 1");
  expect([await endsAre(2, 0), await endsAre(2, 0), await endsAre(2, 5, 1)]).toEqual([0, 0, 0]);
  await publish(3);
  await store.decisions.relay('lost', async (page) => {
    expect(await endsAre(9, 9)).toBeGreaterThan(0);
    send(page);
  });
  expect(await store.decisions.alertToUntoldReleases(0)).toEqual([
    { id: 'lost', message: expect.stringContaining('The release of d3 did') },
  ]);
  for (let round = 0; round < 2; round++) await store.decisions.relay('lost', send);
  expect(sent).toEqual([1, 2, 3, 2, 3]);
});
