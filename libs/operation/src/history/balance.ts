import { byId, groupBy, sumOf } from '#collections';
import { auditPlan, type Conditions, handlingOf, legsByVehicle, type OpeningBalance, sumOfLoads, endOf } from '#domain';
import { followOpenedItems, routesOf, StockBook } from '#planning';
import { dispatchesOf, type Operation, problemOf, scheduleOf } from '../operation.js';
import { conditionsOf, isSuppliedBy } from './opening.js';
import type { Cut } from './spent-news.js';

export function auditOf(operation: Operation, conditions: Conditions = operation.conditions, balanceAt?: number) {
  const { firstPeriod, terms } = problemOf(operation);
  return auditPlan(conditions, scheduleOf(operation), { nextPeriod: firstPeriod, terms }, balanceAt);
}

/** The stock at a cut, by the checker's books. Undefined while some of it is in doubt. */
export function stockAt(operation: Operation, { until }: Cut): OpeningBalance['stock'] | undefined {
  const { scenario, news, progress } = operation;
  // Supply that was stated since stays in the news, even if it counts from earlier.
  const later = news
    .filter((event) => event.type === 'lifeline.supply.added')
    .filter(({ time }) => Date.parse(time) > until);
  const isLater = new Set<unknown>(later);
  const known = conditionsOf(
    scenario,
    news.filter((event) => !isLater.has(event)),
    progress,
  );
  const { balances } = auditOf(operation, known, until);
  if (!balances.every((balance) => balance !== undefined)) return undefined;
  const makesUp = ({ node, unit, overdrawn }: (typeof balances)[number]) =>
    overdrawn && later.some(({ data }) => data.node === node && data.unit === unit && isSuppliedBy(data, until));
  return balances.some(makesUp) ? undefined : balances;
}

export function openedAt(operation: Operation, { until, period }: Cut): OpeningBalance['opened'] {
  const problem = problemOf(operation);
  const { conditions, past, firstPeriod, terms } = problem;
  const book = new StockBook(conditions, firstPeriod, terms, routesOf(problem).handling);
  for (const dispatch of past.dispatches) book.land(dispatch);
  for (const taking of book.takingsOf(past.dispatches, past.deliveries)) book.take(taking);
  const byThen = ({ at }: { at: string }) => Date.parse(at) <= until;
  const stockChanges = conditions.stockChanges.filter(({ time }) => time <= until);
  const rows = { delivered: past.deliveries.filter(byThen), handedOut: operation.progress.handedOut.filter(byThen) };
  return followOpenedItems({ ...conditions, stockChanges }, book, rows, period - 1).rest;
}

export function arrivalsBy(operation: Operation, cut: Cut): OpeningBalance['arrivals'] {
  const { scenario, opening } = operation.conditions;
  const [links, dispatches] = [byId(scenario.links), dispatchesOf(operation)];
  const handling = handlingOf(legsByVehicle(scenario, dispatches));
  const arrivals = dispatches.flatMap((dispatch) => {
    const link = cut.dispatches.has(dispatch.id) && links.get(dispatch.link);
    if (!link) return [];
    const units = sumOf(Object.values(sumOfLoads(handling(dispatch).unloads.map(({ load }) => load))), Number);
    return [{ node: endOf(dispatch, link), units }];
  });
  const byNode = groupBy([...(opening?.arrivals ?? []), ...arrivals], ({ node }) => node);
  return [...byNode].map(([node, own]) => ({ node, units: sumOf(own, ({ units }) => units) }));
}

export function servedBy({ conditions: { scenario, opening } }: Operation, cut: Cut): OpeningBalance['served'] {
  const rows = [...(opening?.served ?? []), ...scenario.demands.filter(({ id }) => cut.demands.has(id))];
  return [...groupBy(rows, ({ node, item }) => JSON.stringify([node, item])).values()].map((own) => ({
    node: own[0].node,
    item: own[0].item,
    quantity: sumOf(own, ({ quantity }) => quantity),
  }));
}
