import { execFileSync } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { afterAll, beforeAll, describe, expect, it } from '@jest/globals';
import { Jobs, MOST_OPEN_JOBS } from '#store';
import { lifeline, scratchFolder } from './support/cli.js';
import { answer, onDrill, totalsOf } from './support/experiments.js';
import { client, eventually, freshDatabase, launch, launchService, query } from './support/services.js';
import { at, readCase, readCaseEvents, sentEvent, valleyFile } from './support/valley.js';

const { folder } = scratchFolder();
// At the lowest priority, the tests that run beside these would starve the workers.
const envFor = async () => ({
  DATABASE_URL: await freshDatabase(),
  LIFELINE_SIMULATOR_WORKERS: '1',
  LIFELINE_SIMULATOR_NICENESS: '0',
});

function experimentsAt(address) {
  const api = client(address);
  const until = (id, test) =>
    eventually(async () => {
      const { body } = await api.get(`/api/experiments/${id}`);
      if (body.state === 'failed' && !test(body)) throw new Error(body.error);
      return test(body) && body;
    }, `experiment ${id}`);
  const start = async (file) => {
    const { status, body } = await api.post('/api/experiments', file);
    expect([status, body.detail]).toEqual([202, undefined]);
    return body.id;
  };
  const result = async (id) => {
    await until(id, ({ state }) => state === 'done');
    return (await api.get(`/api/experiments/${id}/result.json`)).body;
  };
  return { ...api, until, start, result, ask: async (file) => result(await start(file)) };
}

describe('a stored operation', () => {
  let env, server, api;
  const base = '/api/scenarios/valley';
  const everything = () =>
    Promise.all(
      [`${base}/plans`, `${base}/plans/latest`, `${base}/events`, '/api/scenarios'].map(
        async (path) => (await api.get(path)).body,
      ),
    );
  const lifelineOnIt = (...args) => {
    const options = { env: { ...process.env, ...env }, encoding: 'utf8', stdio: 'pipe' } as const;
    return execFileSync('bin/lifeline', args, options);
  };

  // The truck is turned back by a closure at 11:00, and helicopters bring its kits at 16:00.
  beforeAll(async () => {
    env = await envFor();
    server = await launch(['bin/lifeline', 'serve', '--port', '0'], env);
    api = experimentsAt(server.address);
    await api.post('/api/scenarios?clock=events', readCase('drills/turn-back/scenario.json'));
    await api.planWhere('valley');
    const ticks = [9, 13, 46].map((hours) => sentEvent(`tick ${hours}`, hours, 'clock.advanced'));
    for (const event of [ticks[0], ...readCaseEvents('drills/turn-back/events.jsonl'), ...ticks.slice(1)]) {
      await api.post(`${base}/events`, event);
      await eventually(async () =>
        (await api.get(`${base}/plans`)).body.some(({ causes }) => causes.includes(event.id)),
      );
    }
  });
  afterAll(() => server?.stop());

  it('is played back as recorded, and replayed under each policy, and stays as it was', async () => {
    const before = await everything();
    const alternatives = ['recorded', 'replan', 'fixed', 'hindsight'].map((policy) => ({ policy }));
    const id = await api.start({ format: 1, operation: 'valley', alternatives });
    expect(totalsOf(await api.result(id))).toEqual({
      recorded: [2100, 40, 0],
      replan: [2100, 40, 0],
      fixed: [100, 360, 10],
      hindsight: [2000, 0, 0],
    });
    expect(await everything()).toEqual(before);
    const file = (name) => fetch(`${server.address}/api/experiments/${id}/${name}`);
    expect((await file('report.html')).headers.get('content-type')).toMatch(/^text\/html/);
    expect(await (await file('table.csv')).text()).toMatch(/alternative,cost,lateness.*\r?\nrecorded,2100,40,0/);
  });

  it('is forked at every version, and ends as it did', async () => {
    const { body: versions } = await api.get(`${base}/plans`);
    expect(versions.length).toBeGreaterThan(4);
    for (const { version } of versions) {
      const findings = await api.ask({
        format: 1,
        operation: 'valley',
        fork: { version },
        policy: 'replan',
        repeats: 1,
      });
      expect([version, totalsOf(findings).replan]).toEqual([version, [2100, 40, 0]]);
    }
  });

  it('is forked at a time, with changes', async () => {
    const alternatives = [
      { name: 'no closure', dropEvents: [{ id: 'e1' }] },
      { name: 'one helicopter', fleets: [{ id: 'helicopters', count: 1 }] },
      { name: 'no trucks, but too late', fleets: [{ id: 'trucks', count: 0 }], dropEvents: [{ id: 'e1' }] },
    ];
    expect(totalsOf(await api.ask({ format: 1, operation: 'valley', fork: { time: at(10) }, alternatives }))).toEqual({
      'no closure': [100, 0, 0],
      'one helicopter': [2100, 60, 0],
      'no trucks, but too late': [100, 0, 0],
    });
  });

  it('is replayed and forked from the command line, stored or exported', async () => {
    const { body: latest } = await api.get(`${base}/plans/latest`);
    const recorded = JSON.parse(lifelineOnIt('replay', '--operation', 'valley', '--policy', 'recorded', '--json'));
    expect(recorded).toMatchObject({ dispatches: latest.dispatches, measures: latest.measures });
    const archive = `${folder}/valley.jsonl`;
    lifelineOnIt('export', 'valley', archive);
    const replayed = await lifeline('replay', '--archive', archive, '--policy', 'hindsight', '--json');
    expect(JSON.parse(replayed.stdout).measures).toMatchObject({ cost: 2000, lateness: 0 });
    const forked = await lifeline('compare', '--archive', archive, '--fork', '2', '--policies', 'hindsight', '--json');
    expect(totalsOf(JSON.parse(forked.stdout)).hindsight).toEqual([2100, 40, 0]);
  });

  it.each([
    [{ operation: 'vally' }, /^operation: there is no operation "vally"/],
    [{ operation: 'valley', fork: { version: 99 } }, /^fork\.version: the operation has only/],
    [{ operation: 'valley', fleets: [{ id: 'boats', add: 1 }] }, /^fleets\[0\]\.id: /],
    [{ scenario: 'examples/flood/scenario.json' }, /^scenario: .*only the command line reads files/],
    [{ archive: 'valley.jsonl' }, /^archive: only the command line reads files/],
  ])('refuses %j, and queues nothing', async (settings, detail) => {
    const { body: before } = await api.get('/api/experiments');
    const answered = await api.post('/api/experiments', { format: 1, ...settings });
    expect(answered).toMatchObject({ status: 422, body: { detail: expect.stringMatching(detail) } });
    expect((await api.get('/api/experiments')).body).toEqual(before);
  });
});

describe('simulators', () => {
  let env, gateway, api;
  const started = [] as Awaited<ReturnType<typeof launch>>[];
  const simulator = async (more = {}) => {
    started.push(await launchService('simulator', { ...env, LIFELINE_HEALTH_PORT: '0', ...more }));
    return started[started.length - 1];
  };
  const stopAll = () => Promise.all(started.splice(0).map((one) => one.stop()));
  const runsMadeBy = async ({ address }) =>
    Number(/^lifeline_simulator_runs_total (\d+)/m.exec(await (await fetch(`${address}/metrics`)).text())?.[1]);
  const workersOf = ({ pid }) =>
    execFileSync('pgrep', ['-P', String(pid)], { encoding: 'utf8' })
      .trim()
      .split('\n')
      .map(Number);
  const sql = (text, values?) => query(env.DATABASE_URL, text, values);

  const outages = [{ of: 'roads', probability: 0.5, repairHours: { mean: 20 } }];
  const stress = (draws) => ({ format: 1, scenario: valleyFile(), stress: { draws, outages } });

  beforeAll(async () => {
    env = await envFor();
    gateway = await launchService('gateway', env);
    api = experimentsAt(gateway.address);
  });
  afterAll(() => Promise.all([stopAll(), gateway?.stop()]));

  it('share an experiment, whose result a killed worker, a killed simulator and lost connections leave alone', async () => {
    const expected = await answer(stress(200));
    const id = await api.start(stress(200));
    // A frozen worker holds on to its run, so the experiment cannot end before the blows have landed.
    const first = await simulator();
    await eventually(() => runsMadeBy(first));
    const [frozen] = workersOf(first);
    process.kill(frozen, 'SIGSTOP');
    const second = await simulator();
    await eventually(() => runsMadeBy(second));
    process.kill(workersOf(second)[0], 'SIGKILL');
    await first.stop('SIGKILL');
    process.kill(frozen, 'SIGKILL');
    await sql(
      `SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = current_database() AND query ~ 'graphile_worker|job_runs' AND pid <> pg_backend_pid()`,
    );
    const [{ finished_runs: finished }] = await sql('SELECT finished_runs FROM jobs WHERE id = $1', [id]);
    expect(finished).toBeLessThan(200);
    expect(await api.result(id)).toEqual(expected);
    await stopAll();
  });

  it('cancel an experiment, and go on after a restart without repeating a finished run', async () => {
    const first = await simulator();
    const id = await api.start(stress(200));
    const path = `/api/experiments/${id}`;
    await api.until(id, ({ finishedRuns, secondsLeft }) => finishedRuns > 2 && secondsLeft > 0);
    expect((await api.post(`${path}/cancel`, {})).body).toMatchObject({ state: 'cancelled', secondsLeft: null });
    expect(await first.stop()).toBe(0);
    expect((await api.get(`${path}/result.json`)).status).toBe(409);
    // At most the run that was under way has been put back.
    expect((await sql('SELECT id FROM graphile_worker.jobs')).length).toBeLessThan(2);
    const { body: resumed } = await api.post(`${path}/resume`, {});
    expect(resumed.state).toBe('queued');
    const second = await simulator();
    expect(await api.result(id)).toEqual(await answer(stress(200)));
    expect(await runsMadeBy(second)).toBe(200 - resumed.finishedRuns);
    expect((await fetch(gateway.address + path, { method: 'DELETE' })).status).toBe(204);
    for (const gone of [id, randomUUID(), 'x']) expect((await api.get(`/api/experiments/${gone}`)).status).toBe(404);
  });

  it('let a short experiment pass a long one', async () => {
    const long = await api.start(stress(5000));
    await api.until(long, ({ finishedRuns }) => finishedRuns > 0);
    expect(totalsOf(await api.ask(onDrill('demand-rises'))).hindsight).toEqual([200, 0, 0]);
    expect((await api.post(`/api/experiments/${long}/cancel`, {})).body.finishedRuns).toBeLessThan(2500);
  });

  it('end a job whose run keeps failing, and say why', async () => {
    const jobs = new Jobs(env.DATABASE_URL);
    const broken = { trade: 'what-if', name: 'broken', kind: 'compare', runs: 1, work: {} };
    const id = await jobs.add(broken).finally(() => jobs.close());
    expect((await api.until(id, ({ state }) => state === 'failed')).error).toMatch(/^Run 1 failed: ./);
    await stopAll();
  });

  it('work at the lowest priority, unless told otherwise', async () => {
    const polite = await simulator({ LIFELINE_SIMULATOR_NICENESS: '' });
    const id = await api.start(stress(5000));
    const niceness = () => {
      const listing = execFileSync('ps', ['-eo', 'ppid=,ni='], { encoding: 'utf8' });
      return new RegExp(`^ *${polite.pid} +(\\d+)`, 'm').exec(listing)?.[1];
    };
    await api.until(id, ({ state }) => state === 'running');
    expect(await eventually(() => niceness() !== '0' && niceness())).toBe('19');
    await api.post(`/api/experiments/${id}/cancel`, {});
    await stopAll();
  });

  it('refuse one job too many', async () => {
    for (let count = 0; count < MOST_OPEN_JOBS; count++) await api.start(stress(2));
    expect(await api.post('/api/experiments', stress(2))).toMatchObject({ status: 429 });
  });
});
