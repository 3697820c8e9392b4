import { Calendar, type LifelineEvent } from '#domain';
import { namesIn, nextStart, type Operation, type Progress, reachOf, resumeOperation } from '#operation';
import type { OperationHead, Reach, Store } from '#store';

/** The operation with as much of its settled history put back as the news of its next step needs. Undefined if another step came first. */
export async function reopenedFor(
  store: Store,
  head: OperationHead,
  stored: Operation,
  pending: readonly LifelineEvent[],
  withAlert: <Result>(work: () => Result) => Promise<Result>,
): Promise<Operation | undefined> {
  if (!stored.progress.opening || !pending.length) return stored;
  const calendar = new Calendar(stored.conditions.scenario.time);
  const reached = Math.max(nextStart(stored), calendar.startOf(calendar.roundUp(pending[0].time)));
  const news = head.clock === 'wall' ? pending : pending.filter(({ time }) => Date.parse(time) <= reached);
  const part = await store.steps.partNaming(head.id, namesIn(news));
  let operation = part === undefined ? stored : await reopen(store, head, stored, { part });
  while (operation) {
    const current = operation;
    const time = await withAlert(() => reachOf(current, news));
    if (time === undefined) break;
    operation = await reopen(store, head, stored, { time, part });
  }
  return operation;
}

export async function reopen(
  store: Store,
  { id, revision }: OperationHead,
  { scenario }: Operation,
  reach: Reach,
): Promise<Operation | undefined> {
  const { head, state } = await store.steps.snapshot(id, undefined, reach);
  if (head.revision === revision && state) return resumeOperation(scenario, state.taken, state.progress as Progress);
}
