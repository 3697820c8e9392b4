import { spansOf } from '#domain';
import type { Catalog } from '../network/catalog.js';
import { Timeline } from '../network/timeline.js';
import { withRow } from './lifting.js';
import { type BanRule, type BareLane, gapsBetween, type Periods } from './rule.js';

/** The periods at whose start vehicles may be loaded and unloaded, in order of their first. */
function openPeriods(catalog: Catalog, openHours: readonly string[]): Periods[] {
  return spansOf(catalog.scenario, openHours)
    .map(({ from, until }) => ({ from: Math.max(0, catalog.periodOf(from)), until: catalog.periodAfter(until) }))
    .filter(({ from, until }) => from < until);
}

/** Above 0 in those periods. */
export function openTimeline(catalog: Catalog, openHours: readonly string[]): Timeline {
  const open = new Timeline(0);
  for (const { from, until } of openPeriods(catalog, openHours)) open.add(from, until, 1);
  return open;
}

/** A node's `openHours`, at one end of a lane. A routed vehicle may drive through a place that is shut. */
function openHoursAt(end: 'from' | 'to', verb: string): BanRule<'node-shut'> {
  const hoursOf = (lane: BareLane, { scenario }: Catalog) =>
    lane.routed ? undefined : scenario.nodes[lane[end]].openHours;
  return {
    name: `open-hours-${end}`,
    kind: 'node-shut',
    recurs: (lane, catalog) => hoursOf(lane, catalog)?.join() ?? '',
    bans(lane, catalog) {
      const [hours, offset] = [hoursOf(lane, catalog), end === 'to' ? lane.travel : 0];
      if (!hours) return [];
      const allowed = openPeriods(catalog, hours).map(({ from, until }) => ({
        from: from - offset,
        until: until - offset,
      }));
      return gapsBetween(allowed, lane);
    },
    refusal: ({ link }, words) => `${words.place(link[end])} is shut when it would ${verb}`,
    obstacle: ({ link }) => ({ kind: 'node-shut', node: link[end] }),
    sentence: ({ node }, _, words) =>
      `${words.place(node)} is shut when a vehicle would have to call: it is open ${words.nodeOf(node).openHours?.join(' and ')}.`,
    remedy: ({ node }, words) => `Keeping ${words.place(node)} open day and night`,
    lift: (conditions, { node }) => withRow(conditions, 'nodes', node, () => ({ openHours: undefined })),
  };
}

export const openToLoad = openHoursAt('from', 'leave');
export const openToUnload = openHoursAt('to', 'arrive');
