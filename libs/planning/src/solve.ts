import { hasGoals, type Plan } from '#domain';
import { Budget, Random, type StopRule } from '#optimize';
import { Board } from './board/board.js';
import { solveExactly } from './exact/solve-exactly.js';
import { ALWAYS_EXACT_ARCS, exactArcsIn } from './goals/size.js';
import { repairForGoals, solveForGoals } from './goals/solve-for-goals.js';
import { Incumbent } from './incumbent.js';
import { Network } from './network/network.js';
import { type Draft, draftOf } from './output/draft.js';
import type { Problem, Ranges } from './problem.js';
import { firstPlan } from './search/first-plan.js';
import { keepUnneededCargo } from './search/offer.js';
import { search } from './search/search.js';
import { gapOf, type Standing } from './standing.js';

export type SolverPath = 'exact' | 'search';

export interface SolveJob {
  problem: Problem;
  stop: StopRule;
  seed: number;
  /** By default the size of the problem chooses. */
  path?: SolverPath;
  /** Under a second's work, leave all but tiny problems to the search: HiGHS would overrun it several times. */
  frugal?: boolean;
  /** Which of the threads that work on this problem it is. */
  lane?: number;
  /** Return the repaired plan without a search if the previous one has become impossible, unless the search is as quick. */
  repairFirst?: boolean;
}

export interface Solution {
  draft: Draft;
  solver: Plan['solver'];
  standing: Standing;
  /** How far the score can be above the best there is, as proven. */
  gap: number;
  ranges?: Ranges;
  /** Whether the solver still chooses among plans with this standing, so that a proof should not end it. */
  breaksTies?: boolean;
  /** Whether the problem is solved to the end, so that no other lane need go on. */
  final: boolean;
}

// Enough to fill the gaps that news leaves. A large plan from nothing is sooner made by the search.
const FIRST_PLAN_SECONDS = 0.05;

// With less time than this, one lane does better alone: the compiler and the collector need the other core.
const SECOND_LANE_SECONDS_PER_ARC = 3e-4;

/** Solves a problem in this thread. It reports a valid plan early, and better ones as it finds them. */
export async function solve(job: SolveJob, report: (solution: Solution) => void): Promise<void> {
  const { problem, stop, seed, path: chosen, lane = 0, repairFirst } = job;
  const { objective } = problem.conditions.scenario;
  if (hasGoals(objective)) return lane ? undefined : solveForGoals(job, objective, report);
  const budget = Budget.of(stop);
  const seconds = budget.secondsLeft;
  const board = new Board(new Network(problem));
  const exactArcs = exactArcsIn(job.frugal && seconds < 1 ? 0 : seconds);
  const path = chosen ?? (board.network.arcs.length <= exactArcs ? 'exact' : 'search');
  const isTiny = board.network.arcs.length <= ALWAYS_EXACT_ARCS;
  const isPressed = path === 'search' && seconds < SECOND_LANE_SECONDS_PER_ARC * board.network.arcs.length;
  if (lane && (isTiny || isPressed)) return;
  const { damaged } = firstPlan(
    board,
    budget.share(lane && !problem.previous.dispatches.length ? 0 : 0.07, FIRST_PLAN_SECONDS),
  );
  if (repairFirst && damaged && !isTiny) {
    if (!lane) report({ ...repaired(board), final: true });
    return;
  }
  const reportSoFar = (best: Incumbent) => report(solutionOf(board, best, { path, stopped: 'time-limit' }));
  const incumbent = new Incumbent(board, reportSoFar);
  if (!lane) reportSoFar(incumbent);

  const random = new Random(2 * seed + lane);
  const task = { board, incumbent, random, lane };
  let final = incumbent.proven;
  if (path === 'exact' && !lane) {
    // HiGHS needs no good start for a tiny problem, but only the search knows how to stay close to a previous plan.
    if (!final && (!isTiny || board.upheaval.previous.loads.size)) await search(task, budget.share(0.4, 0.8), 'start');
    final = incumbent.proven || (await solveExactly(task, budget));
  } else if (!final) await search(task, budget, path === 'exact' ? 'rival' : 'whole');
  keepUnneededCargo(task, budget);
  const stopped = incumbent.proven ? 'proven' : budget.progress > 0.9 ? 'time-limit' : 'stalled';
  report({ ...solutionOf(board, incumbent, { path, stopped }), final: final || incumbent.proven });
}

/** The previous plan without what has become impossible, with quick insertions in its place. */
export function repair(problem: Problem, stop: StopRule): Solution {
  const { objective } = problem.conditions.scenario;
  if (hasGoals(objective)) return repairForGoals(problem, objective, Budget.of(stop));
  const board = new Board(new Network(problem));
  firstPlan(board, Budget.of(stop));
  return repaired(board);
}

function repaired(board: Board): Solution {
  return solutionOf(board, new Incumbent(board, () => undefined), { path: 'repair', stopped: 'stalled' });
}

function solutionOf({ network, ranking }: Board, { shipments, standing }: Incumbent, solver: Plan['solver']): Solution {
  return { draft: draftOf(network, shipments, ranking.strict), solver, standing, gap: gapOf(standing), final: false };
}
