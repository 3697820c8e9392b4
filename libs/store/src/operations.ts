import type { DataSource, EntityManager } from 'typeorm';
import type { Scenario } from '#domain';
import { type Clock, OperationRow } from './entities.js';
import { firstCounters } from './generations.js';
import { signal } from './signals.js';

export type OperationHead = Omit<OperationRow, 'scenario' | 'progress'>;

const MOST_CACHED_SCENARIOS = 100;

const generations = new WeakMap<Scenario, number>();

/** Whether a scenario from `scenarioOf` is that of a deleted operation, whose id this one has taken. */
export function isOfDeleted(scenario: Scenario, { generation }: OperationHead): boolean {
  return (generations.get(scenario) ?? generation) !== generation;
}

export class Operations {
  /** A stored scenario never changes, but any service may delete it and store another under its id. */
  private readonly scenarios = new Map<string, Scenario>();

  constructor(private readonly database: DataSource) {}

  /** False if the id is taken. */
  create(scenario: Scenario, clock: Clock): Promise<boolean> {
    return this.database.transaction(async (manager) => {
      const row = {
        id: scenario.id,
        clock,
        scenario,
        wakeAt: new Date(0),
        ...(await firstCounters(manager, scenario.id)),
      };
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

  /** Undefined if there is no such operation. */
  async generationOf(id: string): Promise<number | undefined> {
    if (id.includes('\0')) return undefined;
    const rows = await this.database.query<OperationHead[]>('SELECT generation FROM operations WHERE id = $1', [id]);
    return rows.at(0)?.generation;
  }

  async scenarioOf(id: string): Promise<Scenario | undefined> {
    if (id.includes('\0')) return undefined;
    const cached = this.scenarios.get(id);
    if (cached && generations.get(cached) === (await this.generationOf(id))) return cached;
    this.scenarios.delete(id);
    const row = await this.database.manager.findOne(OperationRow, {
      where: { id },
      select: { id: true, generation: true, scenario: true },
    });
    if (!row) return undefined;
    const scenario = row.scenario as Scenario;
    if (this.scenarios.size >= MOST_CACHED_SCENARIOS) this.scenarios.clear();
    this.scenarios.set(id, scenario);
    generations.set(scenario, row.generation);
    return scenario;
  }

  /** The operations that will need the planner, and when. An archived one only finishes what it was given before. */
  wakeTimes(): Promise<{ id: string; wakeAt: Date }[]> {
    return this.database.query(`SELECT id, wake_at AS "wakeAt" FROM operations
       WHERE wake_at IS NOT NULL AND (stage <> 'archived' OR wake_at = 'epoch')`);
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
