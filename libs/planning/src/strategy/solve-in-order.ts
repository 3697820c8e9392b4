import type { Plan } from '#domain';
import { Budget, Random, type StopRule } from '#optimize';
import { Network } from '../network/network.js';
import { Ranking } from '../objective/ranking.js';

import { isProven } from '../objective/standing.js';
import { draftWithinWindow } from '../output/window.js';
import type { Problem } from '../problem.js';
import type { Report, SolveJob, SolverPath } from '../report.js';
import type { Solution } from '../solution/solution.js';
import { tightScope, wholeScope } from '../solvers/exact/scopes.js';
import { hastened } from '../solvers/lns/hastening.js';
import { planAfresh } from './afresh.js';
import { boundStages } from './bounding.js';
import { solveExactly } from './by-highs.js';
import { planWithinBudget } from './priced-starts.js';
import { revise } from './revise.js';
import { Search } from './search.js';
import { ALWAYS_EXACT_DEPARTURES, exactDeparturesIn, overtimeOf, tightLoadsIn } from './sizes.js';
import { INSERTION, type Start, startsFor } from './starts.js';
import { BEFORE_MARGIN, widenMargin } from './widen-margin.js';

// What the search may take to give HiGHS a start, on the whole model and on the tight one.
const START = { whole: { share: 0.4, seconds: 0.8 }, tight: { share: 0.15, seconds: 1.5 } };
const AFRESH_SHARE = 0.4;
// For the starts that know no vehicle's hours.
const BLIND_SHARE = 0.45;
const LAST_REPORT_SECONDS = 0.15;
const FEW_SHIPMENTS = 200;
// How many searches of a small plan may pass without a gain, at most, and for how many departures to allow one.
const PATIENCE = { most: 12, departures: 25 };

/** Solves under an order or weights. It reports a valid plan early, and better ones as it finds them. */
export async function solveInOrder(job: SolveJob, report: (report: Report) => void): Promise<void> {
  const { problem, stop, seed, thread = 0, without } = job;
  const whole = Budget.of(stop);
  const seconds = job.frugal && whole.secondsLeft < 1 ? 0 : whole.secondsLeft;
  const ranking = new Ranking(new Network(problem));
  const budget = ranking.margin.price ? whole.share(BEFORE_MARGIN) : whole;
  const { network } = ranking;
  const departures = network.departureCount;
  const isTiny = departures <= ALWAYS_EXACT_DEPARTURES;
  if (thread && isTiny) return;
  const suitsHighs = departures <= exactDeparturesIn(seconds) && !without?.includes('highs-model');
  let path: SolverPath = job.path ?? (suitsHighs ? 'exact' : 'search');

  const overtime = overtimeOf(job);
  const tell = () =>
    report(
      reportOf(
        search,
        { path, stopped: 'time-limit' },
        incumbent.bookings.length > FEW_SHIPMENTS || ranking.margin.price > 0,
      ),
    );
  // Drafting takes a while, and the last report is about to follow.
  const onBetter = () => budget.secondsLeft > LAST_REPORT_SECONDS && tell();
  const search = new Search(ranking, { random: new Random(2 * seed + thread), overtime, without, onBetter });
  const { incumbent } = search;
  const { damaged, isRevision } = search.resume(overtime);
  if (job.repairFirst && damaged && !isTiny) return thread ? undefined : report({ ...repaired(search), final: true });
  if (!thread) tell();
  const paths = incumbent.proveByPaths();

  const patience = Math.min(PATIENCE.most, Math.ceil(departures / PATIENCE.departures));
  const searchFor = async (share: Budget, start: Start, tries = patience) => {
    // With time to spare, a plan made anew may be worth all its changes.
    const startsBlind = start.by !== 'insertion' && !isRevision;
    if (startsBlind && network.spending.limit < Infinity) return planWithinBudget(search, share, start, tries);
    const isBlind = startsBlind && network.capacities.rosters.length > 0;
    if (!isRevision || job.thorough)
      await planAfresh(
        search,
        isRevision ? share.share(AFRESH_SHARE) : isBlind ? share.share(BLIND_SHARE) : share,
        start,
        tries,
      );
    if (isBlind) search.improve(share, { heat: 1, softens: false });
    if (isRevision) revise(search, share, !!job.thorough);
  };

  const start =
    (isRevision && !job.thorough) || isTiny || (thread && path === 'exact')
      ? INSERTION
      : startsFor(search, budget)[thread];
  if (!start) return;
  let final = incumbent.proven;
  if (final) search.isSound = true;
  else if (thread) await searchFor(budget, start, path === 'exact' ? Infinity : patience);
  else if (path === 'exact') {
    // HiGHS needs no good start for a tiny problem, but only the search knows how to stay close to a previous plan.
    if (!isTiny || ranking.changes.previous.loads.size)
      await searchFor(budget.share(START.whole.share, START.whole.seconds), start, 1);
    else search.complete();
    final = incumbent.proven || (await solveExactly(search, wholeScope(network), budget));
  } else {
    const putsLatenessFirst = ranking.stages.length > 1 && ranking.stages[0].lateness > 0;
    const mayBeTight = putsLatenessFirst && !job.path && !isRevision && search.uses('highs-model');
    const tight = mayBeTight ? tightScope(network, paths.deadlines, tightLoadsIn(seconds)) : undefined;
    if (tight) await searchFor(budget.share(START.tight.share, START.tight.seconds), INSERTION, 1);
    incumbent.restore();
    if (tight && meetsDeadlines(search.solution, paths.deadlines)) {
      path = 'exact';
      final = incumbent.proven || (await solveExactly(search, tight, budget));
    } else {
      if (!isRevision) boundStages(search, budget, start);
      await searchFor(budget, start);
    }
  }
  if (ranking.margin.price && (!isRevision || job.thorough || path === 'exact'))
    await widenMargin(search, whole, !thread && path === 'exact');
  search.keepUnneededCargo();
  search.settleBudget();
  const stopped = isProven(incumbent.standing) ? 'proven' : budget.progress > 0.9 ? 'time-limit' : 'stalled';
  report({ ...reportOf(search, { path, stopped }), final: final || incumbent.proven });
}

function meetsDeadlines({ open, servers }: Solution, deadlines: number[]): boolean {
  return deadlines.every(
    (last, claim) => last < 0 || (open[claim] < 1e-9 && servers[claim].every(({ at }) => at <= last)),
  );
}

/** The previous plan without what has become impossible, with quick insertions in its place. */
export function repairInOrder(problem: Problem, stop: StopRule): Report {
  const search = new Search(new Ranking(new Network(problem)), { random: new Random(1), overtime: Budget.of(stop) });
  search.resume(search.options.overtime);
  if (!search.isSound) search.complete();
  return repaired(search);
}

function repaired(search: Search): Report {
  search.settleBudget();
  return reportOf(search, { path: 'repair', stopped: 'stalled' });
}

/** A `rough` report saves the time of choosing among equally good plans. */
function reportOf({ ranking, incumbent, isSound }: Search, solver: Plan['solver'], rough = false): Report {
  const { bookings, measures } = rough ? incumbent : hastened(ranking, incumbent.bookings);
  // Leaving sooner makes a new dispatch no more of a change.
  const standing = incumbent.standingOf({ ...measures, changes: incumbent.measures.changes });
  return {
    draft: draftWithinWindow(ranking, bookings),
    solver,
    standing,
    cutShort: !isSound,
    breaksTies: rough,
    final: false,
  };
}
