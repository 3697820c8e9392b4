import { createHash } from 'node:crypto';
import type { EntityManager } from 'typeorm';
import { type LifelineEvent, type PastRows, type PlanVersion, reopened, type SettledPart, withSettled } from '#domain';
import { BY_KEY, storedKey } from './event-rows.js';

// Each part names the one before it. History that is reopened is settled anew, and older versions keep their parts.

/** Which settled history to put back: all that holds a time or a later one, and all from a part on. */
export interface Reach {
  time?: number;
  part?: number;
}

export const ALL_HISTORY: Reach = { time: -Infinity };

export interface Settling {
  part: SettledPart;
  events: LifelineEvent[];
  names: string[];
}

type Reader = Pick<EntityManager, 'query'>;

const keyOf = (name: string) => createHash('sha256').update(name).digest('base64url').slice(0, 22);

const CHAIN = `WITH RECURSIVE chain AS (
    SELECT number, previous, until FROM settled_parts WHERE operation_id = $1 AND number = $2
    UNION ALL SELECT own.number, own.previous, own.until FROM chain, settled_parts own
      WHERE own.operation_id = $1 AND own.number = chain.previous)`;

/** A part and those before it, as far as they are in reach, newest first. */
async function partsFrom(reader: Reader, id: string, last: number | undefined, reach: Reach): Promise<SettledPart[]> {
  if (last === undefined) return [];
  const rows = await reader.query<{ part: SettledPart }[]>(
    `${CHAIN} SELECT part FROM chain JOIN settled_parts USING (number)
     WHERE operation_id = $1 AND (chain.until >= $3 OR number >= $4) ORDER BY number DESC`,
    [id, last, reach.time ?? null, reach.part ?? null],
  );
  return rows.map(({ part }) => part);
}

/** The first part that is not common to the histories that end with two parts. */
export async function firstOwnPart(reader: Reader, id: string, ends: (number | undefined)[]): Promise<number> {
  const chains: Set<number>[] = [];
  for (const last of ends) {
    const rows = await reader.query<{ number: number }[]>(`${CHAIN} SELECT number FROM chain`, [id, last ?? null]);
    chains.push(new Set(rows.map(({ number }) => number)));
  }
  return Math.max(0, ...[...chains[0]].filter((number) => chains.every((chain) => chain.has(number)))) + 1;
}

export async function withHistory(
  reader: Reader,
  id: string,
  plan: PlanVersion,
  reach = ALL_HISTORY,
): Promise<PlanVersion> {
  return withSettled(plan, await partsFrom(reader, id, plan.settled?.part, reach));
}

export const lastPartOf = (progress: object | null) => (progress as PastRows | null)?.opening?.part;

export async function reopenedProgress(
  reader: Reader,
  id: string,
  progress: object | null,
  reach = ALL_HISTORY,
): Promise<object | null> {
  return progress && reopened(progress as PastRows, await partsFrom(reader, id, lastPartOf(progress), reach));
}

/** The oldest part that holds one of these names. */
export async function partNaming(reader: Reader, id: string, names: string[]): Promise<number | undefined> {
  if (!names.length) return undefined;
  const [{ part }] = await reader.query<{ part: number | null }[]>(
    `SELECT min(part) AS part FROM settled_names WHERE ${BY_KEY}`,
    [id, names.map(keyOf)],
  );
  return part ?? undefined;
}

/** Gives the events of the parts after one back to the planner. */
export async function storeReopening(manager: EntityManager, id: string, lastKept: number): Promise<void> {
  await manager.query(
    'UPDATE events SET superseded = false, settled_in = NULL WHERE operation_id = $1 AND settled_in > $2',
    [id, lastKept],
  );
  await manager.query('DELETE FROM settled_names WHERE operation_id = $1 AND part > $2', [id, lastKept]);
}

export async function storeSettling(
  manager: EntityManager,
  id: string,
  { part, events, names }: Settling,
): Promise<void> {
  const { number } = part;
  await insertPart(manager, id, part);
  await manager.query(`UPDATE events SET superseded = true, settled_in = $3 WHERE ${BY_KEY}`, [
    id,
    events.map(storedKey),
    number,
  ]);
  // A name that comes twice leads to its older part, and so reopens both.
  await manager.query('INSERT INTO settled_names SELECT $1, unnest($2::text[]), $3 ON CONFLICT DO NOTHING', [
    id,
    names.map(keyOf),
    number,
  ]);
}

export async function insertPart(manager: EntityManager, id: string, part: SettledPart): Promise<void> {
  const { number, opening, until } = part;
  await manager.query('INSERT INTO settled_parts VALUES ($1, $2, $3, $4, $5)', [
    id,
    number,
    opening?.part,
    until,
    JSON.stringify(part),
  ]);
}

export async function partSettledWith(
  reader: Reader,
  id: string,
  { version, settled }: PlanVersion,
): Promise<SettledPart | undefined> {
  return settled?.part === version ? (await partsFrom(reader, id, version, { part: version }))[0] : undefined;
}
