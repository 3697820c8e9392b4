import { departurePeriods } from '#domain';
import type { BanRule } from './rule.js';

/** A link's `departures` are the only times to leave on it. */
export const timetable: BanRule = {
  name: 'timetable',
  bans({ link, first, end }, { scenario, problem }) {
    if (!link.departures) return [];
    const allowed = departurePeriods(scenario, link.departures)
      .map((period) => period - problem.firstPeriod)
      .filter((period) => first <= period && period < end);
    return [...allowed, end]
      .map((until, turn) => ({ from: turn ? allowed[turn - 1] + 1 : first, until }))
      .filter(({ from, until }) => from < until);
  },
  refusal: ({ link }) => `the timetable of link ${link.id} has no departure then`,
  obstacle: ({ link }) => ({ kind: 'timetable', link: link.id }),
};
