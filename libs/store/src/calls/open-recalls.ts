import type { EntityManager } from 'typeorm';
import { type Recall, someOf } from '#domain';
import { changeAlerts, newAlerts } from '../alerts.js';
import { lockOperation } from '../operations.js';
import { digest } from './keyed-rows.js';

/** Not from the dispatch's id, which changes for a vehicle that a report sets apart from the others. */
export const recallId = (fleet: string, vehicle: string, link: string, depart: string) =>
  digest(JSON.stringify([fleet, vehicle, link, Date.parse(depart)]));

export async function readOpenRecalls(manager: EntityManager, operationId: string): Promise<Recall[]> {
  const rows = await manager.query<{ recall: Recall }[]>(
    `SELECT recall FROM recalls WHERE operation_id = $1 AND in_force AND NOT acknowledged
     ORDER BY recall->>'depart', recall->>'vehicle'`,
    [operationId],
  );
  return rows.map(({ recall }) => recall);
}

export async function markAcknowledged(manager: EntityManager, operationId: string, ids: string[], value: boolean) {
  const sql = 'UPDATE recalls SET acknowledged = $3 WHERE operation_id = $1 AND key = ANY($2)';
  if (ids.length) await manager.query(sql, [operationId, ids, value]);
}

/** Raises, rewords or clears the alert, to match the open recalls. */
export async function alertToRecalls(manager: EntityManager, operationId: string): Promise<void> {
  const head = await lockOperation(manager, operationId);
  if (head.stage === 'archived') return;
  const vehicles = [...new Set((await readOpenRecalls(manager, operationId)).map(({ vehicle }) => vehicle))];
  const message = vehicles.length ? `${someOf(vehicles)} must turn back, and may not know it.` : null;
  await changeAlerts(manager, operationId, newAlerts(head, { 'recall-unacknowledged': message }));
}
