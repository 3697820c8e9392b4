import 'reflect-metadata';
import { DataSource } from 'typeorm';
import { MIGRATIONS } from '#migrations';
import { Alerts } from './alerts.js';
import { Archives } from './archives.js';
import { Calls } from './calls/calls.js';
import { Decisions } from './decisions.js';
import { Doubts } from './doubts.js';
import { DriverKeys } from './driver-keys.js';
import { DriverReports } from './driver-reports.js';
import { ENTITIES } from './entities.js';
import { EventLog } from './event-log.js';
import { Leases } from './leases.js';
import { Lifecycles } from './lifecycle.js';
import { migrate, newerMigration } from './migrate.js';
import { Operations } from './operations.js';
import { Plans } from './plans.js';
import { ParkedMessages } from './parked-messages.js';
import { isPooled } from './pooler.js';
import { Signals } from './signals.js';
import { Steps } from './steps.js';
import { Tokens } from './tokens.js';

const CONNECT_MS = 10_000;

/** All that Lifeline keeps in Postgres. */
export class Store {
  readonly tokens: Tokens;
  readonly operations: Operations;
  readonly lifecycles: Lifecycles;
  readonly driverKeys: DriverKeys;
  readonly driverReports: DriverReports;
  readonly log: EventLog;
  readonly steps: Steps;
  readonly plans: Plans;
  readonly doubts: Doubts;
  readonly archives: Archives;
  readonly decisions: Decisions;
  readonly alerts: Alerts;
  readonly calls: Calls;
  readonly leases: Leases;
  readonly parked: ParkedMessages;

  private constructor(
    readonly database: DataSource,
    readonly signals: Signals,
    isPooled: boolean,
  ) {
    this.tokens = new Tokens(database);
    this.operations = new Operations(database);
    this.lifecycles = new Lifecycles(database);
    this.driverKeys = new DriverKeys(database);
    this.driverReports = new DriverReports(database);
    this.log = new EventLog(database);
    this.steps = new Steps(database);
    this.plans = new Plans(database);
    this.doubts = new Doubts(database);
    this.archives = new Archives(database);
    this.decisions = new Decisions(database);
    this.alerts = new Alerts(database);
    this.calls = new Calls(database);
    this.leases = new Leases(database, isPooled);
    this.parked = new ParkedMessages(database);
  }

  /** Connects, and brings the schema up to date. */
  static async open(url: string): Promise<Store> {
    const pooled = await isPooled({ connectionString: url, connectionTimeoutMillis: CONNECT_MS });
    const options = {
      url,
      entities: ENTITIES,
      migrations: MIGRATIONS,
      connectTimeoutMS: CONNECT_MS,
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
    const signals = new Signals(url, pooled);
    await signals.open();
    return new Store(database, signals, pooled);
  }

  /** What keeps this version from working with a database that answers. */
  async problem(): Promise<string | undefined> {
    const [{ names, readOnly }] = await this.database.query<{ names: string[]; readOnly: boolean }[]>(
      `SELECT array_agg(name) AS names, current_setting('transaction_read_only')::boolean AS "readOnly" FROM migrations`,
    );
    return readOnly ? 'Postgres is read-only' : newerMigration(names);
  }

  async close(): Promise<void> {
    await this.signals.close();
    await this.database.destroy();
  }
}
