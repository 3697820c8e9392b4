import { groupBy, sumOf } from '#collections';
import {
  addTotals,
  Calendar,
  eventKey,
  flagsWithout,
  hasGoals,
  HOUR_MS,
  isRaisedOnce,
  type LifelineEvent,
  type OpeningBalance,
  type SettledPart,
  sumOfLoads,
  type Taken,
} from '#domain';
import { type Operation, planOf, type Progress, resumeOperation, servedAsStated } from '../operation.js';
import { arrivalsBy, auditOf, openedAt, servedBy, stockAt } from './balance.js';
import { differenceAfter } from './differences.js';
import { finishedDispatches } from './finished-dispatches.js';
import { nameOf } from './reopen.js';
import { type Cut, spentNews } from './spent-news.js';

export interface SettlingRule {
  /** How much of the past always stays, how much is settled at the least, and how many rows that must take away. */
  keptHours: number;
  leastHours: number;
  leastRows: number;
}

// Most late reports come within three days. A small operation gains nothing by settling, and stays in one piece.
export const USUAL_SETTLING: SettlingRule = { keptHours: 72, leastHours: 12, leastRows: 150 };

export interface Settled {
  operation: Operation;
  part: SettledPart;
  /** The events that were left out, and the names by which later news could refer to the part. */
  events: LifelineEvent[];
  names: string[];
}

/**
 * Takes the history that nothing depends on any more out of an operation whose plan is valid, as the part with this number. What is left
 * is checked against the original, and if they differ in anything, nothing is settled until a later try.
 */
export function settle(
  operation: Operation,
  number: number,
  rule: SettlingRule,
): Settled | { obstacle: string } | undefined {
  try {
    const cut = cutOf(operation, rule);
    return cut && settleUpTo(cut, operation, number, rule);
  } catch (error) {
    // Settling only saves work, so its failure must not hold up a plan.
    return { obstacle: String(error) };
  }
}

function settleUpTo(cut: Cut, operation: Operation, number: number, rule: SettlingRule): ReturnType<typeof settle> {
  const { scenario, conditions, news, progress } = operation;
  const [departed, staying] = split(progress.departed, ({ dispatch }) => cut.dispatches.has(dispatch.id));
  const stayingIds = new Set(
    [...staying.map(({ dispatch }) => dispatch), ...progress.future.dispatches].map(({ id }) => id),
  );
  const spent = spentNews(
    operation,
    cut,
    staying.map(({ dispatch }) => dispatch),
  );
  if (departed.length + cut.demands.size + spent.size < rule.leastRows) return undefined;
  const stock = stockAt(operation, cut);
  if (!stock) return { obstacle: 'some stock is in doubt' };

  const isOld = ({ at }: { at: string }) => Date.parse(at) <= cut.until;
  const isOfSettledDemand = ({ demand }: { demand: string }) => cut.demands.has(demand);
  const [delivered, laterDelivered] = split(progress.delivered, isOld);
  const [handedOut, openHandedOut] = split(progress.handedOut, isOfSettledDemand);
  const [notes, openNotes] = split(progress.notes ?? [], (note) => {
    const { dispatch = '' } = note;
    return (
      cut.dispatches.has(dispatch) ||
      (isOld(note) && !!dispatch && !stayingIds.has(dispatch) && !conditions.orders.has(dispatch))
    );
  });
  const keys = new Set([...spent].map(eventKey));
  const [meanings, openMeanings] = split(Object.entries(progress.meanings ?? {}), ([key]) => keys.has(key));
  const whole = auditOf(operation);
  const opening: OpeningBalance = {
    part: number,
    until: cut.until,
    period: cut.period,
    stock,
    opened: openedAt(operation, cut),
    arrivals: arrivalsBy(operation, cut),
    served: servedBy(operation, cut),
    delivered: sumOfLoads([progress.opening?.delivered ?? {}, ...delivered.map(([, { load }]) => load)]),
    openDemands: conditions.scenario.demands.flatMap(({ id, due }) =>
      cut.calendar.roundDown(due) < cut.period && !cut.demands.has(id) ? [id] : [],
    ),
    totals: addTotals(whole.totals, progress.opening?.totals),
    settledFlags: progress.opening?.settledFlags ?? 0,
    voidFlags: [],
  };
  const rest = { departed: staying, delivered: laterDelivered, handedOut: openHandedOut, notes: openNotes };
  const left: Progress = { ...progress, ...rest, meanings: Object.fromEntries(openMeanings), opening };
  const settled = resumeOperation(
    scenario,
    news.filter((event) => !spent.has(event)),
    left,
  );
  const recent = auditOf(settled);
  const obstacle =
    recent.audit.faults.at(0) ?? differenceAfter(cut, { operation, ...whole }, { operation: settled, ...recent });
  if (obstacle) return { obstacle };

  // What the part adds to the figures and the flags is whatever the rest lacks of the whole.
  opening.totals = addTotals(opening.totals, recent.totals, -1);
  const [plan, { flags: recentFlags }] = [planOf(operation), planOf(settled)];
  const flags = flagsWithout(plan.flags, recentFlags);
  opening.voidFlags = flagsWithout(recentFlags, plan.flags).filter((flag) => !isRaisedOnce(flag));
  opening.settledFlags += flags.length;
  const part: SettledPart = {
    number,
    until: cut.until,
    opening: progress.opening,
    departed,
    delivered,
    handedOut,
    served: split(plan.served, isOfSettledDemand)[0],
    notes,
    meanings: Object.fromEntries(meanings.map(([, entry]) => entry)),
    flags,
    costPerPeriod: plan.indicators.costPerPeriod.slice(0, cut.period - (progress.opening?.period ?? 0)),
  };
  const names = [
    ...[...cut.dispatches, ...notes.flatMap(([, { dispatch }]) => dispatch ?? [])].map((id) => nameOf('dispatch', id)),
    ...[...cut.demands].map((id) => nameOf('demand', id)),
    ...[...spent].flatMap(({ type, id }) => (type.startsWith('lifeline.route.') ? [nameOf('closure', id)] : [])),
  ];
  return { operation: settled, part, events: [...spent], names: [...new Set(names)] };
}

function cutOf(operation: Operation, { keptHours, leastHours }: SettlingRule): Cut | undefined {
  const { conditions, progress } = operation;
  const { scenario } = conditions;
  // The ends of goals are worked out from the whole scenario.
  if (!progress.exactTimes || hasGoals(scenario.objective)) return undefined;
  const calendar = new Calendar(scenario.time);
  const present = calendar.startOf(progress.nextPeriod - 1);
  const kept = present - Math.max(keptHours * HOUR_MS, calendar.periodMs);
  // A long trip stays whole until the report of its arrival has had its time to come.
  const latest = progress.departed.reduce(
    (time, { dispatch: { depart, arrive } }) =>
      arrive && Date.parse(arrive) > kept ? Math.min(time, Date.parse(depart) - 1) : time,
    kept,
  );
  const since = progress.opening?.until ?? calendar.startOf(0);
  const period = calendar.roundDown(latest) + 1;
  const until = calendar.startOf(period - 1);
  if (until <= since || until < since + leastHours * HOUR_MS) return undefined;
  return {
    calendar,
    until,
    period,
    dispatches: finishedDispatches(operation, calendar, until),
    demands: metDemands(operation, calendar, until),
  };
}

/** The demands that were due by a period start, and had had all that they ask for. */
function metDemands({ conditions: { scenario }, progress }: Operation, calendar: Calendar, until: number): Set<string> {
  const later = [...progress.handedOut.filter(({ at }) => Date.parse(at) > until), ...progress.future.served];
  const isBeingServed = new Set(later.map(({ demand }) => demand));
  const served = groupBy(servedAsStated(scenario, progress.handedOut), ({ demand }) => demand);
  const met = scenario.demands.filter(
    ({ id, due, quantity }) =>
      calendar.startOf(calendar.roundDown(due)) <= until &&
      !isBeingServed.has(id) &&
      quantity - sumOf(served.get(id) ?? [], (service) => service.quantity) <= 1e-9,
  );
  return new Set(met.map(({ id }) => id));
}

function split<Row>(rows: readonly Row[], goes: (row: Row) => boolean): [Taken<Row>, Row[]] {
  const [taken, kept]: [Taken<Row>, Row[]] = [[], []];
  rows.forEach((row, index) => (goes(row) ? taken.push([index, row]) : kept.push(row)));
  return [taken, kept];
}
