import { driveEnd, driveSpan, haltsOnTheWay } from '#domain';
import { without } from './lifting.js';
import type { BanRule } from './rule.js';
import { capital, type Wording } from './wording.js';

const linksIn = (links: string[], words: Wording) => links.map((link) => words.link(link)).join(' and ');

/** Rule 4: nothing leaves on a link that is closed at any moment of its drive, halts included. */
export const closures: BanRule<'route-closed'> = {
  name: 'closures',
  kind: 'route-closed',
  bans(lane, catalog) {
    const { scenario, problem, calendar } = catalog;
    const own = problem.conditions.closures.get(lane.link.id);
    if (!own) return [];
    const type = lane.rig.vehicleType;
    const firstToMeet = (closes: number) => {
      if (!haltsOnTheWay(type, lane.hours)) return catalog.periodAfter(closes - driveSpan(0, lane).until);
      // With its halts, the drive ends in the last of the lane's periods.
      const first = catalog.periodAfter(closes - lane.travel * calendar.periodMs);
      return (driveEnd(scenario, type, catalog.startOf(first), lane.hours) ?? Infinity) > closes ? first : first + 1;
    };
    return own.map(({ from, until }) => ({ from: firstToMeet(from), until: catalog.periodOf(until) }));
  },
  refusal: ({ link }) => `link ${link.id} is closed`,
  obstacle: ({ link }) => ({ kind: 'route-closed', links: [link.id] }),
  sentence: ({ links }, period, words) =>
    `${capital(linksIn(links, words))} cannot be used on ${words.period(period)}.`,
  remedy: ({ links }, words) => `Reopening ${linksIn(links, words)}`,
  lift: (conditions, { links }) => ({ ...conditions, closures: without(conditions.closures, links) }),
};
