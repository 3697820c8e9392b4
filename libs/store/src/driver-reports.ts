import type { DataSource } from 'typeorm';
import type { Decision, LifelineEvent } from '#domain';
import { storedKey } from './event-rows.js';

/** What has to be looked up before a report that waited on a phone can be stored. */
export class DriverReports {
  constructor(private readonly database: DataSource) {}

  /** Those of a source's events that the log holds, by id. */
  async stored(operation: string, source: string, ids: string[]): Promise<Map<string, LifelineEvent>> {
    const rows = await this.database.query<{ event: LifelineEvent }[]>(
      'SELECT event FROM events WHERE operation_id IS NOT DISTINCT FROM $1 AND key = ANY($2)',
      [operation, ids.map((id) => storedKey({ source, id } as LifelineEvent))],
    );
    return new Map(rows.map(({ event }) => [event.id, event]));
  }

  /** The last decision that had been stored so long ago. Its `time` is where an event-driven clock then stood. */
  async decisionBefore(operation: string, ageMs: number): Promise<Decision | undefined> {
    const rows = await this.database.query<{ decision: Decision }[]>(
      `SELECT decision FROM decisions WHERE operation_id = $1 AND stored_at <= now() - $2 * interval '1 millisecond'
       ORDER BY sequence DESC LIMIT 1`,
      [operation, ageMs],
    );
    return rows.at(0)?.decision;
  }
}
