import type { DataSource } from 'typeorm';
import type { PlanVersion } from '#domain';
import { type HistoryEntry, PlanVersionRow } from './entities.js';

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
    return rows.map(({ summary }) => summary);
  }
}
