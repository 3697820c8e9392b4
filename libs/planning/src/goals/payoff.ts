import type { Measure, Plan } from '#domain';
import { type Budget, type PayoffTable, payoffOrders, payoffTable, tabulate } from '#optimize';
import { isBetter } from '../objective/standing.js';
import type { Shortlist } from './shortlist.js';
import { TradeSpace } from './trade-space.js';

const [SEARCH_SHARE, MOST_SECONDS_A_ROW] = [0.7, 3];

/** The table of the best real plans that are found. A row is proven only if a plan lives up to the model's optimum. */
export async function payoffOf(
  shortlist: Shortlist,
  measures: readonly Measure[],
  { seed, budget, onProgress }: { seed: number; budget: Budget; onProgress?: (table: PayoffTable) => void },
): Promise<PayoffTable> {
  const orders = payoffOrders(measures);
  const bestIn = (order: Measure[]) => shortlist.bestBy((own) => order.map((measure) => own[measure]));
  const tableOf = (proofs: boolean[]) =>
    tabulate(
      orders.map((order, row) => {
        const best = bestIn(order).measures;
        const figures = orders[0].map((measure) => [measure, Number(best[measure].toFixed(6))] as const);
        return { measure: order[0], proven: proofs.at(row) ?? false, measures: Object.fromEntries(figures) };
      }),
    );
  onProgress?.(tableOf([]));
  const searching = shortlist.searchPart(budget, SEARCH_SHARE);
  for (const [row, order] of shortlist.isTiny ? [] : orders.entries())
    await shortlist.search(searching.share(1 / (orders.length - row), MOST_SECONDS_A_ROW), {
      method: 'lexicographic',
      order,
    });
  onProgress?.(tableOf([]));

  const space = await TradeSpace.open(shortlist, seed, budget);
  if (!space) return tableOf([]);
  const starts = space.startsFrom(orders.map(bestIn), budget);
  const found = payoffTable(space.problem, measures, { minimise: space.minimise, budget }, starts);
  return tableOf(
    'solutions' in found ? found.solutions.map(({ values, proven }) => !!space.planOf(values) && proven) : [],
  );
}

/** The table, with a plan from elsewhere in each unproven row that it beats. */
export function payoffWith({ rows }: PayoffTable, plan: Plan): PayoffTable {
  const orders = payoffOrders(rows.map(({ measure }) => measure as Measure));
  const measures = Object.fromEntries(orders[0].map((measure) => [measure, plan.measures[measure]]));
  const standingIn = (order: string[], own: Record<string, number>) => ({
    values: order.map((measure) => own[measure]),
    bounds: [],
  });
  return tabulate(
    rows.map((row, index) =>
      !row.proven && isBetter(standingIn(orders[index], measures), standingIn(orders[index], row.measures))
        ? { ...row, measures }
        : row,
    ),
  );
}
