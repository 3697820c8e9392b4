import type { NearestRoad } from '#domain';
import { inForceAt } from './dispatches.js';
import { sortedBy } from './lists.js';
import type { Snapshot } from './snapshot.js';
import { detourFinder } from './roads.js';

/** The links that usually take a road, and are now closed or go another way. Those that the plan uses come first. */
export function linksAffected({ scenario, state, roads, plan }: Snapshot, road: NearestRoad, time: number) {
  const [usual, detourOf] = [new Set(road.links), detourFinder(roads)];
  const closed = new Set(inForceAt(state.closures, time).flatMap(({ links }) => links));
  const used = new Set(plan.dispatches.filter(({ status }) => status === 'planned').map(({ link }) => link));
  const affected = scenario.links
    .filter(({ id }) => usual.has(id) && (closed.has(id) || detourOf(id, time)))
    .map((link) => ({
      link,
      detour: closed.has(link.id) ? undefined : detourOf(link.id, time),
      used: used.has(link.id),
    }));
  return sortedBy(affected, (one) => Number(!one.used));
}
