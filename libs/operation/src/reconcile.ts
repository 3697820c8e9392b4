import {
  type Conditions,
  type Delivery,
  type Dispatch,
  isEmptyLoad,
  type Load,
  loadWithout,
  routedFleets,
  sumOfLoads,
} from '#domain';
import { followOpenedItems, routesOf, StockBook, type Taking } from '#planning';
import { absentVehicles } from './absent-vehicles.js';
import { followLegs } from './follow-legs.js';
import type { Progress } from './operation.js';
import type { Count } from './receipts.js';
import { withLegLoad, withLoad, withoutVehicles } from './reload.js';
import { missingIn, type TakeBack, withTakeBacks } from './take-back.js';

type Past = Pick<Progress, 'departed' | 'delivered' | 'handedOut' | 'notes'>;

/**
 * Without a report, a dispatch or a delivery is taken to have run as planned. Where later news shows that its vehicle
 * or its cargo was not there, this takes that back, and notes why. A dispatch that was reported on did leave.
 * `before` has all dispatches as they were before the news, and `counts` the receipts for legs, by id.
 */
export function reconcile(
  conditions: Conditions,
  progress: Progress,
  before: readonly Dispatch[],
  counts: ReadonlyMap<string, Count>,
): Past {
  const shuttles = withoutAbsentVehicles(conditions, progress.departed);
  const { takeBacks } = shuttles;
  // A leg that finds less to load has less for its later stops, where others may then find less. Loads only shrink.
  for (let [current, planned] = [{ ...progress, departed: shuttles.departed }, before]; ;) {
    const legs = followLegs(conditions, current, planned, counts);
    const { shortLegs, takeBacks: short, ...past } = followStock(conditions, { ...current, departed: legs.departed });
    takeBacks.push(...legs.takeBacks, ...short);
    if (!shortLegs) return { ...past, notes: withTakeBacks(conditions, progress.notes, takeBacks) };
    planned = [...legs.departed.map(({ dispatch }) => dispatch), ...progress.future.dispatches];
    current = { ...current, ...past };
  }
}

function withoutAbsentVehicles(conditions: Conditions, all: Progress['departed']) {
  const absent = absentVehicles(conditions, all);
  const takeBacks: TakeBack[] = [];
  const departed = all.map(({ dispatch, terms }) => {
    const away = absent.get(dispatch.id);
    if (!away) return { dispatch, terms };
    const rest = withoutVehicles(dispatch, new Set(away.keys()));
    const places = [...away].map(
      ([vehicle, { id, status }]) => `${vehicle} was ${status === 'lost' ? 'lost' : 'out'} with dispatch ${id}`,
    );
    takeBacks.push({ dispatch, hasRun: !isEmptyLoad(rest.load), cause: places.join(', ') });
    return { dispatch: rest, terms };
  });
  return { departed, takeBacks };
}

/** Cuts each unreported departure and each delivery down to what was at its node. */
function followStock(conditions: Conditions, { departed, delivered, handedOut, nextPeriod, future }: Progress) {
  const dispatches = departed.map(({ dispatch }) => dispatch);
  const terms = new Map(departed.map((one) => [one.dispatch.id, one.terms]));
  const { handling } = routesOf({ conditions, firstPeriod: nextPeriod, terms, past: { dispatches }, previous: future });
  const routed = routedFleets(conditions.scenario);
  const book = new StockBook(conditions, nextPeriod, terms, handling);
  const takings = book.takingsOf(dispatches, delivered);
  const reported = takings.filter(({ until }) => until !== undefined);
  for (const { step } of reported) if ('id' in step) book.land(step);
  const late = reported.filter(({ step, time }) => timeOf(step) < time);
  const missing = new Map<Dispatch | Delivery, Load>();
  const takeBacks: TakeBack[] = [];
  for (const taking of takings) {
    const { step, node, until } = taking;
    const lack = loadWithout(taking.load, book.take(taking, waitingAt(late, taking)));
    if (!isEmptyLoad(lack)) missing.set(step, lack);
    if ('node' in step || until !== undefined) continue;
    const load = loadWithout(step.load, lack);
    book.land({ ...step, load });
    const hasRun = routed.has(step.fleet) || !isEmptyLoad(load);
    if (missing.has(step)) takeBacks.push({ dispatch: step, hasRun, cause: `${missingIn(lack)} were not at ${node}` });
  }

  const realLoad = (step: Dispatch | Delivery) => loadWithout(step.load, missing.get(step));
  const deliveries = delivered
    .map((delivery) => ({ ...delivery, load: realLoad(delivery) }))
    .filter(({ load }) => !isEmptyLoad(load));
  return {
    departed: departed.flatMap(({ dispatch, terms }) => {
      const load = realLoad(dispatch);
      if (routed.has(dispatch.fleet)) return [{ dispatch: withLegLoad(dispatch, load), terms }];
      return isEmptyLoad(load) ? [] : [{ dispatch: withLoad(dispatch, load), terms }];
    }),
    delivered: deliveries,
    handedOut: followOpenedItems(conditions, book, { delivered: deliveries, handedOut }, nextPeriod).handedOut,
    takeBacks,
    shortLegs: takeBacks.some(({ dispatch }) => routed.has(dispatch.fleet)),
  };
}

const timeOf = (step: Dispatch | Delivery) => Date.parse('node' in step ? step.at : step.depart);

/** The loads of reported dispatches that were due to leave a node by then, and had not yet. They have first call. */
function waitingAt(late: Taking[], { node, time }: Taking): Load {
  const waiting = late.filter((other) => other.node === node && timeOf(other.step) <= time && time < other.time);
  return sumOfLoads(waiting.map(({ load }) => load));
}
