import { sumOf } from '#collections';
import { termsAt } from '#domain';
import { Timeline } from '../network/timeline.js';
import { plusOne, restated, withRow } from './lifting.js';
import type { ResourceRule } from './rule.js';
import { capital } from './wording.js';

/** A link's `maxVehicles`: how many may leave on it in one period. */
export const linkCapacity: ResourceRule<'link-full'> = {
  name: 'link-capacity',
  kind: 'link-full',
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
  sentence({ link }, period, words) {
    const { catalog } = words;
    const { maxVehicles } = termsAt(catalog.problem.conditions, words.linkOf(link), catalog.startOf(period));
    const [name, when] = [capital(words.link(link)), words.period(period)];
    return maxVehicles
      ? `${name} is full on ${when}: its limit is ${maxVehicles} at a time.`
      : `${name} takes no vehicles on ${when}: its maxVehicles is 0.`;
  },
  remedy: ({ link }, words) => `One more vehicle at a time on ${words.link(link)}`,
  lift: (conditions, { link }) => ({
    ...withRow(conditions, 'links', link, ({ maxVehicles }) => ({ maxVehicles: plusOne(maxVehicles) })),
    linkChanges: restated(conditions.linkChanges, link, (one) =>
      'maxVehicles' in one.terms
        ? { ...one, terms: { ...one.terms, maxVehicles: plusOne(one.terms.maxVehicles) } }
        : one,
    ),
  }),
};
