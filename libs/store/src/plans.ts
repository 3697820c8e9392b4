import type { DataSource } from 'typeorm';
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

  async history(operationId: string): Promise<HistoryEntry[]> {
    const rows = await this.database.manager.find(PlanVersionRow, {
      where: { operationId },
      order: { version: 'ASC' },
    });
    return rows.map(({ summary }, index) => ({
      bound: null,
      events: [],
      dispatches: { added: 0, changed: summary.changed, cancelled: 0, released: 0 },
      ...summary,
      change: changeOf(summary, rows[index - 1]?.summary),
    }));
  }
}
