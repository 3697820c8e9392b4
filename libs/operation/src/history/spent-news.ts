import { groupBy } from '#collections';
import { type Calendar, type Dispatch, type LifelineEvent, occurrenceIn, recurringIn } from '#domain';
import { standingNews } from '../condense.js';
import type { Operation } from '../operation.js';
import { dispatchesNamedBy } from './finished-dispatches.js';
import { isSuppliedBy } from './opening.js';
import { spentClosures } from './spent-closures.js';

/** What is to be settled: all up to a period start, and of the dispatches and demands those with these ids. */
export interface Cut {
  calendar: Calendar;
  until: number;
  period: number;
  dispatches: Set<string>;
  demands: Set<string>;
}

/** The events that say nothing of the time after a cut which the opening balance does not. */
export function spentNews(operation: Operation, cut: Cut, staying: readonly Dispatch[]): Set<LifelineEvent> {
  const { scenario, conditions, news } = operation;
  const { until } = cut;
  const recurring = recurringIn(scenario, news);
  const stated = new Set([...scenario.demands.map(({ id }) => id), ...recurring]);
  const isStated = (id: string) => stated.has(id) || recurring.has(occurrenceIn(id)?.series ?? '');
  const nodes = new Set(conditions.scenario.nodes.map(({ id }) => id));
  const standing = standingNews(operation, cut.period - 1);
  const old = news.filter(({ time }) => Date.parse(time) <= until);
  const isStockChange = ({ type }: LifelineEvent) =>
    type === 'lifeline.stock.lost' || type === 'lifeline.stock.counted';
  // Some rules only ask whether there has been any count or loss, and how large a fleet has ever been.
  const needed = new Set([old.findLast(isStockChange), ...greatestCounts(news)]);
  const isSpent = (event: LifelineEvent): boolean => {
    const isOld = Date.parse(event.time) <= until;
    switch (event.type) {
      case 'lifeline.demand.updated':
        // The scenario's own row, or the rule of a recurring demand, would stand again without them.
        return cut.demands.has(event.data.id) && !isStated(event.data.id);
      case 'lifeline.supply.added':
      case 'lifeline.supply.corrected':
        return isOld && nodes.has(event.data.node) && isSuppliedBy(event.data, until);
      case 'lifeline.stock.lost':
      case 'lifeline.stock.counted':
        return isOld && nodes.has(event.data.node);
      case 'lifeline.route.changed':
      case 'lifeline.fleet.changed':
      case 'lifeline.node.changed':
        return isOld && !standing.has(event);
      default:
        return dispatchesNamedBy(event, operation).some((id) => cut.dispatches.has(id));
    }
  };
  const spent = news.filter((event) => !needed.has(event) && isSpent(event));
  return new Set([...spent, ...spentClosures(operation, staying, until)]);
}

function greatestCounts(news: readonly LifelineEvent[]): LifelineEvent[] {
  const changes = news.filter((event) => event.type === 'lifeline.fleet.changed');
  return [...groupBy(changes, ({ data }) => data.fleet).values()].map((own) =>
    own.reduce((most, event) => ((event.data.count ?? 0) >= (most.data.count ?? 0) ? event : most)),
  );
}
