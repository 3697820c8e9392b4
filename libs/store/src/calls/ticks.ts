import type { EntityManager } from 'typeorm';
import {
  afterTick,
  formatTime,
  type Instruction,
  instructionOf,
  type LastTold,
  type Party,
  type Recall,
  type Tick,
} from '#domain';
import { rowKey, saveLastTold } from './keyed-rows.js';
import { alertToRecalls, markAcknowledged, recallId } from './open-recalls.js';

/** Who passed a message on, and when by the operation's clock, in epoch milliseconds. */
export interface Telling {
  by?: string;
  now: number;
}

export async function readLastTold(
  manager: EntityManager,
  operationId: string,
  parties?: Party[],
): Promise<LastTold[]> {
  const rows = await manager.query<{ told: LastTold }[]>(
    'SELECT told FROM last_told WHERE operation_id = $1 AND ($2::text[] IS NULL OR key = ANY($2))',
    [operationId, parties?.map(rowKey) ?? null],
  );
  return rows.map(({ told }) => told);
}

export async function recordTicks(manager: EntityManager, operationId: string, ticks: Tick[], { by, now }: Telling) {
  const before = await readLastTold(
    manager,
    operationId,
    ticks.map(({ party }) => party),
  );
  const records = new Map(before.map((told) => [rowKey(told.party), told]));
  for (const tick of ticks) {
    const { party } = tick;
    const instructions = afterTick(records.get(rowKey(party))?.instructions ?? [], tick, now);
    records.set(rowKey(party), { party, instructions, at: formatTime(now), by });
    await markAcknowledged(manager, operationId, recallIds(party, tick.withdrawn), false);
    await markAcknowledged(manager, operationId, recallIds(party, tick.told), true);
  }
  await saveLastTold(manager, operationId, [...records.values()]);
  await alertToRecalls(manager, operationId);
}

function recallIds(party: Party, instructions: Instruction[]): string[] {
  return instructions.flatMap(({ kind, link, time }) =>
    kind === 'recall' && 'fleet' in party && link && time ? recallId(party.fleet, party.vehicle, link, time) : [],
  );
}

/** As a tick on the recall alone would. */
export async function acknowledge(manager: EntityManager, operationId: string, recall: Recall, telling: Telling) {
  const party = { fleet: recall.fleet, vehicle: recall.vehicle };
  const known = (await readLastTold(manager, operationId, [party])).flatMap(({ instructions }) => instructions);
  const withdrawn = known.filter(
    ({ kind, link, time }) =>
      kind !== 'recall' && link === recall.link && Date.parse(time ?? '') === Date.parse(recall.depart),
  );
  await recordTicks(manager, operationId, [{ party, told: [instructionOf(recall)], withdrawn }], telling);
}
