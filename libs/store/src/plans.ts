import { type DataSource, MoreThanOrEqual } from 'typeorm';
import { changeOf, type HistoryEntry, type PlanVersion } from '#domain';
import { PlanVersionRow } from './entities.js';

export class Plans {
  constructor(private readonly database: DataSource) {}

  async find(operationId: string, version: number): Promise<PlanVersion | undefined> {
    const row = await this.database.manager.findOne(PlanVersionRow, {
      where: { operationId, version },
      select: { version: true, plan: true },
    });
    return row?.plan as PlanVersion | undefined;
  }

  /** The versions after one. That one is read too, for the change in the next one's figures. */
  async history(operationId: string, after = 0): Promise<HistoryEntry[]> {
    const rows = await this.database.manager.find(PlanVersionRow, {
      where: { operationId, version: MoreThanOrEqual(after) },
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
