import { type Fleet, rosterOf, strengthAt } from '#domain';
import type { Catalog } from './catalog.js';
import { Timeline } from './timeline.js';

/** Of a fleet that is short of vehicles, the first in its roster that are not grounded may set out. */
export function availability(catalog: Catalog, fleet: Fleet, inUse: Set<string>, spares: number) {
  const { conditions } = catalog.problem;
  const edges = [0, ...catalog.edgesOf(conditions.fleetChanges.get(fleet.id))].filter(
    (period) => period >= 0 && period < catalog.periods,
  );
  const strengths = new Map(edges.map((period) => [period, strengthAt(conditions, fleet, catalog.startOf(period))]));
  const grounded = Math.max(...[...strengths.values()].map((own) => own.grounded.size));
  const most = Math.max(...[...strengths.values()].map(({ count }) => count));
  const roster = rosterOf(fleet, Math.min(most, inUse.size + spares) + grounded);
  const active = new Map(
    [...strengths].map(([period, { count, grounded }]) => {
      const fit = roster.filter((name) => !grounded.has(name));
      return [period, new Set(fit.slice(0, Math.max(0, count)))];
    }),
  );
  const timelines = [...new Set([...roster, ...inUse])].flatMap((name) => {
    const timeline = Timeline.of(edges, (period) => Number(active.get(period)?.has(name)));
    const isSteady = !timeline.changes.length;
    if (isSteady && !timeline.at(0) && !inUse.has(name)) return [];
    return [[name, isSteady && timeline.at(0) ? undefined : timeline] as const];
  });
  return new Map(timelines);
}
