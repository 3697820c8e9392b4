import { chmodSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { startEmbeddedPostgres } from '#store';
import { Binaries } from '../../libs/store/src/embedded/binaries.js';
import { startKafka } from '../../scripts/kafka/broker.js';
import { launchService } from '../support/services.js';
import { kafkaAt } from '../support/topics.js';

/** Postgres, Kafka and two copies of each service, all for this run alone. `cleanUp` is given what ends them. */
export async function startCluster(services, cleanUp) {
  const folder = mkdtempSync(join(tmpdir(), 'lifeline-chaos-'));
  chmodSync(folder, 0o711);
  cleanUp(() => rmSync(folder, { recursive: true, force: true }));
  const postgres = await startEmbeddedPostgres(folder);
  cleanUp(() => postgres.stop());
  const binaries = new Binaries();
  cleanUp(() => binaries.dispose());
  const broker = await startKafka();
  cleanUp(() => broker.stop());

  const control = async (...args) => {
    const data = join(folder, 'postgres');
    const { ok, output } = await binaries.run('pg_ctl', ['-D', data, '-w', '-l', 'server.log', ...args], data);
    if (!ok) throw new Error(output);
  };
  const env = {
    DATABASE_URL: postgres.url,
    KAFKA_BROKERS: broker.address,
    LIFELINE_HEALTH_PORT: '0',
    LIFELINE_REPLAN_SECONDS: '0.2',
    LIFELINE_IMPROVE_SECONDS: '10',
    LIFELINE_TAKEOVER_SECONDS: '3',
    LIFELINE_SIMULATOR_WORKERS: '1',
    LIFELINE_SIMULATOR_NICENESS: '0',
  };
  const copies = Object.fromEntries(services.map((name) => [name, [] as Awaited<ReturnType<typeof launchService>>[]]));
  const outputs: (() => string)[] = [];
  const start = async (name, index) => {
    const copy = (copies[name][index] = await launchService(name, env));
    outputs.push(copy.output);
    cleanUp(() => copy.stop('SIGKILL'));
  };
  // Together, so that they race to migrate the database and to create the topics.
  const starts = services.flatMap((name) => [start(name, 0), start(name, 1)]);
  await Promise.allSettled(starts);
  await Promise.all(starts);
  return {
    url: postgres.url,
    kafka: kafkaAt(broker.address),
    broker,
    // With no checkpoint, so that it has to recover as after a crash. `restart` reuses the port.
    postgres: { crash: () => control('-m', 'immediate', 'stop'), restart: () => control('restart') },
    copies,
    /** The spans in which no service was alive. */
    blackouts: [] as { from: number; until: number }[],
    start,
    logs: () => outputs.map((output) => output()).join('\n'),
  };
}
