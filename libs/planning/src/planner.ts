import { createRequire } from 'node:module';
import { availableParallelism } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { range } from '#collections';
import { type JobEnd, type Runner, StopSignal, WorkerPool } from '#optimize';
import { type PricedPlan, pricePlan } from './priced-plan.js';
import type { Problem } from './problem.js';
import type { Report, SolveJob, SolverPart, SolverPath } from './report.js';
import { repair } from './solve.js';
import { isBetter, isProven, withBoundsOf } from './objective/standing.js';

export { exportModel } from './solvers/exact/export-model.js';

export interface PlanOptions {
  seconds: number;
  /** Bounds the work instead of the time. */
  effort?: number;
  seed?: number;
  path?: SolverPath;
  /** Where the previous plan has become impossible, return a repaired one at once, with `solver.path` "repair". */
  repairFirst?: boolean;
  /** Use all the time, also where the previous plan needs little revision. */
  thorough?: boolean;
  /** Ends the solve at once, which then throws. */
  signal?: AbortSignal;
  /** Parts of the search to switch off. */
  without?: SolverPart[];
  /** Under an effort, how long the solver may run before it is taken to hang. */
  patienceSeconds?: number;
  /** Hears of each thread of this solve that crashes, hangs or gives an invalid plan. */
  onFailure?: (error: unknown) => void;
  /** Hears of each better plan on the way, unchecked. */
  onProgress?: (progress: { seconds: number; report: Report }) => void;
}

// Two threads go about each solve in different ways, and the better plan wins.
const THREADS = 2;
// A large plan is revised by one thread, which is quicker and leaves a core to the services.
const LARGE_PLAN_DISPATCHES = 60;
// How far a first plan may overrun the limit, and how long it may take under any limit.
const OVERTIME_MS = { beyond: 850, least: 1500 };
// How long a solver may overrun that before its thread is ended and its last report is taken.
const GRACE_MS = 400;
// Once a thread has seen its search through, one that has a sound plan is only waited for this long past the limit.
const SOUND_GRACE_MS = 400;

// A thread that has been told to stop gets this long to do so, which keeps it warm for the next solve.
const WIND_DOWN_MS = 50;
// Checking and pricing the plan is part of the limit.
const CHECKING_MS_PER_ROW = 0.25;
const REPAIR_EFFORT = 0.2;
// A unit of effort takes about a second, so this much allows for a very slow or busy machine.
const PATIENCE_SECONDS_PER_EFFORT = 60;
// A solver that is ended after it has said nothing for this long, and for half its time, has hung and not just overrun.
const SILENCE_MS = 1000;

/** The one entry point to planning. It solves in worker threads, and every plan it returns has passed the checker. */
export class Planner {
  private readonly pool;

  constructor(
    private readonly onFailure: (error: unknown) => void = () => undefined,
    script = createRequire(import.meta.url).resolve('#solver-worker'),
    /** How many solves can start at once on threads that are already warm. */
    warmSolves = 1,
  ) {
    this.pool = new WorkerPool<SolveJob, Report>(script, THREADS * warmSolves);
  }

  async plan(problem: Problem, options: PlanOptions): Promise<PricedPlan> {
    const onFailure = (error: unknown) => [this.onFailure, options.onFailure].forEach((tell) => tell?.(error));
    const timed = options.effort === undefined;
    const alone = problem.previous.dispatches.length > LARGE_PLAN_DISPATCHES || (timed && availableParallelism() < 2);
    const threads = await Promise.all(range(alone ? 1 : THREADS).map(() => this.pool.reserve()));
    const began = Date.now();
    const reports = await race(threads, withoutGeometry(problem), { ...options, onFailure }, began);
    options.signal?.throwIfAborted();
    for (const report of bestFirst(reports)) {
      try {
        return pricePlan(problem, report, began);
      } catch (error) {
        onFailure(error);
      }
    }
    return this.repair(problem, began);
  }

  /** A valid plan at once and in this thread, with no search. */
  repair(problem: Problem, began = Date.now()): PricedPlan {
    return pricePlan(problem, repair(problem, { effort: REPAIR_EFFORT }), began);
  }

  warmUp(): Promise<void> {
    return this.pool.warmUp();
  }

  close(): Promise<void> {
    return this.pool.close();
  }
}

/** No solver reads the paths of links, which on real roads are most of what a thread would be sent. */
function withoutGeometry(problem: Problem): Problem {
  const { conditions } = problem;
  if (!conditions.scenario.links.some(({ path }) => path)) return problem;
  const links = conditions.scenario.links.map((link) => ({ ...link, path: undefined }));
  return { ...problem, conditions: { ...conditions, scenario: { ...conditions.scenario, links } } };
}

/** Runs the threads, and returns the last report of each, then the first ones to fall back on. */
async function race(
  threads: Runner<SolveJob, Report>[],
  problem: Problem,
  options: PlanOptions,
  began: number,
): Promise<Report[]> {
  const { seconds, effort, seed = 1, path, repairFirst, thorough, without, onProgress, onFailure } = options;
  const timed = effort === undefined;
  const { patienceSeconds = PATIENCE_SECONDS_PER_EFFORT * (1 + (effort ?? 0)) } = options;
  const checking = CHECKING_MS_PER_ROW * (problem.conditions.scenario.demands.length + problem.past.dispatches.length);
  const deadline = began + Math.max(0.8 * seconds * 1000, seconds * 1000 - checking);
  const signal = new StopSignal();
  if (options.signal?.aborted) signal.raise();
  options.signal?.addEventListener('abort', () => signal.raise(), { once: true });
  const stop = { ...(timed ? { deadline } : { effort }), signal: signal.shared };
  const [first, last]: Report[][] = [[], []];
  const latest = () => last.filter(Boolean);
  const allowed = Math.max(seconds * 1000 + OVERTIME_MS.beyond, OVERTIME_MS.least) - Math.min(checking, 600);
  const overtimeUntil = Math.max(deadline, began + allowed);
  const killAt = timed ? overtimeUntil + GRACE_MS + checking / 2 : began + patienceSeconds * 1000;
  const ends: JobEnd['kind'][] = [];
  let heardAt = began;
  const fail = (thread: number, error: unknown) => {
    onFailure?.(error);
    if (last[thread]) last[thread].solver.stopped = 'failure';
  };

  const runThread = async (run: Runner<SolveJob, Report>, thread: number) => {
    const onReport = (report: Report) => {
      if (signal.raised) return;
      heardAt = Date.now();
      first[thread] ??= report;
      last[thread] = report;
      const [best] = bestFirst(latest());
      onProgress?.({ seconds: (Date.now() - began) / 1000, report: best });
      // Under an effort the result may not depend on which thread is faster, so only the first thread ends the race.
      const settled = report.final && (timed || !thread);
      if (settled && !timed) last.length = 1;
      if (settled || (timed && best.solver.stopped === 'proven' && !best.breaksTies)) signal.raise();
    };
    const end = await run(
      { problem, seed, path, stop, overtimeUntil, thread, repairFirst, thorough, without },
      { onReport, killAt },
    );
    ends[thread] = end.kind;
    if (end.kind === 'crashed' && !signal.raised) fail(thread, end.error);
  };
  const runs = threads.map(runThread);
  const isDone = (thread: number) => ends[thread] === 'done' && last[thread];
  const giveUp = () =>
    threads.some((_, thread) => isDone(thread)) &&
    threads.every((_, thread) => last[thread]?.cutShort === false) &&
    signal.raise();
  const timer = timed ? setTimeout(giveUp, deadline + SOUND_GRACE_MS - Date.now()) : undefined;
  await Promise.race([Promise.all(runs), signal.whenRaised]);
  clearTimeout(timer);
  await Promise.race([Promise.all(runs), sleep(WIND_DOWN_MS, undefined, { ref: false })]);
  // HiGHS may overrun by seconds, which does no harm where the other thread has seen its search through.
  const hasFinished = signal.raised || threads.some((_, thread) => isDone(thread));
  const isSilent = !timed || Date.now() - heardAt > Math.max(SILENCE_MS, (killAt - began) / 2);
  if (ends.includes('killed') && isSilent && !hasFinished)
    fail(ends.indexOf('killed'), new Error('it did not stop in time, and was ended'));
  return [...latest(), ...first.slice(0, last.length).filter(Boolean)];
}

/** Sorts plans for one problem, and gives each the best of the bounds. */
function bestFirst(reports: Report[]): Report[] {
  const order = (a: Report, b: Report) =>
    Number(isBetter(b.standing, a.standing)) - Number(isBetter(a.standing, b.standing)) ||
    Number(!!a.breaksTies) - Number(!!b.breaksTies);
  return [...new Set(reports)].sort(order).map((report) => {
    const standing = reports.reduce((own, other) => withBoundsOf(own, other.standing), report.standing);
    const solver = isProven(standing) ? { ...report.solver, stopped: 'proven' as const } : report.solver;
    // A plan that is no worse than a sound one is sound too.
    const cutShort =
      reports.every((other) => other.cutShort || isBetter(other.standing, report.standing)) && report.cutShort;
    return { ...report, standing, solver, cutShort };
  });
}
