import { without } from './lifting.js';
import type { BanRule } from './rule.js';

/** A dispatcher's rejection keeps a fleet off a link for one departure, or until a time. */
export const rejections: BanRule<'rejected'> = {
  name: 'rejections',
  kind: 'rejected',
  singlesOut: ({ id }, { orders }) =>
    [...orders.values()].some(({ kind, fleet }) => kind === 'rejected' && fleet === id),
  bans({ link, fleet }, catalog) {
    const { id } = catalog.scenario.fleets[fleet];
    return [...catalog.problem.conditions.orders.values()].flatMap((order) => {
      if (order.kind !== 'rejected' || order.link !== link.id || order.fleet !== id || !order.depart) return [];
      const depart = Date.parse(order.depart);
      const until = Math.max(catalog.periodAfter(depart), catalog.periodOf(order.until));
      return [{ from: catalog.periodOf(depart), until, order: order.dispatch }];
    });
  },
  obstacle: (_lane, _catalog, { order = '' }) => ({ kind: 'rejected', dispatch: order }),
  sentence: ({ dispatch }, period, words) =>
    `${words.catalog.problem.conditions.orders.get(dispatch)?.event.author} rejected dispatch ${dispatch}, and with it the departure on ${words.period(period)}.`,
  remedy: ({ dispatch }) => `Lifting the rejection of dispatch ${dispatch}`,
  lift: (conditions, { dispatch }) => ({ ...conditions, orders: without(conditions.orders, [dispatch]) }),
};
