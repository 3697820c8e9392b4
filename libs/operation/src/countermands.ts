import type { Dispatch, LifelineEvent } from '#domain';
import { isAboutDispatch } from './fold-dispatches.js';
import type { Operation } from './operation.js';

/** Whether a dispatcher's order, or news of its cargo or its destination, bears on a dispatch that is about to leave. */
export function countermands({ conditions }: Operation, news: readonly LifelineEvent[], dispatch: Dispatch): boolean {
  const link = conditions.scenario.links.find(({ id }) => id === dispatch.link);
  return news.some((event) => {
    if (isAboutDispatch(event)) return event.data.dispatch === dispatch.id;
    const { type, data } = event;
    if (type === 'lifeline.stock.lost' || type === 'lifeline.stock.counted')
      return data.node === link?.from && Object.hasOwn(dispatch.load, data.unit);
    if (type === 'lifeline.node.changed') return data.node === link?.to;
    return type === 'lifeline.approval.changed' && data.required && !dispatch.confirmed;
  });
}
