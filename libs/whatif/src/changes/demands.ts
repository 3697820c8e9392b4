import {
  Calendar,
  type ChangeOf,
  type Changes,
  type Demand,
  InputError,
  type LifelineEvent,
  occurrenceIn,
  recurringIn,
  withOccurrences,
} from '#domain';
import type { Situation } from '../experiment.js';
import { eventsOf, statedBy, withEachEvent } from '../situation.js';
import { chosen } from './choosing.js';

export function chosenDemands(situation: Situation, change: ChangeOf<'demands'>): Set<string> {
  const isSeries = recurringIn(situation.scenario, eventsOf(situation)).has(change.id ?? '');
  const demands = chosen('demand', statedBy(situation).demands, change, ({ id, node, item }) => ({
    id: (isSeries && occurrenceIn(id)?.series) || id,
    node,
    item,
  }));
  return new Set(demands.map(({ id }) => id));
}

/** Scales a need wherever it is stated. */
export function changeDemands(situation: Situation, change: ChangeOf<'demands'>): Situation {
  const ids = chosenDemands(situation, change);
  const recurring = recurringIn(situation.scenario, eventsOf(situation));
  for (const id of [...ids]) {
    const { series = '' } = occurrenceIn(id) ?? {};
    if (!recurring.has(series)) continue;
    if (id === change.id)
      throw InputError.at('id', `is one occurrence; name ${JSON.stringify(series)}, or restate it with addEvents`);
    ids.add(series);
  }
  const scaled = <Stated extends Partial<Pick<Demand, 'quantity'>> & { id: string }>(demand: Stated): Stated =>
    ids.has(demand.id) && demand.quantity ? { ...demand, quantity: timesWhole(demand.quantity, change.times) } : demand;
  const scenario = { ...situation.scenario, demands: situation.scenario.demands.map(scaled) };
  return withEachEvent({ ...situation, scenario }, (event): LifelineEvent => {
    return event.type === 'lifeline.demand.updated' ? { ...event, data: scaled(event.data) } : event;
  });
}

/** A whole quantity stays whole. */
export function timesWhole(quantity: number, times: number): number {
  return Number.isInteger(quantity) ? Math.round(quantity * times) : quantity * times;
}

/** Spreads each place's need for an item over equal instalments, from its first due time on. */
export function inInstalments(
  situation: Situation,
  { count, gapPeriods }: NonNullable<Changes['instalments']>,
): Situation {
  if (eventsOf(situation).some(({ type }) => type === 'lifeline.demand.updated'))
    throw InputError.at('', 'cannot be combined with events that restate demands');
  const { time, demands: stated } = withOccurrences(situation.scenario);
  const calendar = new Calendar(time);
  const needs = new Map<string, Demand[]>();
  for (const demand of stated.toSorted((a, b) => Date.parse(a.due) - Date.parse(b.due))) {
    const key = JSON.stringify([demand.node, demand.item]);
    needs.set(key, [...(needs.get(key) ?? []), demand]);
  }
  const demands = [...needs.values()].flatMap((parts) => {
    const [first, second] = parts;
    const start = calendar.roundDown(first.due);
    const step = gapPeriods === undefined && second ? calendar.roundDown(second.due) - start : 1 + (gapPeriods ?? 0);
    const length = count ?? parts.length;
    const end = start + step * (length - 1) + 1;
    if (end > time.periods)
      throw InputError.at('', `need ${end} periods for ${first.id}, but there are ${time.periods}; raise "periods"`);
    const whole = parts.reduce((sum, { quantity }) => sum + quantity, 0);
    const by = (turn: number) => (turn === length ? whole : timesWhole(whole, turn / length));
    return Array.from({ length }, (_, turn): Demand => {
      const later = (moment: string) => new Date(Date.parse(moment) + turn * step * calendar.periodMs).toISOString();
      const times = { due: later(first.due), ...(first.earliest && { earliest: later(first.earliest) }) };
      return { ...first, id: `${first.id}/${turn + 1}`, quantity: by(turn + 1) - by(turn), ...times };
    });
  });
  return { ...situation, scenario: { ...situation.scenario, demands } };
}
