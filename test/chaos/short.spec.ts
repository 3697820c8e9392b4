import { expect, it } from '@jest/globals';
import { kill, resetOffsets, restart, suspend } from './faults.js';
import { runChaos } from './run.js';

(process.env.TEST_KAFKA_BROKERS ? it : it.skip)(
  'two copies of each service keep every promise through kills, freezes, restarts and a reset',
  async () => {
    const services = ['gateway', 'planner', 'dispatcher'];
    const faults = {
      'kill one of each service': kill(...services),
      'freeze a planner and a dispatcher': suspend('planner', 'dispatcher'),
      'restart Kafka and Postgres': restart('broker', 'postgres'),
      'reset the offsets': resetOffsets,
    };
    const { events, releases } = await runChaos({ seed: 1, events: 240, operations: 3, services, faults });
    expect(events).toBe(240);
    expect(releases).toBeGreaterThan(3);
  },
  600_000,
);
