import { Between, type DataSource } from 'typeorm';
import { changeOf, type Dispatch, type HistoryEntry, type PlanVersion } from '#domain';
import { PlanVersionRow } from './entities.js';
import { firstOwnPart, withHistory } from './settled-parts.js';

const LAST_VERSION = 2 ** 31 - 1;

export class Plans {
  constructor(private readonly database: DataSource) {}

  /** A version with all its history. */
  async find(operationId: string, version: number): Promise<PlanVersion | undefined> {
    const plan = await this.findRecent(operationId, version);
    return plan && withHistory(this.database, operationId, plan);
  }

  /** A version as it is stored, without the rows of settled history. */
  async findRecent(operationId: string, version: number): Promise<PlanVersion | undefined> {
    const row = await this.database.manager.findOne(PlanVersionRow, {
      where: { operationId, version },
      select: { version: true, plan: true },
    });
    return row?.plan as PlanVersion | undefined;
  }

  /** The dispatches of two recent versions, with just enough history that both leave out the same ones. */
  async comparable(operationId: string, earlier: PlanVersion | undefined, later: PlanVersion): Promise<Dispatch[][]> {
    const ends = [earlier?.settled?.part, later.settled?.part];
    const part = ends[0] === ends[1] ? undefined : await firstOwnPart(this.database, operationId, ends);
    const dispatchesOf = async (plan?: PlanVersion) =>
      (plan && part ? await withHistory(this.database, operationId, plan, { part }) : plan)?.dispatches ?? [];
    return [await dispatchesOf(earlier), await dispatchesOf(later)];
  }

  /** The versions after one, up to another. The first is read too, for the change in the next one's figures. */
  async history(operationId: string, after = 0, last = LAST_VERSION): Promise<HistoryEntry[]> {
    const rows = await this.database.manager.find(PlanVersionRow, {
      where: { operationId, version: Between(after, last) },
      order: { version: 'ASC' },
    });
    const entries = rows.map(({ summary }, index) => ({
      bound: null,
      events: [],
      dispatches: { added: 0, changed: summary.changed, cancelled: 0, released: 0 },
      ...summary,
      change: changeOf(summary, rows[index - 1]?.summary),
    }));
    return entries.filter(({ version }) => version > after);
  }
}
