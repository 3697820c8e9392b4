import type { Plan } from '#domain';
import { Budget, Random, type StopRule } from '#optimize';
import { Network } from '../network/network.js';
import { Ranking } from '../objective/ranking.js';
import { isProven } from '../objective/standing.js';
import { draftOfRouted } from '../output/legs.js';
import type { Problem } from '../problem.js';
import type { Report, SolveJob } from '../report.js';
import type { RoutedPlan } from '../solution/routed-plan.js';
import { RoutedSearch } from './routed-search.js';
import type { SearchOptions } from './search.js';
import { asEarlierPlan } from './shuttle-start.js';
import { overtimeOf } from './sizes.js';
import { searchTours } from './tours-afresh.js';
import { highsShare, solveToursExactly } from './tours-by-highs.js';
import { BEFORE_MARGIN, widenMarginOfTours } from './widen-margin.js';

// News is answered in about this long, whatever the limit: the background search does the rest.
const BRIEF = { roundsPerClaim: 30, seconds: 0.5, leastSeconds: 0.05, heat: 0.1 };

// How many searches of a small plan may pass without a gain.
const PATIENCE = 6;
// What polishing and drafting a plan take for each consignment.
const FINISHING_SECONDS = 6e-5;
const LAST_REPORT_SECONDS = 0.15;

/** Solves a problem with `tour` or `free` fleets. It reports a valid plan early, and better ones as it finds them. */
export async function solveRouted(job: SolveJob, report: (report: Report) => void): Promise<void> {
  const { problem, stop, seed, thread = 0, without } = job;
  const whole = Budget.of(stop);
  const budget = problem.conditions.scenario.marginHours ? whole.share(BEFORE_MARGIN) : whole;
  const brief = budget.share(1, BRIEF.seconds);
  let exact: RoutedPlan | undefined;
  const latest = (stopped: Plan['solver']['stopped']) => {
    const isExact = exact && search.ranking.compare(exact.measures, search.best.measures) < 0;
    return reportOf(search, { path: exact ? 'exact' : 'search', stopped }, isExact ? exact : undefined);
  };
  const tell = () => report({ ...latest('time-limit'), breaksTies: true });
  const onBetter = () => budget.secondsLeft > LAST_REPORT_SECONDS && tell();
  const overtime = overtimeOf(job);
  const { search, isDamaged } = resumed(problem, {
    random: new Random(2 * seed + thread),
    overtime,
    without,
    onBetter,
  });
  const { solution, ranking } = search;
  const kept = solution.consignments.length;
  search.complete(overtime);
  search.settleBudget();
  if (job.repairFirst && isDamaged) return thread ? undefined : report({ ...reportOf(search, REPAIRED), final: true });
  const isRevision = kept > 0.5 * solution.consignments.length;
  search.bounds.proveByPaths();
  if (!thread && !isRevision) tell();

  const isBrief = isRevision && !job.thorough;
  const share = highsShare(job, ranking.network, isBrief, budget.secondsLeft);
  const searching = budget.share(
    1 - share,
    Math.max(0, budget.secondsLeft - FINISHING_SECONDS * solution.consignments.length),
  );
  if (isBrief) {
    const rounds = BRIEF.roundsPerClaim * (ranking.network.claims.length + 30);
    search.improve(searching.share(1, Math.max(BRIEF.leastSeconds, brief.secondsLeft)), {
      heat: BRIEF.heat,
      rounds,
      softens: false,
      focuses: true,
    });
  } else await searchTours(search, searching, PATIENCE, !thread);
  search.hasten();
  if (share && !search.proven) {
    // HiGHS can overrun, and its thread is then ended.
    tell();
    const proving = isBrief ? budget.share(1, BRIEF.seconds) : budget;
    const { bounds } = await solveToursExactly(ranking, search.plan, proving, (plan) => ((exact = plan), onBetter()));
    search.bounds.prove(bounds);
    if (exact && !problem.previous.dispatches.length) {
      // HiGHS leaves at any time that suits it, and the search as soon as it can.
      search.restart(asEarlierPlan(ranking.network, problem, draftOfRouted(ranking, exact)));
      search.hasten();
    }
  }
  if (ranking.margin.price && !isBrief) widenMarginOfTours(search, whole);
  search.settleBudget();
  const last = latest(searching.progress > 0.9 && budget.progress > 0.8 ? 'time-limit' : 'stalled');
  const final = isProven(last.standing);
  report({ ...last, ...(final && { solver: { ...last.solver, stopped: 'proven' } }), final });
}

/** The previous plan without what has become impossible, with quick insertions in its place. */
export function repairRouted(problem: Problem, stop: StopRule): Report {
  const overtime = Budget.of(stop);
  const { search } = resumed(problem, { random: new Random(1), overtime });
  search.complete(overtime);
  search.settleBudget();
  return reportOf(search, REPAIRED);
}

const REPAIRED: Plan['solver'] = { path: 'repair', stopped: 'stalled' };

/** A pin that cannot be followed gives back its vehicle and takes its cargo from later pins, so all starts again without it. */
function resumed(problem: Problem, options: SearchOptions): { search: RoutedSearch; isDamaged: boolean } {
  for (const brokenPins = new Map<string, string>(); ;) {
    const search = new RoutedSearch(new Ranking(new Network({ ...problem, brokenPins })), options);
    const { isDamaged, brokenPin } = search.resume();
    if (!brokenPin) return { search, isDamaged };
    brokenPins.set(...brokenPin);
  }
}

function reportOf(search: RoutedSearch, solver: Plan['solver'], plan = search.plan): Report {
  const { ranking, bounds, isSound } = search;
  return {
    draft: draftOfRouted(ranking, plan),
    solver,
    standing: bounds.standingOf(plan.measures),
    cutShort: !isSound,
    final: false,
  };
}
