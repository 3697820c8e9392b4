import {
  Calendar,
  checkPlan,
  type Conditions,
  type Delivery,
  type Dispatch,
  type Flag,
  type LifelineEvent,
  type LinkTerms,
  type OpeningBalance,
  pinsOf,
  type Plan,
  type Scenario,
  type Schedule,
  type Service,
  termsAt,
} from '#domain';
import {
  checkedPlan,
  type Handout,
  type Outlook,
  type Proof,
  type PricedPlan,
  type Problem,
  settledPast,
} from '#planning';
import { spanOnLink } from './driving-time.js';
import { untilTheEnd } from './ending.js';
import type { Meanings } from './fold-dispatches.js';
import { conditionsOf } from './history/opening.js';
import { unmatchedFlags } from './unmatched-news.js';
import { windowEnd } from './window.js';

export type { Handout };

/** All that the log alone cannot tell: what has left, and what is planned. It is stored as JSON. */
export interface Progress {
  /** The operation's time, in epoch milliseconds. */
  clock: number;
  /** The first period whose start has not passed. */
  nextPeriod: number;
  /** How many periods the horizon has, once it has been extended. */
  periods?: number;
  /** The period after the last one that the plan covers. */
  plannedUntil: number;
  /** Whether news, or the rolling window, calls for a new plan. */
  stale: boolean;
  issuedIds: number;
  departed: { dispatch: Dispatch; terms: LinkTerms }[];
  delivered: Delivery[];
  handedOut: Handout[];
  future: Schedule;
  /** What the plan foresees beyond its window. */
  outlook?: Outlook;
  /** A dispatcher's request for a longer search, until it has been made. */
  requestedSearch?: { event: string; seconds: number };
  proof: Proof;
  meanings?: Meanings;
  notes?: Flag[];
  /** The dispatches that were cancelled last. An order or a report may have crossed their cancellation. */
  withdrawn?: Dispatch[];
  /** Whether the past agrees with the exact times of counts, losses and reports. Release 0.1.0 did not see to that. */
  exactTimes?: boolean;
  /** What the settled history adds up to. The lists above hold the rest. */
  opening?: OpeningBalance;
}

export interface Operation {
  scenario: Scenario;
  /** The events taken in so far, in the order in which they came. */
  news: readonly LifelineEvent[];
  conditions: Conditions;
  progress: Progress;
}

export function openOperation(scenario: Scenario): Operation {
  return resumeOperation(scenario, [], {
    clock: Date.parse(scenario.time.start),
    nextPeriod: 0,
    plannedUntil: 0,
    stale: true,
    issuedIds: 0,
    departed: [],
    delivered: [],
    handedOut: [],
    future: { dispatches: [], deliveries: [], served: [] },
    proof: { status: 'feasible', solver: { path: 'repair', stopped: 'stalled' }, seconds: 0, gap: null },
    exactTimes: true,
  });
}

export function resumeOperation(scenario: Scenario, news: readonly LifelineEvent[], progress: Progress): Operation {
  const conditions = conditionsOf(scenario, news, progress);
  const operation = { scenario, news, conditions, progress };
  // Nothing may leave on a plan that the upgrade could overturn.
  return needsUpgrade(operation) ? withProgress(operation, { stale: true }) : operation;
}

/** Whether progress from before `exactTimes` relies on stock or vehicles that were not there. */
export function needsUpgrade(operation: Operation): boolean {
  const { conditions, progress } = operation;
  if (progress.exactTimes || !(conditions.reports.size + conditions.stockChanges.length)) return false;
  const { terms } = problemOf(operation);
  const { future, nextPeriod, proof } = progress;
  const whole = { ...scheduleOf(operation), goals: proof.ranges?.goals };
  // What is wrong with a planned dispatch itself has another cause, which a repair would hide.
  return checkPlan(conditions, whole, { nextPeriod, terms }).faults.some(
    (fault) =>
      !future.dispatches.some(({ id }) => [':', ','].some((mark) => fault.startsWith(`dispatch ${id}${mark}`))),
  );
}

export function withProgress(operation: Operation, changes: Partial<Progress>): Operation {
  return { ...operation, progress: { ...operation.progress, ...changes } };
}

/** When the next period starts; infinite once the last one has. */
export function nextStart({ conditions: { scenario }, progress }: Operation): number {
  return progress.nextPeriod < scenario.time.periods
    ? new Calendar(scenario.time).startOf(progress.nextPeriod)
    : Infinity;
}

export function needsPlan(operation: Operation): boolean {
  return operation.progress.stale && nextStart(operation) < Infinity;
}

export function problemOf({ conditions, progress }: Operation): Problem {
  const { departed, nextPeriod } = progress;
  return {
    conditions: untilTheEnd(conditions, nextPeriod),
    firstPeriod: nextPeriod,
    now: progress.clock,
    endPeriod: Math.max(progress.plannedUntil, windowEnd(conditions, nextPeriod), pinsEnd(conditions, nextPeriod)),
    past: {
      dispatches: departed.map(({ dispatch }) => dispatch),
      deliveries: progress.delivered,
      served: servedAsStated(conditions.scenario, progress.handedOut),
    },
    terms: new Map(departed.map(({ dispatch, terms }) => [dispatch.id, terms])),
    handedOut: progress.handedOut,
    previous: progress.future,
    outlook: progress.outlook,
    issuedIds: progress.issuedIds,
    notes: progress.notes,
    ranges: progress.proof.ranges,
  };
}

/** The period after the last arrival of a pin, which a plan covers however short its window. */
function pinsEnd(conditions: Conditions, nextPeriod: number): number {
  const calendar = new Calendar(conditions.scenario.time);
  const coming = pinsOf(conditions.orders).filter(({ depart }) => calendar.roundUp(depart) >= nextPeriod);
  const ends = coming.map((pin) => {
    const link = conditions.scenario.links.find(({ id }) => id === pin.link);
    const hours = link ? termsAt(conditions, link, Date.parse(pin.depart)).hours : 0;
    const isKnown = conditions.scenario.fleets.some(({ id }) => id === pin.fleet);
    const halted = isKnown ? spanOnLink(conditions.scenario, pin.fleet, Date.parse(pin.depart), { hours }).until : 0;
    return Math.max(calendar.roundUp(pin.depart) + calendar.travel(hours), calendar.roundUp(halted)) + 1;
  });
  return Math.min(calendar.periods, Math.max(0, ...ends));
}

/** Makes a solved plan the one in force. */
export function adopt(
  operation: Operation,
  problem: Problem,
  { future, outlook, issuedIds, proof, notes }: PricedPlan,
): Operation {
  const kept = new Set(future.dispatches.map(({ id }) => id));
  const withdrawn = withdrawing(operation.progress, operation.progress.future.dispatches).filter(
    ({ id }) => !kept.has(id),
  );
  const past = settledPast(problem, future);
  return withProgress(operation, {
    departed: operation.progress.departed.map((one, turn) =>
      past[turn] === one.dispatch ? one : { ...one, dispatch: past[turn] },
    ),
    future,
    outlook,
    issuedIds,
    proof,
    notes,
    withdrawn,
    plannedUntil: problem.endPeriod,
    stale: false,
  });
}

const MOST_WITHDRAWN = 500;

export function withdrawing({ withdrawn = [] }: Progress, dispatches: Dispatch[]): Dispatch[] {
  const latest = new Map(
    [...withdrawn.slice(-MOST_WITHDRAWN), ...dispatches].map((dispatch) => [dispatch.id, dispatch]),
  );
  return [...latest.values()];
}

/** What has left and what is to leave, checked and priced. */
export function planOf(operation: Operation): Plan {
  const plan = checkedPlan(problemOf(operation), operation.progress.future, operation.progress.proof);
  const unmatched = unmatchedFlags(operation.scenario, operation.conditions.scenario, operation.news);
  return { ...plan, flags: [...unmatched, ...plan.flags] };
}

/** The same, unchecked and unpriced. */
export function scheduleOf(operation: Operation): Schedule {
  const { delivered, handedOut, future } = operation.progress;
  return {
    dispatches: dispatchesOf(operation),
    deliveries: [...delivered, ...future.deliveries],
    served: [...servedAsStated(operation.conditions.scenario, handedOut), ...future.served],
  };
}

export function dispatchesOf({ progress }: Operation): Dispatch[] {
  return [...progress.departed.map(({ dispatch }) => dispatch), ...progress.future.dispatches];
}

/** What was handed out, as far as the demands still ask for it. The rest is surplus. */
export function servedAsStated({ demands }: Scenario, handedOut: readonly Handout[]): Service[] {
  const stated = new Map(demands.map((demand) => [demand.id, { ...demand }]));
  return handedOut.flatMap(({ node, item, ...service }) => {
    const demand = stated.get(service.demand);
    if (demand?.node !== node || demand.item !== item) return [];
    const quantity = Math.min(service.quantity, demand.quantity);
    demand.quantity -= quantity;
    return quantity > 1e-9 ? [{ ...service, quantity }] : [];
  });
}
