import { afterAll, beforeAll, expect, it } from '@jest/globals';
import { readEvent } from '#domain';
import { Store } from '#store';
import { eventually, freshDatabase, query } from './support/services.js';
import { at, sentEvent, valley } from './support/valley.js';

let url, store, otherCopy;
beforeAll(async () => {
  url = await freshDatabase();
  [store, otherCopy] = [await Store.open(url), await Store.open(url)];
});
afterAll(() => Promise.all([store.close(), otherCopy.close()]));

async function operation(id) {
  const scenario = { ...valley(), id };
  await store.operations.create(scenario, 'events');
  return async (statements, through = store) => {
    const events = statements.map(([name, type, data]) => sentEvent(name, 1, type, data, id));
    const submissions = events.map((sent) => ({ sent, event: readEvent(sent) }));
    const { accepted, repeated, refused } = await through.log.append(scenario, submissions, { allOrNone: true });
    return [accepted, repeated, refused.size];
  };
}

const tick = (name) => [name, 'clock.advanced', {}];
const camp = (name) => [name, 'node.added', { id: 'camp' }];
const room = (name, node = 'camp') => [name, 'node.changed', { node, storage: 1 }];

it('answers batches that share a transaction as if each had come alone', async () => {
  const append = await operation('crowd');
  const batches = [
    [tick('first')],
    [camp('refused with its batch'), room('wrong', 'nowhere')],
    [room('too early')],
    [room('in time'), camp('camp')],
    [camp('camp'), room('later')],
    [camp('second camp')],
  ];
  expect(await Promise.all(batches.map((batch) => append(batch)))).toEqual([
    [1, 0, 0],
    [0, 0, 1],
    [0, 0, 1],
    [2, 0, 0],
    [1, 1, 0],
    [0, 0, 1],
  ]);
  expect((await store.log.between('crowd', 1, 9)).map(({ id }) => id)).toEqual(['in time', 'camp', 'later']);
  expect(await query(url, "SELECT DISTINCT xmin::text FROM events WHERE operation_id = 'crowd'")).toHaveLength(2);
});

it('fails only the batch that Postgres refuses', async () => {
  const append = await operation('picky');
  await query(url, "ALTER TABLE events ADD CHECK (1 / (1 - sign(strpos(sent::text, 'poison'))) = 1)");
  const results = await Promise.allSettled(['a', 'b', 'poison', 'c'].map((name) => append([tick(name)])));
  expect(results.map(({ status }) => status)).toEqual(['fulfilled', 'fulfilled', 'rejected', 'fulfilled']);
  expect((await store.log.between('picky', 0, 9)).map(({ id }) => id)).toEqual(['a', 'b', 'c']);
});

it('knows what another copy of the service has stored', async () => {
  const append = await operation('copies');
  expect(await append([room('too early')])).toEqual([0, 0, 1]);
  await append([camp('camp')], otherCopy);
  expect(await append([room('in time')])).toEqual([1, 0, 0]);
});

it('has to remember a demand once, however often it is stated in full', async () => {
  const append = await operation('restated');
  const need = { id: 'new', node: 'town', item: 'kit', quantity: 1, due: at(20) };
  for (const name of ['a', 'b', 'c']) await append([[name, 'demand.updated', need]]);
  const marked = await query(
    url,
    "SELECT position FROM events WHERE operation_id = 'restated' AND introduces = 'demand'",
  );
  expect(marked).toEqual([{ position: 1 }]);
});

it('stores any text as it was sent', async () => {
  const id = 'text';
  await operation(id);
  const sent = { ...sentEvent('{"a\\",NULL}', 1, 'clock.advanced', {}, id), note: '\0 \ud800 \\u0000 İ\n' };
  await store.log.append({ ...valley(), id }, [{ sent, event: readEvent(sent) }], { allOrNone: true });
  expect((await store.log.page(id, 0, 1)).events).toEqual([sent]);
});

it('reads only a few rows of a long log to add to it and take a step, even on old statistics', async () => {
  const url = await freshDatabase();
  const own = await Store.open(url);
  const scenario = valley();
  const fill = (id) => `UPDATE operations SET last_position = 5000 WHERE id = '${id}';
    INSERT INTO events (operation_id, position, key, sent, event, taken, superseded)
    SELECT '${id}', n, md5(n::text), '{}', '{}', true, true FROM generate_series(1, 5000) n;`;
  for (const id of ['older', scenario.id]) await own.operations.create({ ...scenario, id }, 'events');
  await query(url, `ALTER TABLE events SET (autovacuum_enabled = false); ${fill('older')} ANALYZE; ${fill('valley')}`);
  const submissions = Array.from({ length: 20 }, (_, index) => sentEvent(`t${index}`, 1, 'clock.advanced', {})).map(
    (sent) => ({ sent, event: readEvent(sent) }),
  );
  await own.log.append(scenario, submissions, { allOrNone: true });
  const snapshot = await own.steps.snapshot('valley');
  const [taken, superseded] = [snapshot.pending.map(({ position }) => position), submissions.map(({ event }) => event)];
  await own.steps.commit(snapshot, { progress: {}, taken, superseded, wakeAt: null, isOvertakenBy: () => false });
  // A session hands in its counts when it ends.
  await own.close();
  const counts = `SELECT (seq_tup_read + idx_tup_fetch)::int AS read FROM pg_stat_user_tables
    WHERE relname = 'events' AND n_tup_ins = 10020 AND n_tup_upd = 20`;
  expect((await eventually(async () => (await query(url, counts))[0])).read).toBeLessThan(500);
});
