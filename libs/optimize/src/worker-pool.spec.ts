import { afterEach, expect, it } from '@jest/globals';
import { scratchFolder } from '../../../test/support/cli.js';
import { WorkerPool } from './worker-pool.js';

const { write } = scratchFolder();
const script = write(
  'worker.mjs',
  `import { parentPort as port, threadId } from 'node:worker_threads';
   port.on('message', (job) => {
     if (job === 'hang') for (;;);
     port.postMessage({ kind: 'report', report: threadId });
     port.postMessage({ kind: 'done' });
     if (job instanceof Int32Array) Atomics.store(job, 0, 1), Atomics.notify(job, 0);
   });
   port.postMessage('ready');`,
);
let pool;
afterEach(() => pool.close());

it('does a burst of short jobs on its warm threads, and starts few others', async () => {
  pool = new WorkerPool(script, 2);
  await pool.warmUp();
  const threads: number[] = [];
  await Promise.all(Array.from({ length: 200 }, () => pool.run('', { onReport: (id) => threads.push(id) })));
  expect(threads).toHaveLength(200);
  expect(new Set(threads).size).toBeLessThan(100);
});

it('keeps no job waiting behind those that hang, and ends them when it is closed', async () => {
  pool = new WorkerPool(script, 1);
  const hung = [1, 2, 3].map(() => pool.run('hang', {}));
  expect(await pool.run('', { onReport() {} })).toEqual({ kind: 'done' });
  await pool.close();
  expect((await Promise.all(hung)).map(({ kind }) => kind)).toEqual(['crashed', 'crashed', 'crashed']);
});

it('does not take a job for overdue because its caller was too busy to hear it end', async () => {
  pool = new WorkerPool(script, 1);
  const run = await pool.reserve();
  await new Promise((resolve) => setImmediate(resolve));
  const hasEnded = new Int32Array(new SharedArrayBuffer(4));
  const end = run(hasEnded, { onReport() {}, killAt: Date.now() });
  Atomics.wait(hasEnded, 0, 0);
  Atomics.wait(hasEnded, 0, 1, 5);
  expect(await end).toEqual({ kind: 'done' });
});
