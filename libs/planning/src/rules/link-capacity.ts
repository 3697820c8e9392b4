import { termsAt } from '#domain';
import { sumOf } from '../collections.js';
import { Timeline } from '../network/timeline.js';
import type { ResourceRule } from './rule.js';

/** A link's `maxVehicles`: how many may leave on it in one period. */
export const linkCapacity: ResourceRule = {
  name: 'link-capacity',
  use: ({ link }, catalog) => ({ owner: catalog.linkIndex(link.id), per: 'vehicles', offset: 0, span: 1 }),
  capacity(owner, catalog) {
    const { conditions } = catalog.problem;
    const link = catalog.scenario.links[owner];
    const edges = catalog.edgesOf(conditions.linkChanges.get(link.id));
    if (link.maxVehicles === undefined && !edges.length) return new Timeline(Infinity);
    // Some may have been reported to have left ahead of their period start.
    const leaving = catalog.underWay.filter(({ dispatch }) => dispatch.link === link.id);
    return Timeline.of([...edges, ...leaving.flatMap(({ depart }) => [depart, depart + 1])], (period) => {
      const most = termsAt(conditions, link, catalog.startOf(period)).maxVehicles ?? Infinity;
      return Math.max(0, most - sumOf(leaving, ({ dispatch, depart }) => (depart === period ? dispatch.vehicles : 0)));
    });
  },
  refusal: ({ link }, { wanted, spare }) =>
    spare
      ? `link ${link.id} has room for ${spare} of its ${wanted} vehicles`
      : `link ${link.id} takes no vehicles then`,
  obstacle: ({ link }) => ({ kind: 'link-full', link: link.id }),
};
