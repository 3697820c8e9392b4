import { Calendar, type ChangeOf, formatTime, InputError, type LifelineEvent, type Supply, unitsOf } from '#domain';
import { nextStart, problemOf } from '#operation';
import { stockAtHand } from '#planning';
import type { Situation } from '../experiment.js';
import { invented, nowIn, operationOf, statedBy } from '../situation.js';
import { chosen } from './choosing.js';

/** Changes what is at hand for the next period start. `times` also scales the supply that is still to come. */
export function changeStock(situation: Situation, change: ChangeOf<'stock'>, index: number): Situation {
  const operation = operationOf(situation);
  const next = Math.min(
    nextStart(operation),
    new Calendar(situation.scenario.time).startOf(situation.scenario.time.periods),
  );
  const atHand = stockAtHand(problemOf(operation));
  const places = placesFor(situation, change, atHand);
  const { times = 1, add = 0 } = change;
  const statements = places.flatMap(({ node, unit }) => {
    const id = `stock ${index + 1}: ${node} ${unit}`;
    if (change.quantity !== undefined || !times)
      return invented(situation, id, next, 'lifeline.stock.counted', { node, unit, quantity: change.quantity ?? 0 });
    const there = atHand.find((store) => store.node === node && store.unit === unit)?.quantity ?? 0;
    const more = Math.round(there * times) - there + add;
    if (more < 0) return invented(situation, id, next, 'lifeline.stock.lost', { node, unit, quantity: -more });
    return more
      ? invented(situation, id, next, 'lifeline.supply.added', { node, unit, quantity: more, at: formatTime(next) })
      : [];
  });

  const isChosen = (supply: Supply) => places.some(({ node, unit }) => node === supply.node && unit === supply.unit);
  const scaled = (supply: Supply): Supply => {
    if (!isChosen(supply) || (supply.quantity === undefined && times)) return supply;
    return { ...supply, quantity: Math.round((supply.quantity ?? 0) * times) };
  };
  const ifLater = (supply: Supply) => (Date.parse(supply.at ?? '') > next ? scaled(supply) : supply);
  const restated = (event: LifelineEvent, restate: typeof scaled): LifelineEvent =>
    event.type === 'lifeline.supply.added' ? { ...event, data: restate(event.data) } : event;
  return {
    ...situation,
    scenario: { ...situation.scenario, supplies: situation.scenario.supplies.map(ifLater) },
    news: [...situation.news.map((event) => restated(event, ifLater)), ...statements.map(({ event }) => event)],
    tidings: situation.tidings.map(({ event, heard }) => ({ event: restated(event, scaled), heard })),
  };
}

type StockKey = Pick<Supply, 'node' | 'unit'>;

/** Stock can be put anywhere that is named in full. Otherwise the change is to the places that have or get some. */
function placesFor(situation: Situation, change: ChangeOf<'stock'>, atHand: StockKey[]): StockKey[] {
  const { node, unit } = change;
  const scenario = statedBy(situation);
  if (unit !== undefined) chosen('stock', unitsOf(scenario), { unit }, ({ id }) => ({ unit: id }));
  if (node !== undefined)
    chosen('stock', statedBy(situation, nowIn(situation)).nodes, { node }, ({ id }) => ({ node: id }));
  if (node !== undefined && unit !== undefined) return [{ node, unit }];
  const stocked = [...scenario.supplies, ...atHand].filter(
    (place) => (node ?? place.node) === place.node && (unit ?? place.unit) === place.unit,
  );
  if (!stocked.length) throw InputError.at('', 'matches no stock; to put some in a new place, name both node and unit');
  return [...new Map(stocked.map((place) => [JSON.stringify([place.node, place.unit]), place])).values()];
}
