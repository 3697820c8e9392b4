import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, statSync } from 'node:fs';
import { afterAll, expect, it } from '@jest/globals';
import { scratchFolder } from './support/cli.js';
import { client, eventually, freshDatabase } from './support/services.js';

const page = readFileSync('docs/tutorial.md', 'utf8');
const { folder } = scratchFolder();
const brokers = process.env.TEST_KAFKA_BROKERS;

/** Each block of commands, with the block of output below it, in which "…" stands for anything. */
const steps = [...page.matchAll(/```sh\n([^`]+)```(?:\s+```text\n([^`]+)```)?/g)].map(([, commands, output = '']) => ({
  commands: commands.trim(),
  output: new RegExp(
    output
      .replace(/[.*+?^${}()|[\]\\]/g, '\\$&')
      .replaceAll('…', '.*')
      .replaceAll('\n', '[^]*'),
  ),
}));

const running = new Set<ChildProcess>();

function start(script, cwd, env) {
  const child = spawn('bash', ['-ec', script], { cwd, env });
  const job = { child, said: '' };
  for (const stream of [child.stdout, child.stderr])
    stream.setEncoding('utf8').on('data', (text) => (job.said += text));
  running.add(child.once('close', () => running.delete(child)));
  return job;
}

async function stop(child?: ChildProcess) {
  if (child && running.has(child) && child.kill('SIGINT')) await once(child, 'close');
}
afterAll(() => Promise.all([...running].map(stop)));

it('works as it is written', async () => {
  const env = {
    PATH: process.env.PATH,
    PORT: '0',
    DATABASE_URL: await freshDatabase(),
    LIFELINE_REPLAN_SECONDS: '0.5',
  };
  let [cwd, address, server] = [process.cwd(), '', undefined];
  for (const [turn, { commands, output }] of steps.entries()) {
    if (!brokers && commands.includes('9092')) continue;
    const script = commands.replaceAll('http://127.0.0.1:8080', address).replaceAll('127.0.0.1:9092', String(brokers));
    const isServer = script.endsWith('lifeline serve');
    if (isServer) await stop(server);
    if (isServer || script.startsWith('node ')) {
      const job = start(`exec env ${script}`, cwd, env);
      const awaited = isServer ? /running at (http:[\d/.:]+)/ : output;
      await eventually(() => awaited.test(job.said) || !running.has(job.child), commands);
      expect(job.said).toMatch(awaited);
      if (isServer) [server, address] = [job.child, String(awaited.exec(job.said)?.[1])];
      else await stop(job.child);
      continue;
    }
    const job = start(`${script}\nprintf '\\0%s\\0%s' "$PWD" "$PATH"`, cwd, env);
    const [code] = await once(job.child, 'close');
    const [said, place, path] = job.said.split('\0');
    expect({ commands, code, said }).toMatchObject({ code: 0, said: expect.stringMatching(output) });
    // The first block is for the root of a clone. The others work in any folder, as they must for an installed package.
    [cwd, env.PATH] = [turn ? place : folder, path];
    // A reader looks at the page before going on.
    if (address)
      await eventually(
        async () => !(await client(address).get('/api/operations')).body.some(({ replanning }) => replanning),
      );
  }
  expect((await client(address).get('/api/scenarios/relief/plans/latest')).body.dispatches).toEqual([]);
});

it('has small pictures', () => {
  const sizes = [...page.matchAll(/\]\((\S+\.png)\)/g)].map(([, name]) => statSync(`docs/${name}`).size);
  expect(sizes.length).toBeGreaterThan(1);
  expect(Math.max(...sizes)).toBeLessThan(150_000);
});
