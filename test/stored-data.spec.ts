import { execFile } from 'node:child_process';
import { createHash } from 'node:crypto';
import { createReadStream, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { promisify } from 'node:util';
import { gunzipSync, gzipSync } from 'node:zlib';
import { afterAll, beforeAll, describe, expect, it } from '@jest/globals';
import { readArchive } from '#formats';
import { runnable } from '#operation';
import { Store } from '#store';
import { client, freshDatabase, launch, query } from './support/services.js';
import { expectStoredValley, expectValleyRunsOn } from './support/stored-valley.js';

const EXPORT = 'test/fixtures/export-format-1.jsonl';
const text = readFileSync(EXPORT, 'utf8');
const lines = text.trimEnd().split('\n');

const serve = (url) => launch(['bin/lifeline', 'serve'], { DATABASE_URL: url });

/** The file as a tool that knows the format might rewrite it, with a checksum that fits. */
function resealed(edit) {
  const body = edit(`${lines.slice(0, -1).join('\n')}\n`);
  return `${body}{"kind":"end","sha256":"${createHash('sha256').update(body).digest('hex')}"}\n`;
}

describe('a database of version 0.1.0', () => {
  let url, store, server;
  beforeAll(async () => {
    url = await freshDatabase();
    await query(url, readFileSync('test/fixtures/database-0.1.0.sql', 'utf8'));
    store = await Store.open(url);
  });
  afterAll(() => Promise.all([store.close(), server?.stop()]));

  it('opens with all that it held, its outbox too', async () => {
    await expectStoredValley(store);
    expect(await store.decisions.outboxes()).toMatchObject([{ id: 'valley' }]);
  });

  it('runs on', async () => {
    server = await serve(url);
    await expectValleyRunsOn(store, client(server.address));
  });

  it('gives the history from any version on, with the change that each made', async () => {
    const history = async (query) => (await client(server.address).get(`/api/scenarios/valley/plans${query}`)).body;
    const later = await history('?after=6');
    expect(later[0]).toMatchObject({ version: 7, causes: ['left'], change: { cost: 1000 } });
    expect(later).toEqual((await history('')).slice(6));
  });

  it('restarts from only the news that still stands, and keeps the whole log', async () => {
    const { state } = await store.steps.snapshot('valley');
    expect(state.taken.map(({ id }) => id)).toEqual(['again', 'clinic', 'slide', 'pin', 'left', 'less']);
    expect((await store.log.page('valley', 0, 100)).events).toHaveLength(9);
  });

  it('moves whole to another database, out by HTTP and in by the command line', async () => {
    const input = Buffer.from(await (await fetch(`${server.address}/api/scenarios/valley/export`)).arrayBuffer());
    const folder = mkdtempSync(join(tmpdir(), 'lifeline-export-'));
    const [sent, again] = [join(folder, 'sent.gz'), join(folder, 'again.jsonl')];
    writeFileSync(sent, input);
    const env = { ...process.env, DATABASE_URL: await freshDatabase() };
    const lifeline = (...args) => promisify(execFile)(process.execPath, ['bin/lifeline', ...args], { env });
    expect(JSON.parse((await lifeline('import', sent, '--json')).stdout)).toMatchObject({ id: 'valley', events: 9 });
    await lifeline('export', 'valley', again);
    expect(readFileSync(again, 'utf8')).toBe(String(gunzipSync(input)));
    await expect(lifeline('export', 'vally', again)).rejects.toMatchObject({
      code: 2,
      stderr: expect.stringContaining('"valley"'),
    });
    expect(readdirSync(folder).sort()).toEqual(['again.jsonl', 'sent.gz']);
    rmSync(folder, { recursive: true });
  });

  it('answers an import with 409 for a taken id, 422 for a bad file, and 201 for a good one', async () => {
    const send = (body, type = 'application/x-ndjson') => client(server.address).post('/api/operations', body, type);
    const other = resealed((body) => body.replaceAll('"valley', '"vale'));
    // The answer must also reach a client that is still sending.
    expect(await send(text + ' '.repeat(5e6))).toMatchObject({ status: 409 });
    expect(await send(other.slice(0, -200))).toMatchObject({
      status: 422,
      body: { detail: expect.stringContaining('cut off') },
    });
    expect(await send(other, 'text/plain')).toMatchObject({ status: 415 });
    expect(await send(other)).toMatchObject({
      status: 201,
      body: { id: 'vale', events: 7, versions: 7, decisions: 15 },
    });
  });
});

describe('an export of format 1', () => {
  let url, store;
  beforeAll(async () => (store = await Store.open((url = await freshDatabase()))));
  afterAll(() => store.close());
  const restore = (bytes) => store.archives.restore(runnable(readArchive(bytes)));
  const zipped = gzipSync(text);

  it.each([
    ['is empty', '', /is empty/],
    ['is a scenario', readFileSync('examples/flood/scenario.json'), /is not an exported operation/],
    ['is newer', text.replace('"format":1', '"format":2'), /format: is 2.*upgrade/],
    ['ends inside a line', text.slice(0, text.indexOf('"slide"')), /cut off at line 6/],
    ['lacks its last line', lines.slice(0, -1).join('\n'), /cut off at line 32/],
    ['is a cut-off gzip', zipped.subarray(0, -20), /cut off/],
    ['is a damaged gzip', Buffer.concat([zipped.subarray(0, -8), Buffer.alloc(8)]), /is damaged/],
    ['has another figure', text.replace('"quantity":6', '"quantity":7'), /checksum does not match/],
    ['lacks an event', lines.toSpliced(3, 1).join('\n'), /line 4: holds event 3 where event 2 is due/],
    ['lacks a decision', lines.toSpliced(-2, 1).join('\n'), /line 31: ends the export where decision 15 is due/],
    ['is there twice', text + text, /line 33: comes after the end/],
    ['repeats an event', resealed((body) => body.replaceAll('"again"', '"fewer"')), /same source and id/],
    ['has broken progress', resealed((body) => body.replace('"departed":', '"gone":')), /cannot run on.*departed/],
    ['plans the impossible', resealed((body) => body.replace('"maxKg":5000', '"maxKg":50')), /breaks the rules/],
  ])('is refused, and leaves nothing behind, if it %s', async (_, content, cause) => {
    await expect(restore(Readable.from([Buffer.from(content)]))).rejects.toMatchObject({
      name: 'InputError',
      message: expect.stringMatching(cause),
    });
    expect(await store.operations.list()).toEqual([]);
  });

  it('reads the same as Windows saves it, byte by byte, or gzipped', async () => {
    const read = async (chunks) => {
      const entries: unknown[] = [];
      for await (const entry of readArchive(Readable.from(chunks))) entries.push(entry);
      return entries;
    };
    const windows = Buffer.from(`\uFEFF${text.replaceAll('\n', '\r\n')}`, 'utf16le');
    const expected = lines.slice(1, -1).map((line) => JSON.parse(line));
    for (const chunks of [[windows], [...zipped].map((byte) => Buffer.of(byte))])
      expect(await read(chunks)).toEqual(expected);
  });

  it('imports whole, sends no old decision again, and runs on', async () => {
    await restore(createReadStream(EXPORT));
    await expectStoredValley(store);
    expect(await store.decisions.outboxes()).toEqual([]);
    const server = await serve(url);
    await expectValleyRunsOn(store, client(server.address)).finally(() => server.stop());
    const [{ first }] = await query(url, 'SELECT min(sequence) AS first FROM decisions WHERE NOT relayed');
    expect(first).toBe(16);
  });
});
