import { Calendar, type Dispatch, isClosed, type LifelineEvent, strengthAt, termsAt } from '#domain';
import { isDeepStrictEqual } from 'node:util';
import type { Planner, PlanOptions } from '#planning';
import { advance, missPeriods, passPeriod } from './advance.js';
import { countermands, isHeldUp, legsBefore } from './countermands.js';
import { spanOnLink } from './driving-time.js';
import { evolve } from './evolve.js';
import { withEndMoved } from './moving-end.js';
import { adopt, needsPlan, nextStart, type Operation, problemOf, withProgress } from './operation.js';
import { takeIn } from './take-in.js';
import { planAhead } from './threats/plan-ahead.js';

export interface Step {
  operation: Operation;
  /** The pending events that this step took in. */
  taken: LifelineEvent[];
  /** The time spent planning; undefined if the plan was not touched. */
  seconds?: number;
  /** The ids of the events that the step before answered with only a repair. */
  followsUp?: string[];
  /** If it is a longer search with no news: the id of the dispatcher's request for it, if any. */
  search?: { request?: string };
  /** On the wall clock: the dispatches that it tells to leave now, and those whose time passed with nobody told. */
  released?: Dispatch[];
  missed?: Dispatch[];
  /** Whether dispatches that are due were kept back. */
  held?: boolean;
}

export interface PlannerSetup {
  planner: Pick<Planner, 'plan' | 'repair'>;
  options: PlanOptions;
  /** Live, what news makes impossible is cancelled in a step of its own, and the search follows in the next. */
  live?: boolean;
}

/**
 * One step on an event-driven clock, live or in a replay: moves on towards the first pending event, or to `until`
 * if there is none, takes in the news that precedes the next departure, and plans for it. `pending` is in time order.
 */
export async function stepByEvents(
  operation: Operation,
  pending: readonly LifelineEvent[],
  plannerSetup: PlannerSetup,
  until = -Infinity,
): Promise<Step> {
  const advanced = advance(operation, pending.length ? Date.parse(pending[0].time) : until);
  const start = Math.min(nextStart(advanced), resumption(advanced, pending));
  const taken = pending.filter(({ time }) => Date.parse(time) <= start);
  // With later news waiting, nobody would act on a repair before it was replaced.
  return replan(
    { operation: takeIn(advanced, taken), taken },
    taken.length < pending.length ? { ...plannerSetup, live: false } : plannerSetup,
  );
}

/** Past its end an operation takes all news in one step, but only up to the event that may give it a later end. */
function resumption(operation: Operation, pending: readonly LifelineEvent[]): number {
  if (nextStart(operation) < Infinity) return Infinity;
  const first = pending.find(
    ({ type }) => type === 'lifeline.horizon.extended' || type === 'lifeline.settings.changed',
  );
  return first ? Date.parse(first.time) : Infinity;
}

const LATEST_RELEASE_MS = 5 * 60_000;
const LATEST_RELEASE_PERIODS = 0.25;
const SHORTEST_SOLVE_SECONDS = 0.2;

/** Until when a dispatch may still be released. That allows for a takeover; any later, it would not be the planned trip. */
export function latestRelease({ scenario }: Operation, departure: number): number {
  return departure + Math.min(LATEST_RELEASE_MS, LATEST_RELEASE_PERIODS * new Calendar(scenario.time).periodMs);
}

/** One step on the wall clock: releases what is due, if it may, or else plans for the news. */
export async function stepByWallClock(
  operation: Operation,
  pending: readonly LifelineEvent[],
  plannerSetup: PlannerSetup,
  now: number,
  mayRelease = true,
): Promise<Step> {
  const informed = withProgress(takeIn(operation, pending), { clock: now });
  const tolerated = informed.progress.plannedUntil ? latestRelease(informed, now) - now : 0;
  const current = missPeriods(informed, now - tolerated);
  const kept = new Set(current.progress.future.dispatches);
  const missed = informed.progress.future.dispatches.filter((dispatch) => !kept.has(dispatch));
  const step = { operation: current, taken: [...pending], missed };
  const seconds = Math.min(
    plannerSetup.options.seconds,
    Math.max(SHORTEST_SOLVE_SECONDS, (nextStart(current) - now) / 1000),
  );
  const hurried = { ...plannerSetup, options: { ...plannerSetup.options, seconds } };
  if (nextStart(current) >= now) return replan(step, hurried);
  const ready = readyToLeave(step, plannerSetup);
  const passed = withEndMoved(passPeriod(ready.operation));
  const released = passed.progress.departed.slice(current.progress.departed.length).map(({ dispatch }) => dispatch);
  return mayRelease || !released.length
    ? { ...ready, operation: passed, released }
    : replan({ ...step, held: true }, hurried);
}

/** A departure cannot wait for a search, so it leaves on a repaired plan, and the search follows. */
function readyToLeave(step: Step, { planner }: PlannerSetup): Step {
  if (!needsPlan(step.operation)) return step;
  const problem = problemOf(step.operation);
  const repaired = planner.repair(problem);
  const operation = withProgress(adopt(step.operation, problem, repaired), { stale: true });
  return { ...step, operation, seconds: repaired.plan.seconds };
}

async function replan(step: Step, { planner, options, live }: PlannerSetup): Promise<Step> {
  if (!needsPlan(step.operation)) return step;
  const problem = problemOf(step.operation);
  // Never twice in a row, so that a stream of news cannot put off the search for good.
  const repairFirst = live && step.taken.length > 0 && step.operation.progress.proof.solver.path !== 'repair';
  const priced = await planAhead(step.operation, problem, planner, { ...options, repairFirst });
  const stale = repairFirst === true && priced.proof.solver.path === 'repair';
  return {
    ...step,
    operation: withProgress(adopt(step.operation, problem, priced), { stale }),
    seconds: priced.plan.seconds,
  };
}

/** Whether news that came during a step rules out a dispatch that the step is about to release. */
export function forbids(operation: Operation, news: readonly LifelineEvent[], releases: readonly Dispatch[]): boolean {
  if (!releases.length) return false;
  const [before, after] = [operation.conditions, evolve(operation, news).conditions];
  if (after.endedAt !== undefined && before.endedAt === undefined) return true;
  const { links, fleets } = before.scenario;
  return releases.some((dispatch) => {
    const from = Date.parse(dispatch.depart);
    const link = links.find(({ id }) => id === dispatch.link);
    const fleet = fleets.find(({ id }) => id === dispatch.fleet);
    const trip = link && spanOnLink(before.scenario, dispatch.fleet, from, termsAt(before, link, from));
    return (
      countermands(operation, news, dispatch) ||
      legsBefore(operation, dispatch).some((leg) => isHeldUp(before, after, leg, from)) ||
      (trip && isClosed(after, dispatch.link, trip) && !isClosed(before, dispatch.link, trip)) ||
      (link && !isDeepStrictEqual(termsAt(before, link, from), termsAt(after, link, from))) ||
      (fleet && !isDeepStrictEqual(strengthAt(before, fleet, from), strengthAt(after, fleet, from)))
    );
  });
}
