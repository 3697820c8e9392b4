import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { expect, it } from '@jest/globals';
import { lifeline, scratchFolder } from './support/cli.js';
import { answer, totalsOf } from './support/experiments.js';
import { eventually } from './support/services.js';
import { valleyFile } from './support/valley.js';

const { folder, write } = scratchFolder();
const drill = ['scenario.json', 'events.jsonl'].map((name) => `test/cases/drills/closed-before-departure/${name}`);

it('compares the policies in the terminal, as a page and as a table', async () => {
  const [html, csv] = [`${folder}/report.html`, `${folder}/table.csv`];
  const change = write('=one helicopter.json', { fleets: [{ id: 'helicopters', count: 1 }] });
  const flags = ['--policies', 'replan,fixed', '--change', change, '--html', html, '--csv', csv];
  const { code, stdout, stderr } = await lifeline('compare', ...drill, ...flags);
  expect([code, stderr]).toEqual([0, expect.stringContaining('9 of 9 runs')]);
  expect(stdout).toMatch(/Cost \(EUR\) +2,000 +0 +2,000\n.*Lateness \(item-hours\) +0 +360 +20\n/);
  expect(readFileSync(html, 'utf8')).toContain('Service over time');
  expect(readFileSync(csv, 'utf8')).toMatch(/\nfixed,0,360,10,.*\r?\n"?'=one helicopter"?,2000,20,0,/);
});

it('goes on after it was killed, without repeating a run, to the same result', async () => {
  const stress = { draws: 150, outages: [{ of: 'roads', probability: 0.5, repairHours: { mean: 20 } }] };
  const experiment = { format: 1, scenario: valleyFile(), stress };
  const args = ['bin/lifeline', 'what-if', write('stress.json', experiment), '--json', '--workers', '2'];
  const cache = `${folder}/cache`;
  const start = () => {
    const child = spawn(process.execPath, args, { env: { ...process.env, XDG_CACHE_HOME: cache } });
    const said = { stdout: '', stderr: '' };
    for (const stream of ['stdout', 'stderr'] as const) child[stream].on('data', (chunk) => (said[stream] += chunk));
    return { child, ended: once(child, 'close').then(([code]) => ({ code, ...said })) };
  };
  const kept = () => {
    const files = readdirSync(folder, { recursive: true, encoding: 'utf8' }).filter((name) =>
      /runs\/.*jsonl$/.test(name),
    );
    return files.flatMap((name) => readFileSync(`${folder}/${name}`, 'utf8').match(/^\[\d+/gm) ?? []);
  };
  const stopped = async (signal) => {
    const [before, { child, ended }] = [kept().length, start()];
    await eventually(() => kept().length > before, 'a run');
    child.kill(signal);
    return ended;
  };
  await stopped('SIGKILL');
  expect(await stopped('SIGINT')).toMatchObject({ code: 1, stderr: expect.stringMatching(/stopped after \d+ of 150/) });
  const finished = kept();
  expect(new Set(finished).size).toBe(finished.length);
  const { stdout, stderr } = await start().ended;
  expect(stderr).toContain(`Going on from ${finished.length} runs`);
  expect(JSON.parse(stdout)).toEqual(await answer(experiment));
  expect(kept()).toEqual([]);
});

it('reads the times of an experiment as a scenario spells them', async () => {
  const scenario = valleyFile((valley) => (valley.timeZone = 'Europe/Istanbul'));
  const closure = {
    type: 'route.closed',
    time: '2026-03-01 03:00',
    data: { via: 'River Bridge', until: '2026-03-01T14:00+0300' },
  };
  const file = {
    format: 1,
    scenario,
    fork: { time: '2026-03-01 00:00:00Z' },
    alternatives: [{ addEvents: [closure] }],
    repeats: 1,
  };
  const { stdout } = await lifeline('what-if', write('loose.json', file), '--workers', '1');
  expect(stdout).toMatch(/Cost \(EUR\) +2,000/);
});

it('runs the example of a fork', async () => {
  const { stdout } = await lifeline('what-if', 'examples/what-if/flood-fork.json', '--repeats', '1', '--json');
  const findings = JSON.parse(stdout);
  const [asItWas, bridgeHolds, , , bothClosed] = findings.alternatives.map(({ figures }) => figures.score);
  expect(Object.keys(totalsOf(findings))).toHaveLength(5);
  expect([bridgeHolds < asItWas, asItWas < bothClosed]).toEqual([true, true]);
});

it.each([
  [['compare', ...drill, '--fork', 'noon'], /--fork: /],
  [
    ['compare', ...drill, '--change', write('boats.json', { fleets: [{ id: 'boats', add: 1 }] })],
    /boats\.json: fleets\[0\]\.id: /,
  ],
  [['compare', ...drill, '--html', drill[0]], /--html: would overwrite/],
  [['weak-points', '--operation', 'valley', '--data', `${folder}/none`], /holds no data of Lifeline/],
  [['replay', ...drill, '--policy', 'recorded'], /--policy: recorded needs --operation or --archive/],
  [['replay', drill[0]], /missing required argument 'events'/],
])('refuses bad settings with exit code 2 (%#)', async (args, message) => {
  const { code, stderr } = await lifeline(...args);
  expect([code, stderr]).toEqual([2, expect.stringMatching(message)]);
  expect(stderr).not.toContain('runs');
});
