/* global fetch */
import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

const PATIENCE_MS = 180_000;

/** Uses an installed Lifeline, whose package is in `home`, and throws at the first thing that does not work. */
export async function tryInstalled({ command, home, cwd, env }) {
  const lifeline = (...args) =>
    JSON.parse(execFileSync(command, [...args, '--json'], { cwd, env, stdio: 'pipe', timeout: PATIENCE_MS }));
  const [scenario, events] = ['scenario.json', 'events.jsonl'].map((name) => join(home, 'examples/flood', name));

  const plan = lifeline('plan', scenario, '--effort', '1');
  // A package without its solver threads would still fall back on a valid plan.
  assert.notEqual(plan.solver.stopped, 'failure');
  assert.equal(plan.measures.unmet, 0);
  writeFileSync(join(cwd, 'plan.json'), JSON.stringify(plan));
  assert(lifeline('check', scenario, 'plan.json').valid);
  const { versions } = lifeline('replay', scenario, events, '--effort', '0.2');
  assert.equal(versions.flatMap(({ causes }) => causes).length, readFileSync(events, 'utf8').trim().split('\n').length);
  assert(lifeline('design', join(home, 'examples/studies/flood-depots.json')).measures.cost > 0);

  const server = spawn(command, ['serve', '--example', '--port', '0'], { cwd, env });
  const exited = once(server, 'exit');
  let output = '';
  for (const stream of [server.stdout, server.stderr]) stream.on('data', (chunk) => (output += chunk));
  const until = async (ask) => {
    for (const end = Date.now() + PATIENCE_MS; Date.now() < end && server.exitCode === null; await sleep(200)) {
      const answer = await ask();
      if (answer) return answer;
    }
    throw new Error(`gave up waiting for lifeline serve:\n${output}`);
  };
  try {
    const address = await until(() => /is running at (http:\/\/127\.0\.0\.1:\d+)/.exec(output)?.[1]);
    await tryPages(address);
    const operations = JSON.parse(await get(`${address}/api/operations`));
    assert(operations.length >= 2, 'the examples are loaded');
    for (const { id } of operations)
      await until(async () => (await fetch(`${address}/api/scenarios/${id}/plans/1`)).ok);
    await get(`${address}/api/scenarios/flood/shortages`);
    await tryJob(address, JSON.parse(readFileSync(scenario, 'utf8')), until);
    const exported = lifeline('export', 'flood', 'flood.jsonl.gz');
    assert.deepEqual(lifeline('import', 'flood.jsonl.gz', '--data', 'elsewhere'), exported);
  } finally {
    server.kill();
    await exited;
  }
  assert.equal(server.exitCode, 0, output);
}

/** The dashboard and the API's page, with the scripts and styles that they name. */
async function tryPages(address) {
  for (const page of [`${address}/`, `${address}/api/docs`]) {
    const files = [...(await get(page)).matchAll(/(?:src|href)=["']([^"']+\.(?:js|css))["']/g)];
    assert(files.length > 0, `${page} names no script`);
    for (const [, file] of files) assert.doesNotMatch(await get(new URL(file, page)), /^<!doctype/i, file);
  }
}

/** Jobs run in processes of their own, from a script that is found through the package. */
async function tryJob(address, scenario, until) {
  const body = JSON.stringify({ format: 1, scenario, alternatives: [{ name: 'as it is' }], effort: 0.1, repeats: 1 });
  const headers = { 'content-type': 'application/json' };
  const answer = await (await fetch(`${address}/api/experiments`, { method: 'POST', headers, body })).json();
  assert(answer.id, answer.detail);
  const job = `${address}/api/experiments/${answer.id}`;
  await until(async () => {
    const { state, error } = JSON.parse(await get(job));
    assert.equal(error, null);
    return state === 'done';
  });
  await get(`${job}/report.html`);
}

async function get(url) {
  const response = await fetch(url);
  assert.equal(response.status, 200, `${url} answered ${response.status}`);
  return response.text();
}
