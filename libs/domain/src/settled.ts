import { formatTime } from './calendar.js';
import type { Totals } from './check/totals.js';
import type { Delivery, Dispatch, Flag, Load, Plan, Service } from './plan.js';
import type { LinkTerms } from './scenario.js';

export { addTotals, flagsWithout, SUMS } from './check/totals.js';

// A long operation settles its older history: it works on from an opening balance, and the rows go into settled parts.

/** The units of one kind at one node. */
export interface StockBalance {
  node: string;
  unit: string;
  /** Not yet drawn; null is no limit. Missing where there never was any supply, count or loss. */
  supply?: number | null;
  /** Cargo that was shipped here, oldest first. */
  lots: { count: number; period: number; mode?: string }[];
  /** Whether a reported departure has lacked some since the last count or loss, which older supply would make up for. */
  overdrawn?: boolean;
}

interface Items {
  node: string;
  item: string;
  quantity: number;
}

/**
 * What all that happened up to a period start adds up to. Older dispatches and handouts that still matter, such as a
 * vehicle's last trip, stay in the plan; what they did to stock and cost by then is in here all the same.
 */
export interface OpeningBalance {
  /** The last settled part. */
  part: number;
  /** The last settled period start in epoch milliseconds, and the period after it. */
  until: number;
  period: number;
  stock: StockBalance[];
  opened: Items[];
  /** The units that settled dispatches brought to each node. */
  arrivals: { node: string; units: number }[];
  /** What the settled demands have had, and what the settled deliveries held. */
  served: Items[];
  delivered: Load;
  /** The demands that were due by then and are not settled. */
  openDemands: string[];
  totals: Totals;
  /** How many flags the settled parts have, and those that the checker only raises for lack of these parts. */
  settledFlags: number;
  voidFlags: Flag[];
}

/** Rows that were taken out of a list, each with the place that it had. */
export type Taken<Row> = [index: number, row: Row][];

/** What the planner keeps of the past. */
export interface PastRows {
  departed: { dispatch: Dispatch; terms: LinkTerms }[];
  delivered: Delivery[];
  handedOut: (Service & { node: string; item: string })[];
  notes?: Flag[];
  meanings?: Readonly<Record<string, unknown>>;
  opening?: OpeningBalance;
}

/** The history between two opening balances. It is stored once, and never changes. */
export interface SettledPart {
  /** The version with which it was settled. */
  number: number;
  until: number;
  /** The balance that it began with. */
  opening?: OpeningBalance;
  departed: Taken<PastRows['departed'][number]>;
  delivered: Taken<Delivery>;
  handedOut: Taken<PastRows['handedOut'][number]>;
  served: Taken<Service>;
  notes: Taken<Flag>;
  meanings: Record<string, unknown>;
  flags: Flag[];
  costPerPeriod: number[];
}

function putBack<Row>(kept: readonly Row[], taken: Taken<Row>): Row[] {
  const rows: Row[] = [];
  let next = 0;
  for (const [index, row] of taken) {
    while (rows.length < index && next < kept.length) rows.push(kept[next++]);
    rows.push(row);
  }
  return rows.concat(kept.slice(next));
}

/** The past with its last settled parts, newest first, put back. */
export function reopened<Past extends PastRows>(past: Past, parts: readonly SettledPart[]): Past {
  if (!parts.length) return past;
  let { departed, delivered, handedOut, notes = [] } = past;
  const meanings = { ...past.meanings };
  for (const part of parts) {
    departed = putBack(departed, part.departed);
    delivered = putBack(delivered, part.delivered);
    handedOut = putBack(handedOut, part.handedOut);
    notes = putBack(notes, part.notes);
    Object.assign(meanings, part.meanings);
  }
  return { ...past, departed, delivered, handedOut, notes, meanings, opening: parts.at(-1)?.opening };
}

/** What a plan says of the history that it leaves out. */
export function settledSummaryOf({ part, until, delivered, totals, settledFlags }: OpeningBalance): Plan['settled'] {
  const inAll = (share: 'need' | 'onTime') => totals.shares.reduce((sum, own) => sum + own[share], 0);
  const [need, onTime] = [inAll('need'), inAll('onTime')];
  return { part, until: formatTime(until), delivered, need, onTime, flags: settledFlags };
}

/** A plan with its last settled parts, newest first, put back. With all of them it is whole. */
export function withSettled<Stated extends Plan>(plan: Stated, parts: readonly SettledPart[]): Stated {
  if (!parts.length) return plan;
  let { dispatches, deliveries, served } = plan;
  for (const part of parts) {
    dispatches = putBack(
      dispatches,
      part.departed.map(([index, { dispatch }]) => [index, dispatch]),
    );
    deliveries = putBack(deliveries, part.delivered);
    served = putBack(served, part.served);
  }
  const oldestFirst = parts.toReversed();
  const costPerPeriod = [...oldestFirst.flatMap((part) => part.costPerPeriod), ...plan.indicators.costPerPeriod];
  const flags = withoutRepeats([...oldestFirst.flatMap((part) => part.flags), ...plan.flags]);
  const indicators = { ...plan.indicators, costPerPeriod };
  const joined: Stated = { ...plan, indicators, flags, dispatches, deliveries, served };
  const [{ opening }] = oldestFirst;
  if (opening) joined.settled = settledSummaryOf(opening);
  else delete joined.settled;
  return joined;
}

/** Whether a plan has a flag only once, at the first dispatch that it applies to. */
export const isRaisedOnce = ({ kind }: Flag) => kind === 'estimated-time' || kind === 'missing-figure';

function withoutRepeats(flags: Flag[]): Flag[] {
  const raised = new Set<string>();
  return flags.filter((flag) => !isRaisedOnce(flag) || (!raised.has(flag.message) && raised.add(flag.message)));
}
