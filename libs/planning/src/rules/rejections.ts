import type { BanRule } from './rule.js';

/** A dispatcher's rejection keeps a fleet off a link for one departure, or until a time. */
export const rejections: BanRule = {
  name: 'rejections',
  bans({ link, fleet }, catalog) {
    const { id } = catalog.scenario.fleets[fleet];
    return [...catalog.problem.conditions.orders.values()].flatMap((order) => {
      if (order.kind !== 'rejected' || order.link !== link.id || order.fleet !== id || !order.depart) return [];
      const depart = Date.parse(order.depart);
      const until = Math.max(catalog.periodAfter(depart), catalog.periodOf(order.until));
      return [{ from: catalog.periodOf(depart), until, order: order.dispatch }];
    });
  },
  refusal: ({ link }) => `a dispatch on link ${link.id} was rejected`,
  obstacle: (_, { order = '' }) => ({ kind: 'rejected', dispatch: order }),
};
