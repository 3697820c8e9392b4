import { groupBy } from '#collections';
import type { Link } from '../../scenario.js';
import { oneWayLinks } from '../both-ways.js';
import type { Finding } from '../input-error.js';
import { type Drive, type Drives } from './drives.js';

/** The written links, and the departures in their timetables, that working hours keep every vehicle from. */
export function linkFindings(drives: Drives, written: readonly Link[]): Finding[] {
  const areImpossible = (all: Drive[]) => all.length > 0 && !all.some((drive) => drives.isPossible(drive));
  const findingsOf = (link: Link, row: number): Finding[] => {
    const [all, name] = [drives.on(link), JSON.stringify(link.id)];
    if (areImpossible(all)) {
      const isTooLong = all.every((drive) => drives.isTooLong(drive));
      return [
        {
          field: `links[${row}].${link.departures && !isTooLong ? 'departures' : 'hours'}`,
          message: `${name} can never be used: it ${drives.obstacleTo(all[0])}`,
          // Estimates come by the hundred from a program, which cannot know what the vehicles can do.
          fatal: isTooLong ? !link.hoursEstimated : link.departures !== undefined,
        },
      ];
    }
    return (link.departures ?? []).flatMap((entry, index) => {
      const alone = drives.on({ ...link, departures: [entry] });
      if (!areImpossible(alone)) return [];
      const message = `nothing can leave at ${entry}: ${name} ${drives.obstacleTo(alone[0])}`;
      return [{ field: `links[${row}].departures[${index}]`, message, fatal: false }];
    });
  };
  // A stored scenario has each way as a link of its own, and must not be refused when it is read again.
  return written.flatMap((link, row) => {
    const ways = oneWayLinks([link]).map((way) => findingsOf(way, row));
    return ways.find((found) => found.some(({ fatal }) => fatal)) ?? ways.find(({ length }) => length) ?? [];
  });
}

/** The places with needs at which no vehicle can arrive while they are open. */
export function unreachableHours(drives: Drives): Finding[] {
  const { nodes, links, demands } = drives.scenario;
  const arriving = groupBy(links, ({ to }) => to);
  const inNeed = new Set(demands.map(({ node }) => node));
  return nodes.flatMap(({ id, openHours }, row) => {
    if (!openHours || !inNeed.has(id)) return [];
    const all = (arriving.get(id) ?? []).flatMap((link) => drives.on(link));
    if (!all.length || all.some((drive) => drives.isPossible({ ...drive, unloads: openHours }))) return [];
    const example = `${JSON.stringify(all[0].link.id)} ${drives.obstacleTo({ ...all[0], unloads: openHours })}`;
    const message = `no vehicle can arrive at ${JSON.stringify(id)} while it is open. For one, ${example}`;
    return [{ field: `nodes[${row}].openHours`, message, fatal: false }];
  });
}
