import type { Budget } from '#optimize';
import { Ranking } from '../objective/ranking.js';
import { load } from '../solution/fitting.js';
import { marginalLoss } from '../solution/budgeting.js';
import { cutsOf } from '../solvers/lns/construction.js';
import { planAfresh } from './afresh.js';
import { Search } from './search.js';
import { type Start, startsFor } from './starts.js';

// The shares of the time that is left: for a plan that ignores the budget, and for each one that puts a price on money.
const SHARES = { plain: 0.2, priced: [0.25, 0.33, 0.5] };
// How the log of the cost usually follows that of the rate, and the most that one step changes the rate.
const [ELASTICITY, MOST_STEP] = [0.15, Math.log(10)];
// A plan that leaves a little money over is quickly completed, while cutting one down loses much.
const AIM = 0.99;

/**
 * Plans under a budget by the starts that know none. Cutting their plan down would keep its dear ways, so service is
 * weighed at a lower rate against cost, which the secant method brings to where the plan just keeps the budget.
 */
export async function planWithinBudget(search: Search, budget: Budget, start: Start, patience: number): Promise<void> {
  const { ranking, solution, incumbent } = search;
  const { spending } = ranking.network;
  const plain = await unbudgeted(search, ranking, budget.share(SHARES.plain));
  load(solution, plain.bookings);
  const [binds, loss] = [solution.overspend > 0, marginalLoss(solution, cutsOf(solution))];
  search.offer(plain.bookings);
  if (!binds) return planAfresh(search, budget, start, patience);
  const { cost, ...service } = ranking.strict;
  const gapOf = ({ measures }: typeof plain) =>
    Math.log(Math.max(1e-9, measures.cost) / Math.max(1e-9, AIM * spending.limit));
  let last = cost && ranking.stages.length === 1 ? { at: -Math.log(cost), gap: gapOf(plain) } : undefined;
  let at = last ? last.at - Math.min(MOST_STEP, last.gap / ELASTICITY) : -Math.log(loss);
  for (const share of SHARES.priced) {
    const rate = Math.exp(at);
    const weights = {
      cost: 1,
      lateness: rate * service.lateness,
      unmet: rate * service.unmet,
      co2Kg: rate * service.co2Kg,
    };
    const priced = await unbudgeted(
      search,
      new Ranking(ranking.network, { method: 'weighted', weights }),
      budget.share(share),
    );
    search.offer(priced.bookings);
    const gap = gapOf(priced);
    const slope = Math.max(ELASTICITY / 5, (last && (gap - last.gap) / (at - last.at)) || ELASTICITY);
    last = { at, gap };
    at -= Math.max(-MOST_STEP, Math.min(MOST_STEP, gap / slope));
  }
  incumbent.restore();
  search.improve(budget, { heat: 0.3, softens: false, focuses: true });
}

async function unbudgeted({ options }: Search, ranking: Ranking, budget: Budget): Promise<Search['incumbent']> {
  const { spending } = ranking.network;
  const { limit, binds } = spending;
  Object.assign(spending, { limit: Infinity, binds: false });
  const search = new Search(ranking, { ...options, onBetter: undefined });
  await planAfresh(search, budget, startsFor(search, budget)[0], 1);
  Object.assign(spending, { limit, binds });
  return search.incumbent;
}
