import { type Conditions, type Delivery, type Dispatch, type Flag, type Load, loadWithout, sumOfLoads } from '#domain';
import { followOpenedItems, StockBook, type Taking } from '#planning';
import { absentVehicles } from './absent-vehicles.js';
import type { Progress } from './operation.js';
import { isEmpty, withLoad, withoutVehicles } from './reload.js';

type Past = Pick<Progress, 'departed' | 'delivered' | 'handedOut' | 'notes'>;

/**
 * Without a report, a dispatch or a delivery is taken to have run as planned. Where later news shows that its vehicle
 * or its cargo was not there, this takes that back, and notes why. A dispatch that was reported on did leave.
 */
export function reconcile(conditions: Conditions, progress: Progress): Past {
  const { departed, delivered, handedOut, nextPeriod } = progress;
  const notes: Flag[] = [];
  const absent = absentVehicles(conditions, departed);
  const driven = departed.map(({ dispatch }) => {
    const away = absent.get(dispatch.id);
    if (!away) return dispatch;
    const rest = withoutVehicles(dispatch, new Set(away.keys()));
    const places = [...away].map(
      ([vehicle, { id, status }]) => `${vehicle} was ${status === 'lost' ? 'lost' : 'out'} with dispatch ${id}`,
    );
    notes.push(noteOn(dispatch, rest.load, places.join(', ')));
    return rest;
  });

  const book = new StockBook(conditions, nextPeriod, new Map(departed.map((one) => [one.dispatch.id, one.terms])));
  const takings = book.takingsOf(driven, delivered);
  const reported = takings.filter(({ until }) => until !== undefined);
  for (const { step } of reported) if ('id' in step) book.land(step);
  const late = reported.filter(({ step, time }) => timeOf(step) < time);
  const real = new Map<Dispatch | Delivery, Load>();
  for (const taking of takings) {
    const { step, node, until } = taking;
    const load = book.take(taking, waitingAt(late, taking));
    real.set(step, load);
    if ('node' in step || until !== undefined) continue;
    book.land({ ...step, load });
    const missing = Object.entries(loadWithout(step.load, load)).map(([unit, count]) => `${count} of ${unit}`);
    if (missing.length) notes.push(noteOn(step, load, `${missing.join(' and ')} were not at ${node}`));
  }

  const deliveries = delivered
    .map((delivery) => ({ ...delivery, load: real.get(delivery) ?? {} }))
    .filter(({ load }) => !isEmpty(load));
  const isDisproved = ({ kind, dispatch = '' }: Flag) => kind === 'taken-back' && conditions.reports.has(dispatch);
  const earlier = progress.notes?.filter((note) => !isDisproved(note) || !note.message.includes(IN_FULL));
  return {
    departed: driven
      .map((dispatch, index) => ({ ...departed[index], dispatch: withLoad(dispatch, real.get(dispatch) ?? {}) }))
      .filter(({ dispatch }) => !isEmpty(dispatch.load)),
    delivered: deliveries,
    handedOut: followOpenedItems(conditions, book, { delivered: deliveries, handedOut }, nextPeriod).handedOut,
    notes: notes.length ? [...(earlier ?? []), ...notes] : earlier,
  };
}

const timeOf = (step: Dispatch | Delivery) => Date.parse('node' in step ? step.at : step.depart);

/** The loads of reported dispatches that were due to leave a node by then, and had not yet. They have first call. */
function waitingAt(late: Taking[], { node, time }: Taking): Load {
  const waiting = late.filter((other) => other.node === node && timeOf(other.step) <= time && time < other.time);
  return sumOfLoads(waiting.map(({ step }) => step.load));
}

const IN_FULL = 'is taken not to have run';

function noteOn({ id, depart }: Dispatch, rest: Load, cause: string): Flag {
  const message = `dispatch ${id} ${isEmpty(rest) ? IN_FULL : 'is taken to have left with less'}: ${cause}`;
  return { kind: 'taken-back', dispatch: id, at: depart, message };
}
