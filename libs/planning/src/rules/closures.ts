import { driveSpan } from '#domain';
import type { BanRule } from './rule.js';

/** Rule 4: nothing leaves on a link that is closed at any moment of its drive. */
export const closures: BanRule = {
  name: 'closures',
  bans(lane, catalog) {
    const drive = driveSpan(0, lane).until;
    return (catalog.problem.conditions.closures.get(lane.link.id) ?? []).map(({ from, until }) => ({
      from: catalog.periodAfter(from - drive),
      until: catalog.periodOf(until),
    }));
  },
  refusal: ({ link }) => `link ${link.id} is closed`,
  obstacle: ({ link }) => ({ kind: 'route-closed', links: [link.id] }),
};
