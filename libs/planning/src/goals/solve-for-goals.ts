import type { GoalObjective, Plan } from '#domain';
import { Budget, optimise, type Optimum, Random } from '#optimize';
import type { Problem } from '../problem.js';
import type { Report, SolveJob } from '../report.js';
import { earlierEnds, findEnds, keepsItsEnds, leavesEndsOpen } from './ends.js';
import { GoalSearch } from './goal-search.js';
import type { Shortlist } from './shortlist.js';
import { shortlistFor } from './shortlists.js';
import { steer } from './steer.js';
import { TradeSpace } from './trade-space.js';

// Shares of the time that is left when each begins.
const SHARES = { payoff: 0.4, search: 0.15, steering: 0.4, recombining: 0.4 };
const MOST_SEARCH_SECONDS = 0.8;
const REPAIRED: Plan['solver'] = { path: 'repair', stopped: 'stalled' };
const SO_FAR: Plan['solver'] = { path: 'exact', stopped: 'time-limit' };

/** Solves by `goals`, `max-min` or `additive`. It always ends with a valid plan: where need be, the nearest one. */
export async function solveForGoals(
  { problem, stop, seed, repairFirst }: SolveJob,
  objective: GoalObjective,
  report: (solution: Report) => void,
): Promise<void> {
  const budget = Budget.of(stop);
  const shortlist = shortlistFor(problem, new Random(seed));
  if (repairFirst && shortlist.damaged && !shortlist.isTiny)
    return report({ ...repairOf(problem, shortlist, objective), final: true });

  let ranges = earlierEnds(problem);
  if (leavesEndsOpen(objective) && !keepsItsEnds(problem)) {
    report({ ...unjudged(shortlist, SO_FAR), ranges });
    ranges = await findEnds(problem, shortlist, objective, { seed, budget: budget.share(SHARES.payoff) });
  }
  const goalSearch = new GoalSearch(shortlist, objective, ranges);
  const reportSoFar = () => report(goalSearch.report(SO_FAR));
  reportSoFar();
  if (!shortlist.isTiny) {
    await shortlist.search(budget.share(SHARES.search, MOST_SEARCH_SECONDS));
    await steer(shortlist, goalSearch.named, goalSearch.mostWanted, shortlist.searchPart(budget, SHARES.steering));
    reportSoFar();
  }
  const space = await TradeSpace.open(shortlist, seed, budget);
  if (space && !shortlist.isTiny)
    pursue(space, goalSearch, budget.share(SHARES.recombining), reportSoFar, space.narrowed());
  if (space) pursue(space, goalSearch, budget, reportSoFar);
  const stopped = budget.progress > 0.9 ? 'time-limit' : 'stalled';
  report({ ...goalSearch.report({ path: space ? 'exact' : 'search', stopped }), final: true });
}

/** Has HiGHS improve on the best plan. Only what it proves of the whole problem counts. */
function pursue(
  space: TradeSpace,
  goalSearch: GoalSearch,
  budget: Budget,
  reportSoFar: () => void,
  problem = space.problem,
): void {
  if (budget.exhausted) return;
  const onProgress = ({ values, bounds }: Optimum) => {
    const measures = space.planOf(values)?.measures ?? space.measuresOf(values);
    if (problem === space.problem) goalSearch.prove(measures, bounds);
    reportSoFar();
  };
  const { method, tieBreaks } = goalSearch;
  const starts = space.startsFrom([goalSearch.best], budget);
  const found = optimise(problem, method, {
    minimise: space.minimise,
    budget,
    tieBreaks,
    softFloors: true,
    starts,
    onProgress,
  });
  if ('values' in found) onProgress(found);
}

/** The best of the plans that take no search. */
export function repairForGoals(problem: Problem, objective: GoalObjective): Report {
  return repairOf(problem, shortlistFor(problem, new Random(1)), objective);
}

function repairOf(problem: Problem, shortlist: Shortlist, objective: GoalObjective): Report {
  const ranges = earlierEnds(problem);
  if (!ranges && leavesEndsOpen(objective)) return unjudged(shortlist, REPAIRED);
  return new GoalSearch(shortlist, objective, ranges).report(REPAIRED);
}

/** The first plan, ranked below any that has been held against the goals. */
function unjudged(shortlist: Shortlist, solver: Plan['solver']): Report {
  const standing = { values: [Number.MAX_VALUE, 0], bounds: [0, -Infinity] };
  return { draft: shortlist.plans[0].draft(), solver, standing, final: false };
}
