import type { EntityManager } from 'typeorm';
import { attributionOf, type Decision, type Dispatch, type LifelineEvent, type Recall } from '#domain';
import { saveRecalls } from './keyed-rows.js';
import { alertToRecalls, readOpenRecalls, recallId } from './open-recalls.js';
import { acknowledge } from './ticks.js';

function recallsIn(recalled: Dispatch): Recall[] {
  const { id: dispatch, splitFrom, fleet, link, depart, arrive: back, manifests } = recalled;
  return (manifests ?? [{ vehicle: fleet }]).map(({ vehicle }) => {
    return { id: recallId(fleet, vehicle, link, depart), fleet, vehicle, dispatch, splitFrom, link, depart, back };
  });
}

/** Part of a step's transaction, so that no recall is ever stored without its alert. */
export async function trackRecalls(
  manager: EntityManager,
  operationId: string,
  decisions: Decision[],
  taken: LifelineEvent[],
): Promise<void> {
  const byDispatch = new Map<string, Recall[]>();
  for (const { type, data } of decisions) {
    const dispatch = (data as { dispatch?: Dispatch } | undefined)?.dispatch;
    if (!dispatch) continue;
    const isRecalled = dispatch.status === 'recalled' && type !== 'lifeline.dispatch.cancelled';
    byDispatch.set(dispatch.id, isRecalled ? recallsIn(dispatch) : []);
  }
  const recalls = [...byDispatch.values()].flat();
  await saveRecalls(manager, operationId, recalls);
  const [, touched] = await manager.query<[unknown, number]>(
    `UPDATE recalls SET in_force = key = ANY($2) WHERE operation_id = $1 AND recall->>'dispatch' = ANY($3)`,
    [operationId, recalls.map(({ id }) => id), [...byDispatch.keys()]],
  );
  for (const event of taken) await acknowledgeByReport(manager, operationId, event);
  if (touched) await alertToRecalls(manager, operationId);
}

/** A vehicle that is reported to have turned back need not be told to. */
async function acknowledgeByReport(manager: EntityManager, operationId: string, event: LifelineEvent): Promise<void> {
  if (event.type !== 'lifeline.dispatch.delayed' || !event.data.turnedBack) return;
  const { dispatch, vehicle } = event.data;
  const isMeant = (recall: Recall) =>
    vehicle === undefined
      ? recall.dispatch === dispatch
      : recall.vehicle === vehicle && [recall.dispatch, recall.splitFrom].includes(dispatch);
  const telling = { by: attributionOf(event).author, now: Date.parse(event.time) };
  for (const recall of (await readOpenRecalls(manager, operationId)).filter(isMeant))
    await acknowledge(manager, operationId, recall, telling);
}
