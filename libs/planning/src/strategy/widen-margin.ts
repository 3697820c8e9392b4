import { type Budget, loadHighs } from '#optimize';
import { ExactModel } from '../solvers/exact/exact-model.js';
import { wholeScope } from '../solvers/exact/scopes.js';
import { hastened } from '../solvers/lns/hastening.js';
import type { RoutedSearch } from './routed-search.js';
import type { Search } from './search.js';
import { exactDeparturesIn } from './sizes.js';

/** The share of a solve that comes before the margin is looked for. */
export const BEFORE_MARGIN = 0.7;
const SCHEDULE = { heat: 0.3, softens: false };
const ROUNDS_PER_CLAIM = 300;

/** Spends on margin, once the plan serves as well as the search can make it. */
export async function widenMargin(search: Search, budget: Budget, isExact: boolean): Promise<void> {
  const { ranking, incumbent, solution } = search;
  solution.replaceWith(hastened(ranking, incumbent.bookings).bookings);
  ranking.margin.heed(solution.measures);
  incumbent.take();
  const suitsHighs = isExact && ranking.network.departureCount <= exactDeparturesIn(budget.secondsLeft);
  search.improve(budget.share(suitsHighs ? 0.3 : 1), SCHEDULE);
  if (!suitsHighs || incumbent.proven) return;
  const start = { shipments: incumbent.bookings, measures: incumbent.measures };
  const found = new ExactModel(ranking, wholeScope(ranking.network)).widenMargin(await loadHighs(), start, budget);
  if (found) search.offer(found);
}

export function widenMarginOfTours(search: RoutedSearch, budget: Budget): void {
  const { margin, network } = search.ranking;
  search.restore();
  margin.heed(search.measures);
  search.improve(budget, { ...SCHEDULE, rounds: ROUNDS_PER_CLAIM * (network.claims.length + 10) });
  search.hasten();
}
