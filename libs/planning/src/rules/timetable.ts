import { departurePeriods } from '#domain';
import { withRow } from './lifting.js';
import { type BanRule, gapsBetween } from './rule.js';

/** A link's `departures` are the only times to leave on it. */
export const timetable: BanRule<'timetable'> = {
  name: 'timetable',
  kind: 'timetable',
  recurs: ({ link }) => link.departures?.join() ?? '',
  bans(lane, { scenario, problem }) {
    if (!lane.link.departures) return [];
    const allowed = departurePeriods(scenario, lane.link.departures).map((period) => period - problem.firstPeriod);
    return gapsBetween(
      allowed.map((from) => ({ from, until: from + 1 })),
      lane,
    );
  },
  refusal: ({ link }) => `the timetable of link ${link.id} has no departure then`,
  obstacle: ({ link }) => ({ kind: 'timetable', link: link.id }),
  sentence({ link }, period, words) {
    const { scenario, problem } = words.catalog;
    const next = departurePeriods(scenario, words.linkOf(link).departures ?? [])
      .map((departure) => departure - problem.firstPeriod)
      .find((departure) => departure > period);
    const later = next === undefined ? ' or later in the plan' : `; the next is on ${words.period(next)}`;
    return `The timetable of ${words.link(link)} has no departure on ${words.period(period)}${later}.`;
  },
  remedy: ({ link }, words) => `Leaving at any time on ${words.link(link)}`,
  lift: (conditions, { link }) => withRow(conditions, 'links', link, () => ({ departures: undefined })),
};
