import { type Conditions, type Delivery, type Dispatch, loadWithout, unitsOf } from '#domain';
import { StockBook } from '#planning';
import type { Handout, Progress } from './operation.js';
import { withLoad } from './reload.js';

type Past = Pick<Progress, 'departed' | 'delivered' | 'handedOut'>;

/**
 * Without a report, a dispatch or a delivery is taken to have run as planned. Where later news shows that its cargo
 * was not there, this takes that back. A dispatch that was reported on did leave, and has first call on the stock.
 */
export function reconcile(conditions: Conditions, { departed, delivered, handedOut, nextPeriod }: Progress): Past {
  const { scenario, reports } = conditions;
  const book = new StockBook(conditions, nextPeriod);
  const links = new Map(scenario.links.map((link) => [link.id, link]));
  const real = new Map<Dispatch | Delivery, Dispatch['load']>();
  const steps = [
    ...departed.map(({ dispatch }) => ({
      time: Date.parse(dispatch.depart),
      turn: reports.has(dispatch.id) ? 0 : 2,
      step: dispatch,
    })),
    ...delivered.map((delivery) => ({ time: Date.parse(delivery.at), turn: 1, step: delivery })),
  ].sort((a, b) => a.time - b.time || a.turn - b.turn);
  for (const { time, step } of steps) {
    if ('node' in step) {
      real.set(step, book.take(step.node, time, step.load));
      continue;
    }
    const { from = '', to = '' } = links.get(step.link) ?? {};
    const found = book.take(from, time, step.load);
    const load = reports.has(step.id) ? step.load : found;
    real.set(step, load);
    if (step.arrive)
      book.land(step.status === 'recalled' ? from : to, Date.parse(step.arrive), loadWithout(load, step.lost));
  }

  const hasCargo = (step: Dispatch | Delivery) => Object.keys(real.get(step) ?? {}).length > 0;
  const deliveries = delivered.filter(hasCargo).map((delivery) => ({ ...delivery, load: real.get(delivery) ?? {} }));
  return {
    departed: departed
      .filter(({ dispatch }) => hasCargo(dispatch))
      .map(({ dispatch, terms }) => ({ dispatch: withLoad(dispatch, real.get(dispatch) ?? {}), terms })),
    delivered: deliveries,
    handedOut: coveredBy(conditions, deliveries, handedOut),
  };
}

function coveredBy({ scenario }: Conditions, deliveries: Delivery[], handedOut: Handout[]): Handout[] {
  const contents = new Map(unitsOf(scenario).map((unit) => [unit.id, Object.entries(unit.contents)]));
  const opened = new Map<string, number>();
  const add = (key: string, items: number) => opened.set(key, (opened.get(key) ?? 0) + items);
  for (const { node, at, load } of deliveries) {
    for (const [unit, count] of Object.entries(load))
      for (const [item, each] of contents.get(unit) ?? []) add(JSON.stringify([node, at, item]), count * each);
  }
  return handedOut.flatMap((handout) => {
    const key = JSON.stringify([handout.node, handout.at, handout.item]);
    const left = opened.get(key) ?? 0;
    const quantity = handout.quantity > left + 1e-6 ? left : handout.quantity;
    add(key, -quantity);
    return quantity > 1e-9 ? [{ ...handout, quantity }] : [];
  });
}
