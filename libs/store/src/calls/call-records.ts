import type { EntityManager } from 'typeorm';
import type { CallRecords } from '#domain';
import { saveContacts, saveLastTold, saveRecalls } from './keyed-rows.js';
import { alertToRecalls, markAcknowledged } from './open-recalls.js';

const listOf = (value: string, table: string) =>
  `(SELECT coalesce(json_agg(${value} ORDER BY key), '[]') FROM ${table} WHERE operation_id = $1)`;

/** An SQL expression for the `CallRecords` of operation `$1`. It is null if there are none. */
export const CALL_RECORDS = `(SELECT json_build_object('contacts', contacts, 'told', told, 'recalls', recalls)
  FROM (SELECT ${listOf('contact', 'contacts')} AS contacts, ${listOf('told', 'last_told')} AS told,
    ${listOf(`json_build_object('recall', recall, 'inForce', in_force, 'acknowledged', acknowledged)`, 'recalls')} AS recalls
  ) AS lists WHERE json_array_length(contacts) + json_array_length(told) + json_array_length(recalls) > 0)`;

export async function restoreCallRecords(manager: EntityManager, operationId: string, records: CallRecords) {
  const { contacts, told, recalls } = records;
  const idsOf = (rows: CallRecords['recalls']) => rows.map(({ recall }) => recall.id);
  await saveContacts(manager, operationId, contacts);
  await saveLastTold(manager, operationId, told);
  await saveRecalls(
    manager,
    operationId,
    recalls.map(({ recall }) => recall),
  );
  await markAcknowledged(manager, operationId, idsOf(recalls.filter(({ acknowledged }) => acknowledged)), true);
  await manager.query('UPDATE recalls SET in_force = false WHERE operation_id = $1 AND key = ANY($2)', [
    operationId,
    idsOf(recalls.filter(({ inForce }) => !inForce)),
  ]);
  await alertToRecalls(manager, operationId);
}
