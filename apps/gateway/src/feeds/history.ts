import { type LifelineEvent, readEvent } from '#domain';
import type { Store } from '#store';

const PAGE = 5000;

/** All that an operation has been told, in the order in which it was stored. Only what is not `known` is read. */
export async function historyOf(store: Store, id: string, known: LifelineEvent[] = []): Promise<LifelineEvent[]> {
  const history = [...known];
  for (let after: number | null = known.length; after !== null;) {
    const { events, next } = await store.log.page(id, after, PAGE);
    history.push(...events.map(readEvent));
    after = next;
  }
  return history;
}
