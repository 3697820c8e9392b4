import type { StockChange } from '../conditions.js';
import type { Demand } from '../scenario.js';
import { type Audit, grouped } from './audit.js';
import { utc } from './rulebook.js';
import type { Opening } from './stock.js';

// Items may be split, so other solvers' quantities carry rounding.
export const ITEM_TOLERANCE = 1e-3;

export interface Serving {
  demand: Demand;
  period: number;
  quantity: number;
}

/** What was opened, and by how many units each loss exceeded those that were not. */
export interface Opened {
  openings: Opening[];
  excessLosses: ReadonlyMap<StockChange, number>;
}

/** Something that happens to the opened items of one kind at one node. It gives how many there are afterwards. */
interface Step {
  node: string;
  item: string;
  period: number;
  after: (items: number) => number;
}

/** Rule 6: demands are served from what was opened at their node, which stays there unless `storage` is 0. */
export function checkOpenedItems(audit: Audit, { openings, excessLosses }: Opened, servings: Serving[]): void {
  const { rules } = audit;
  const { period: first = 0, opened = [] } = audit.opening ?? {};
  const carried = opened.map(({ node, item, quantity }): Step => ({
    node,
    item,
    period: first - 1,
    after: () => quantity,
  }));
  const steps = [
    ...rules.stockChanges.flatMap((change) =>
      audit.isSettled(change.time) ? [] : stepsOfNews(audit, change, excessLosses.get(change)),
    ),
    ...openings.flatMap(({ node, period, cargo }) =>
      cargo.flatMap(([unit, count]) =>
        unit.contents.map(([item, each]): Step => ({ node, item, period, after: (items) => items + each * count })),
      ),
    ),
    ...servings.map(({ demand: { id, node, item }, period, quantity }): Step => {
      const after = (items: number) => {
        if (quantity > items + ITEM_TOLERANCE)
          audit.fault(`demand ${id}`, `it is served more than is delivered at ${rules.timeOf(period)}`);
        return items - quantity;
      };
      return { node, item, period, after };
    }),
  ]
    .filter(({ period }) => period >= first)
    .sort((a, b) => a.period - b.period);
  for (const own of grouped([...carried, ...steps], ({ node, item }) => JSON.stringify([node, item])).values()) {
    const node = rules.nodes.get(own[0].node);
    let [items, since] = [0, 0];
    for (const { period, after } of own) {
      if (period > since && (items < 0 || (node && !rules.storesBetween(node, since, period)))) items = 0;
      [items, since] = [after(items), period];
    }
  }
}

/** A loss that the unopened units do not cover falls on the opened ones. A count of load units says nothing of those. */
function stepsOfNews(audit: Audit, change: StockChange, excess = change.quantity): Step[] {
  const { rules, history } = audit;
  const { node, unit: id, quantity } = change;
  const unit = rules.units.get(id);
  const period = Math.max(0, Math.min(history.nextPeriod, Math.ceil(rules.inPeriods(change.time))));
  if (period >= rules.periods) return [];
  if (change.kind === 'counted') {
    const isLoadUnit = rules.scenario.loadUnits?.some((one) => one.id === id);
    // Counted items that travel loose are all unopened units again.
    return isLoadUnit ? [] : [{ node, item: id, period, after: () => (unit ? 0 : quantity) }];
  }
  return (unit?.contents ?? [[id, 1]]).map(([item, each], line) => {
    const after = (items: number) => {
      const [unknown, at] = [excess - Math.ceil(items / each), utc(change.time)];
      const message = `${unknown} more of ${id} were reported lost at ${rules.names.place(node)} on ${rules.names.time(at)} than it was known to have`;
      if (!line && unknown > 0 && unknown < Infinity) audit.flags.push({ kind: 'stock-mismatch', node, at, message });
      return Math.max(0, items - excess * each);
    };
    return { node, item, period, after };
  });
}
