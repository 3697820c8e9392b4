import { groupBy } from '#collections';
import type { Demand, Load, Reason } from '#domain';
import type { Wording } from '../rules/wording.js';
import type { Usage } from './usage.js';

const FATES: Record<string, string | undefined> = {
  recalled: 'was turned back',
  delayed: 'was held up',
  lost: 'was lost',
};

/** Finds the dispatches that would have served a demand in time, had nothing befallen them. */
export class Setbacks {
  private readonly tripsTo;
  private readonly demandsAt;

  constructor(
    private readonly usage: Usage,
    private readonly words: Wording,
  ) {
    const { catalog, trips } = usage;
    this.tripsTo = groupBy(trips, ({ dispatch }) => catalog.scenario.links[catalog.linkIndex(dispatch.link)].to);
    this.demandsAt = groupBy(catalog.scenario.demands, ({ node }) => node);
  }

  of(demand: Demand, units: number[]): Reason[] {
    const { calendar, units: all } = this.usage.catalog;
    const due = calendar.roundDown(demand.due);
    // A dispatch is taken to have been meant for the next demand that was due.
    const dues = (this.demandsAt.get(demand.node) ?? [])
      .filter(({ item }) => item === demand.item)
      .map((other) => calendar.roundDown(other.due));
    const since = Math.max(0, ...dues.filter((other) => other < due));
    const carries = (cargo: Load = {}) => units.some((unit) => Object.hasOwn(cargo, all[unit].id));
    return (this.tripsTo.get(demand.node) ?? []).flatMap(({ dispatch, depart, arrive }): Reason[] => {
      const { id, link, load, lost, status = '' } = dispatch;
      const missed = (status === 'recalled' || arrive > due) && carries(load) ? FATES[status] : undefined;
      const fate = missed ?? (carries(lost) ? 'lost cargo on the way' : undefined);
      if (!fate || depart < since || depart >= due) return [];
      return [{ kind: 'setback', past: true, text: `Dispatch ${id}, on ${this.words.link(link)}, ${fate}.` }];
    });
  }
}
