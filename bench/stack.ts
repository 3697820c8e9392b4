import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { startEmbeddedPostgres } from '#store';

export interface Stack {
  gateway: string;
  broker: string;
}

/** Lends Kafka, Postgres and the three services, each a process of its own on loopback. */
export async function withStack(use: (stack: Stack) => Promise<void>): Promise<void> {
  const stops: (() => unknown)[] = [];
  const launch = async (script: string, env: NodeJS.ProcessEnv, ready: RegExp, ...args: string[]) => {
    const child = spawn(process.execPath, [script, ...args], { env: { ...process.env, ...env } });
    const exited = once(child, 'exit');
    stops.push(() => child.kill() && exited);
    let output = '';
    return new Promise<string>((resolve, reject) => {
      for (const stream of [child.stdout, child.stderr]) {
        stream.on('data', (chunk) => {
          if (ready.test((output += String(chunk)))) resolve(/127\.0\.0\.1:\d+/.exec(output)?.[0] ?? '');
        });
      }
      void exited.then(() => reject(new Error(`${script} stopped:\n${output}`)));
    });
  };
  try {
    const folder = mkdtempSync(join(tmpdir(), 'lifeline-bench-'));
    stops.push(() => rmSync(folder, { recursive: true, force: true }));
    const postgres = await startEmbeddedPostgres(folder);
    stops.push(() => postgres.stop());
    const broker = await launch('scripts/kafka/run.js', {}, /127\.0\.0\.1:\d+/, '0');
    const env = { DATABASE_URL: postgres.url, KAFKA_BROKERS: broker, PORT: '0' };
    const service = (name: string) => launch(`dist/apps/${name}/src/main.js`, env, /is running/);
    const [gateway] = await Promise.all(['gateway', 'planner', 'dispatcher'].map(service));
    await use({ gateway: `http://${gateway}`, broker });
  } finally {
    for (const stop of stops.reverse()) await stop();
  }
}
