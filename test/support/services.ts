import { spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import pg from 'pg';

export async function query(url, sql, values?) {
  const client = new pg.Client(url);
  await client.connect();
  try {
    return (await client.query(sql, values)).rows;
  } finally {
    await client.end();
  }
}

export async function freshDatabase() {
  const name = `test_${randomUUID().replaceAll('-', '')}`;
  await query(process.env.TEST_DATABASE_URL, `CREATE DATABASE ${name}`);
  return String(process.env.TEST_DATABASE_URL).replace(/postgres$/, name);
}

/** Asks until the answer is truthy. The limit only ends a test that would hang; it asserts no speed. */
export async function eventually(ask, what = 'the condition') {
  for (const deadline = Date.now() + 120_000; Date.now() < deadline; await sleep(50)) {
    const answer = await ask();
    if (answer) return answer;
  }
  throw new Error(`gave up waiting for ${what}`);
}

/** Starts a Node process and waits until it says that it is running. */
export async function launch(args, env) {
  // A version from the background search would come at no set moment.
  const settings = { PATH: process.env.PATH, PORT: '0', LIFELINE_IMPROVE_SECONDS: '0', ...env };
  const child = spawn(process.execPath, args, { env: settings });
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (output += chunk));
  const exited = once(child, 'exit');
  await eventually(() => output.includes('is running') || child.exitCode !== null, `${args} to start`);
  if (child.exitCode !== null) throw new Error(`exit ${child.exitCode}: ${output}`);
  return {
    address: /http:\/\/[\d.:]+/.exec(output)?.[0] ?? '',
    pid: Number(child.pid),
    output: () => output,
    async stop(signal: NodeJS.Signals = 'SIGTERM') {
      child.kill(signal);
      return (await exited)[0];
    },
  };
}

export const launchService = (name, env) => launch([`dist/apps/${name}/src/main.js`], env);

/** The address may be a function, for a server that is yet to start. */
export function client(address, headers = {}) {
  const send = async (path, init?) => {
    const base = typeof address === 'function' ? address() : address;
    const response = await fetch(base + path, { ...init, headers: { ...headers, ...init?.headers } });
    return {
      status: response.status,
      type: response.headers.get('content-type'),
      headers: response.headers,
      body: JSON.parse((await response.text()) || 'null'),
    };
  };
  const post = (path, body, type = 'application/json') =>
    send(path, {
      method: 'POST',
      headers: { 'content-type': type },
      body: typeof body === 'string' ? body : JSON.stringify(body),
    });
  const planWhere = (id, test = (plan) => plan) =>
    eventually(async () => {
      const { status, body } = await send(`/api/scenarios/${encodeURIComponent(id)}/plans/latest`);
      return status === 200 && test(body) && body;
    }, `a plan of ${id}`);
  return { get: send, post, delete: (path) => send(path, { method: 'DELETE' }), planWhere };
}

/** What a reader of the decisions knows, following the rule in docs/api.md and nothing else. */
export function rebuild(decisions, start = { dispatches: [], sequence: 0 }) {
  const dispatches = new Map(Object.entries(byId(start.dispatches)));
  let last = start.sequence;
  for (const { sequence, type, data } of decisions) {
    if (sequence <= last) continue;
    if (sequence !== ++last) throw new Error(`decision ${last} is missing`);
    if (type === 'lifeline.dispatch.cancelled') dispatches.delete(data.dispatch.id);
    else if (type !== 'lifeline.plan.published') dispatches.set(data.dispatch.id, data.dispatch);
  }
  return byId([...dispatches.values()]);
}

export const byId = (dispatches) => Object.fromEntries(dispatches.map((dispatch) => [dispatch.id, dispatch]));
