import { createHash } from 'node:crypto';
import {
  Calendar,
  type Conditions,
  type LifelineEvent,
  occurrenceIn,
  type OpeningBalance,
  type Scenario,
  type Supply,
} from '#domain';
import type { Meanings } from '../fold-dispatches.js';
import { foldNews } from '../fold-news.js';

const digests = new WeakMap<Conditions, string>();

export const isSuppliedBy = ({ at }: Supply, time: number) => !at || Date.parse(at) <= time;

/** The conditions that an operation works under: those of its news, from its opening balance on. */
export function conditionsOf(
  stated: Scenario,
  news: readonly LifelineEvent[],
  { meanings, opening, periods }: { meanings?: Meanings; opening?: OpeningBalance; periods?: number },
): Conditions {
  const folded = foldNews(stated, news, meanings, periods, opening && settledOccurrences(stated, news, opening));
  if (!opening) return folded;
  const { scenario, stockChanges } = folded;
  const supplies = [
    ...opening.stock.flatMap(({ node, unit, supply }) =>
      supply === undefined ? [] : [{ node, unit, ...(supply !== null && { quantity: supply }) }],
    ),
    ...scenario.supplies.filter((supply, row) => row >= stated.supplies.length || !isSuppliedBy(supply, opening.until)),
  ];
  const shift = supplies.length - scenario.supplies.length;
  const [calendar, open] = [new Calendar(scenario.time), new Set(opening.openDemands)];
  const isSettled = scenario.demands.map(({ id, due }) => calendar.roundDown(due) < opening.period && !open.has(id));
  const conditions = {
    ...folded,
    scenario: { ...scenario, supplies, demands: scenario.demands.filter((_, row) => !isSettled[row]) },
    stockChanges: stockChanges.map((change) => ({ ...change, suppliesKnown: change.suppliesKnown + shift })),
    opening,
  };
  const settled = JSON.stringify(scenario.demands.filter((_, row) => isSettled[row]));
  digests.set(conditions, createHash('sha1').update(settled).digest('base64'));
  return conditions;
}

function settledOccurrences(stated: Scenario, news: readonly LifelineEvent[], { period, openDemands }: OpeningBalance) {
  // One that was changed by itself may have been moved to a later day.
  const updated = news.flatMap(({ type, data }) => (type === 'lifeline.demand.updated' ? [data] : []));
  const named = [...openDemands, ...[...stated.demands, ...updated].map(({ id }) => id)].filter(occurrenceIn);
  return { before: new Calendar(stated.time).startOf(period), named };
}

/** A digest of the demands that the scenario or the news still state, but that were left out as settled. */
export const settledDemandsIn = (conditions: Conditions) => digests.get(conditions);
