import { createRequire } from 'node:module';
import { dirname, join, resolve } from 'node:path';
import { DispatcherModule } from '#dispatcher';
import { Exercises, GatewayModule, prepareGateway } from '#gateway';
import { PlannerModule } from '#planner';
import { exitSoon, readSettings, startService, untilStopped } from '#service';
import { SimulatorModule } from '#simulator';
import { startEmbeddedPostgres, Store } from '#store';
import { readScenarioFile } from './files.js';

export interface ServeFlags {
  port?: number;
  data: string;
  example?: boolean;
  open?: boolean;
}

const FLOOD = join(dirname(createRequire(import.meta.url).resolve('#package')), 'examples', 'flood', 'scenario.json');

/** Runs the whole platform in this process until it is told to stop. */
export async function serve({ port, data, example, open }: ServeFlags): Promise<void> {
  // A wrong setting is found before Postgres is started for it.
  const given = readSettings({ ...process.env, DATABASE_URL: process.env.DATABASE_URL || 'postgres://embedded' });
  const stopped = untilStopped();
  const postgres = process.env.DATABASE_URL ? undefined : await startEmbeddedPostgres(resolve(data));
  try {
    const settings = { ...given, databaseUrl: postgres?.url ?? given.databaseUrl };
    const modules = [GatewayModule, PlannerModule, DispatcherModule, SimulatorModule];
    const { app, stop, address } = await startService(modules, settings, {
      port: port ?? settings.port,
      prepare: prepareGateway,
    });
    try {
      const suggestions = example ? await loadExamples(app.get(Store), app.get(Exercises), address) : undefined;
      console.log(`Lifeline is running at ${address}, with its API described at ${address}/api/docs`);
      console.log(`Open ${address} in a browser for the dashboard`);
      if (postgres) console.log(`Its data is in ${resolve(data)}`);
      if (suggestions) console.log(suggestions);
      if (open && process.stdout.isTTY) await openInBrowser(address);
      await stopped;
    } finally {
      await stop();
    }
  } finally {
    await postgres?.stop();
    exitSoon();
  }
}

/** The address has been printed, so a computer without a browser loses nothing. */
async function openInBrowser(address: string): Promise<void> {
  const { default: open } = await import('open');
  const browser = await open(address).catch(() => undefined);
  browser?.on('error', () => undefined);
}

/** Loads the examples into an empty database, and returns what to try with them. */
async function loadExamples({ operations }: Store, exercises: Exercises, address: string): Promise<string> {
  const scenario = await readScenarioFile(FLOOD);
  if (!(await operations.list()).length) {
    // The dashboard opens on the oldest operation.
    await exercises.start();
    await operations.create(scenario, 'events');
  }
  if (!(await operations.find(scenario.id))) return `\nSee the operations:\n  curl ${address}/api/scenarios`;
  const base = `${address}/api/scenarios/${scenario.id}`;
  const closure = {
    specversion: '1.0',
    id: 'bridge-down',
    source: 'me',
    type: 'lifeline.route.closed',
    subject: scenario.id,
    time: '2026-03-01T05:00:00Z',
    data: { via: 'mill-bridge' },
  };
  return [
    '\nOr, from a terminal, see the plan of the small flood example:',
    `  curl ${base}/plans/latest`,
    'Close a bridge, and see what that changed:',
    `  curl ${base}/events -H 'content-type: application/json' -d '${JSON.stringify(closure)}'`,
    `  curl ${base}/plans/latest/diff`,
  ].join('\n');
}
