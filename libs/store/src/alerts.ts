import type { DataSource, EntityManager } from 'typeorm';
import { type AlertKind, formatTime } from '#domain';
import { lockOperation, type OperationHead } from './operations.js';

/** A message raises an alert of that kind, and null clears it. */
export type AlertChanges = Partial<Record<AlertKind, string | null>>;

const RUNNING = `stage = 'running' AND (clock <> 'wall' OR wake_at IS NOT NULL)`;

export class Alerts {
  constructor(private readonly database: DataSource) {}

  /** False if the operation has taken a step since `head` was read, so that the alerts are no longer the caller's to judge. */
  change(head: OperationHead, changes: AlertChanges): Promise<boolean> {
    return this.database.transaction(async (manager) => {
      if ((await lockOperation(manager, head.id)).revision !== head.revision) return false;
      await changeAlerts(manager, head.id, changes);
      return true;
    });
  }

  /**
   * Raises or clears one kind on the chosen operations, but raises none on one that has ended.
   * Returns those on which that made a difference.
   */
  async changeAll(kind: AlertKind, message: string | null, isChosen: (id: string) => boolean): Promise<string[]> {
    const rows = await this.database.query<{ id: string }[]>(
      `SELECT id FROM operations WHERE ${message ? `NOT alerts ? $1 AND (${RUNNING})` : 'alerts ? $1'}`,
      [kind],
    );
    const ids = rows.map(({ id }) => id).filter(isChosen);
    for (const id of ids) await changeAlerts(this.database.manager, id, { [kind]: message });
    return ids;
  }

  /** How many operations have an alert of each kind, leaving out those that have ended. */
  counts(): Promise<{ kind: AlertKind; count: number }[]> {
    return this.database.query(
      `SELECT kind, count(*)::integer AS count FROM operations, jsonb_object_keys(alerts) AS kind
       WHERE ${RUNNING} GROUP BY kind`,
    );
  }
}

/** Those of the changes that would make a difference to an operation. */
export function newAlerts({ alerts }: Pick<OperationHead, 'alerts'>, changes: AlertChanges): AlertChanges {
  return Object.fromEntries(
    Object.entries(changes).filter(
      ([kind, message]) => (alerts[kind as AlertKind]?.message ?? null) !== (message && storable(message)),
    ),
  );
}

export async function changeAlerts(manager: EntityManager, operationId: string, changes: AlertChanges): Promise<void> {
  const since = formatTime(Date.now());
  const alerts = Object.entries(changes).map(
    ([kind, message]) => [kind, message && { kind, message: storable(message), since }] as const,
  );
  if (!alerts.length) return;
  await manager.query('UPDATE operations SET alerts = jsonb_strip_nulls(alerts || $2) WHERE id = $1', [
    operationId,
    JSON.stringify(Object.fromEntries(alerts)),
  ]);
}

/** Postgres refuses a NUL, and in `jsonb` half of a surrogate pair. */
export function storable(text: string): string {
  return Buffer.from(text).toString().replaceAll('\0', '\uFFFD');
}
