import { fork } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { startEmbeddedPostgres } from '#store';
import type { Usage } from './probe.js';
import { inTurn } from './report.js';

type Service = 'gateway' | 'planner' | 'dispatcher' | 'simulator';

export interface Stack {
  gateway: string;
  broker: string;
  database: string;
  usage(service: Service): Promise<Usage>;
  /** Stops the services, and resolves with the seconds that they then take to start. `gateway` changes. */
  restart(): Promise<number>;
}

const PROBED = ['--expose-gc', '--import', new URL('probe.js', import.meta.url).href];

/** Lends Kafka, Postgres and the services, each a process of its own on loopback. */
export async function withStack<Result>(
  use: (stack: Stack) => Promise<Result>,
  {
    kafka = true,
    simulator = false,
    settings = {},
  }: { kafka?: boolean; simulator?: boolean; settings?: NodeJS.ProcessEnv } = {},
): Promise<Result> {
  const stops: (() => unknown)[] = [];
  const launch = (script: string, args: string[], env: NodeJS.ProcessEnv, ready: RegExp) => {
    const child = fork(script, args, { env: { ...process.env, ...env }, execArgv: PROBED, silent: true });
    const exited = once(child, 'exit');
    const stop = () => child.kill() && exited;
    stops.push(stop);
    let output = '';
    return new Promise<{ address: string; child: typeof child; stop: typeof stop }>((resolve, reject) => {
      for (const stream of [child.stdout, child.stderr]) {
        stream?.on('data', (chunk) => {
          output = output.slice(-20_000) + String(chunk);
          const line = ready.exec(output)?.[0];
          if (line) resolve({ address: /127\.0\.0\.1:\d+/.exec(line)?.[0] ?? '', child, stop });
        });
      }
      void exited.then(() => reject(new Error(`${script} stopped:\n${output}`)));
    });
  };
  let stopped: Promise<unknown> | undefined;
  const stopAll = () => (stopped ??= inTurn(stops.toReversed(), async (stop) => await stop()));
  // Postgres has a process group of its own, and would outlive a Ctrl-C.
  const interrupt = () => void stopAll().finally(() => process.exit(1));
  process.once('SIGINT', interrupt).once('SIGTERM', interrupt);
  try {
    const folder = mkdtempSync(join(tmpdir(), 'lifeline-bench-'));
    stops.push(() => rmSync(folder, { recursive: true, force: true }));
    const postgres = await startEmbeddedPostgres(folder);
    stops.push(() => postgres.stop());
    const broker = kafka ? (await launch('scripts/kafka/run.js', ['0'], {}, /127\.0\.0\.1:\d+/)).address : '';
    const env = { DATABASE_URL: postgres.url, ...(kafka && { KAFKA_BROKERS: broker }), PORT: '0', ...settings };
    // Without Kafka, the dispatcher has nothing to do.
    const names: Service[] = kafka ? ['gateway', 'planner', 'dispatcher'] : ['gateway', 'planner'];
    if (simulator) names.push('simulator');
    const start = () =>
      Promise.all(names.map((name) => launch(`dist/apps/${name}/src/main.js`, [], env, /is running.*/)));
    let services = await start();
    return await use({
      get gateway() {
        return `http://${services[0].address}`;
      },
      broker,
      database: postgres.url,
      async usage(service) {
        const { child } = services[names.indexOf(service)];
        child.send('usage');
        return (await once(child, 'message'))[0] as Usage;
      },
      async restart() {
        for (const { stop } of services) await stop();
        const began = performance.now();
        services = await start();
        return (performance.now() - began) / 1000;
      },
    });
  } finally {
    await stopAll();
    process.off('SIGINT', interrupt).off('SIGTERM', interrupt);
  }
}
