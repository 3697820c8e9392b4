import { type LifelineEvent, readEvent } from '#domain';
import type { Store } from '#store';

const PAGE = 5000;

/** All that an operation has been told, in the order in which it was stored. */
export async function historyOf(store: Store, id: string): Promise<LifelineEvent[]> {
  const history: LifelineEvent[] = [];
  for (let after: number | null = 0; after !== null;) {
    const { events, next } = await store.log.page(id, after, PAGE);
    history.push(...events.map(readEvent));
    after = next;
  }
  return history;
}
