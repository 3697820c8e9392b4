import 'reflect-metadata';
import { DataSource, MigrationExecutor } from 'typeorm';
import { MIGRATIONS } from '#migrations';
import { Alerts } from './alerts.js';
import { Archives } from './archives.js';
import { Decisions } from './decisions.js';
import { ENTITIES } from './entities.js';
import { EventLog } from './event-log.js';
import { Leases } from './leases.js';
import { Operations } from './operations.js';
import { Plans } from './plans.js';
import { Siding } from './siding.js';
import { Signals } from './signals.js';
import { Steps } from './steps.js';

const MIGRATION_LOCK = 0x11fe0001;

/** All that Lifeline keeps in Postgres. */
export class Store {
  readonly operations: Operations;
  readonly log: EventLog;
  readonly steps: Steps;
  readonly plans: Plans;
  readonly archives: Archives;
  readonly decisions: Decisions;
  readonly alerts: Alerts;
  readonly leases: Leases;
  readonly siding: Siding;

  private constructor(
    readonly database: DataSource,
    readonly signals: Signals,
  ) {
    this.operations = new Operations(database);
    this.log = new EventLog(database);
    this.steps = new Steps(database);
    this.plans = new Plans(database);
    this.archives = new Archives(database);
    this.decisions = new Decisions(database);
    this.alerts = new Alerts(database);
    this.leases = new Leases(database);
    this.siding = new Siding(database);
  }

  /** Connects, and brings the schema up to date. */
  static async open(url: string): Promise<Store> {
    const options = {
      url,
      entities: ENTITIES,
      migrations: MIGRATIONS,
      connectTimeoutMS: 10_000,
      installExtensions: false,
      // By its name a stalled session is known to be Lifeline's, and may be ended.
      applicationName: 'lifeline',
      // A server that vanishes without a word would otherwise be waited for forever.
      extra: { keepAlive: true, keepAliveInitialDelayMillis: 10_000 },
    };
    const database = await new DataSource({ type: 'postgres', ...options }).initialize();
    try {
      await migrate(database);
    } catch (error) {
      await database.destroy();
      throw error;
    }
    const signals = new Signals(url);
    await signals.open();
    return new Store(database, signals);
  }

  isReachable(): Promise<boolean> {
    return this.database.query('SELECT 1').then(
      () => true,
      () => false,
    );
  }

  async close(): Promise<void> {
    await this.signals.close();
    await this.database.destroy();
  }
}

/** Services start together, so the first one migrates while the others wait. */
function migrate(database: DataSource): Promise<void> {
  return database.transaction(async (manager) => {
    await manager.query('SELECT pg_advisory_xact_lock($1)', [MIGRATION_LOCK]);
    const executor = new MigrationExecutor(database, manager.queryRunner);
    await executor.executePendingMigrations();
    const known = new Set(MIGRATIONS.map(({ name }) => name));
    const newer = (await executor.getExecutedMigrations()).find(({ name }) => !known.has(name));
    if (newer) throw new Error(`the database was migrated by a newer Lifeline (${newer.name}); upgrade this one`);
  });
}
