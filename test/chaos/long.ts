import { expect, it } from '@jest/globals';
import { kill, killAll, resetOffsets, restart, suspend } from './faults.js';
import { runChaos } from './run.js';

const SERVICES = ['gateway', 'planner', 'dispatcher', 'simulator'];
const seed = Number(process.env.CHAOS_SEED ?? 1);
const say = (text) => void process.stderr.write(`${text}\n`);

it(`5,000 events into 20 operations keep every promise through every fault, with seed ${seed}`, async () => {
  const faults = {
    ...Object.fromEntries(SERVICES.map((name) => [`kill a ${name}`, kill(name)])),
    ...Object.fromEntries(SERVICES.map((name) => [`freeze a ${name}`, suspend(name)])),
    'kill every service': killAll,
    'restart Postgres': restart('postgres'),
    'restart Kafka': restart('broker'),
    'restart Kafka and Postgres': restart('broker', 'postgres'),
    'reset the offsets': resetOffsets,
  };
  const counts = await runChaos(
    { seed, events: 5000, operations: 20, onWallClock: 2, services: SERVICES, faults },
    say,
  );
  say(JSON.stringify(counts));
  expect(counts.events).toBe(5000);
  expect(counts.releases - counts.wallReleases).toBeGreaterThan(20);
  expect(counts.wallReleases).toBeGreaterThan(0);
  expect(counts.experiments).toBeGreaterThan(Object.keys(faults).length);
}, 3_600_000);
