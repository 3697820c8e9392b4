import type { DataSource, EntityManager } from 'typeorm';
import type { Scenario } from '#domain';
import { type Clock, OperationRow } from './entities.js';
import { signal } from './signals.js';

export type OperationHead = Omit<OperationRow, 'scenario' | 'progress'>;

const MOST_CACHED_SCENARIOS = 100;

export class Operations {
  /** A stored scenario never changes. */
  private readonly scenarios = new Map<string, Scenario>();

  constructor(private readonly database: DataSource) {}

  /** False if the id is taken. */
  create(scenario: Scenario, clock: Clock): Promise<boolean> {
    return this.database.transaction(async (manager) => {
      const row = { id: scenario.id, clock, scenario, wakeAt: new Date(0) };
      const result = await manager
        .createQueryBuilder()
        .insert()
        .into(OperationRow)
        .values(row)
        .orIgnore()
        .returning('id')
        .execute();
      await signal(manager, 'work', scenario.id);
      return (result.raw as unknown[]).length > 0;
    });
  }

  list(): Promise<OperationHead[]> {
    return this.database.manager.find(OperationRow, { order: { createdAt: 'ASC' } });
  }

  async find(id: string): Promise<OperationHead | null> {
    // Postgres would refuse the question, and no id holds a NUL.
    return id.includes('\0') ? null : this.database.manager.findOneBy(OperationRow, { id });
  }

  async scenarioOf(id: string): Promise<Scenario | undefined> {
    if (this.scenarios.has(id) || id.includes('\0')) return this.scenarios.get(id);
    const row = await this.database.manager.findOne(OperationRow, {
      where: { id },
      select: { id: true, scenario: true },
    });
    if (this.scenarios.size >= MOST_CACHED_SCENARIOS) this.scenarios.clear();
    if (row) this.scenarios.set(id, row.scenario as Scenario);
    return this.scenarios.get(id);
  }

  /** The operations that will need the planner, and when. */
  wakeTimes(): Promise<{ id: string; wakeAt: Date }[]> {
    return this.database.query('SELECT id, wake_at AS "wakeAt" FROM operations WHERE wake_at IS NOT NULL');
  }
}

/** Appending to the log and committing a step both take this lock, so each sees all of the other or none. */
export function lockOperation(manager: EntityManager, id: string): Promise<OperationHead> {
  return manager.findOneOrFail(OperationRow, { where: { id }, lock: { mode: 'for_no_key_update' } });
}

const ROWS_PER_INSERT = 1000;

/** Postgres takes only so many parameters in one statement. */
export async function insertAll<Row extends object>(
  manager: EntityManager,
  entity: new () => Row,
  rows: Partial<Row>[],
): Promise<void> {
  for (let first = 0; first < rows.length; first += ROWS_PER_INSERT) {
    const values: object[] = rows.slice(first, first + ROWS_PER_INSERT);
    await manager.createQueryBuilder().insert().into<object>(entity).values(values).updateEntity(false).execute();
  }
}
