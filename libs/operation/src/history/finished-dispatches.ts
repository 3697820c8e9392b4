import { byId } from '#collections';
import {
  type Calendar,
  type Dispatch,
  endOf,
  eventKey,
  isEmptyLoad,
  type Leg,
  legsByVehicle,
  type LifelineEvent,
  shuttleFreeAgain,
  splitId,
} from '#domain';
import { tripTimes, vehicleTypeOf } from '#planning';
import { isAboutDispatch } from '../fold-dispatches.js';
import { dispatchesOf, type Operation } from '../operation.js';

/** The ids of the dispatches that an event bears on. */
export function dispatchesNamedBy(event: LifelineEvent, { progress }: Operation): string[] {
  if (!isAboutDispatch(event)) return [];
  const { data } = event;
  const { legs = [], split, splits = [] } = progress.meanings?.[eventKey(event)] ?? {};
  const apart = [split, ...splits, ...legs.map((leg) => leg.split)].flatMap((own) => (own ? [own.from, own.id] : []));
  const vehicle = 'vehicle' in data && data.vehicle !== undefined ? [splitId(data.dispatch, data.vehicle)] : [];
  return [data.dispatch, ...legs.map(({ dispatch }) => dispatch), ...apart, ...vehicle];
}

/**
 * The ids that nothing after a period start depends on: dispatches that were over by then, and those in no plan
 * whose orders had run out.
 */
export function finishedDispatches(operation: Operation, calendar: Calendar, until: number): Set<string> {
  const { conditions, news } = operation;
  const finished = new Set([...endedTrips(operation, calendar, until), ...lapsedIds(operation, until)]);
  // Some rules only ask whether there has been any report.
  const reported = [...conditions.reports.keys()];
  if (reported.every((id) => finished.has(id))) finished.delete(reported.at(-1) ?? '');
  const chains = legsByVehicle(conditions.scenario, dispatchesOf(operation));
  // The vehicles of a dispatch that was split share its price and its receipt.
  const families = dispatchesOf(operation).flatMap(({ id, splitFrom }) => (splitFrom ? [[id, splitFrom]] : []));
  const namedTogether = [...families, ...news.map((event) => dispatchesNamedBy(event, operation))];
  const endsTrip = tripEnds(operation);
  for (let size = Infinity; finished.size < size;) {
    size = finished.size;
    for (const chain of chains) {
      const run = chain.slice(0, chain.findIndex(({ dispatch }) => !finished.has(dispatch.id)) >>> 0);
      // The first leg that stays must have left by then, since it shows where the vehicle was.
      const last = run.findLastIndex((leg, turn) => {
        const next = chain.at(turn + 1);
        return next && Date.parse(next.dispatch.depart) <= until && endsTrip(leg, next);
      });
      for (const { dispatch } of chain.slice(last + 1)) finished.delete(dispatch.id);
    }
    for (const ids of namedTogether)
      if (!ids.every((id) => finished.has(id))) for (const id of ids) finished.delete(id);
  }
  return finished;
}

function endedTrips({ conditions, progress }: Operation, calendar: Calendar, until: number): string[] {
  const { scenario } = conditions;
  const fleets = byId(scenario.fleets);
  const isFree = ({ fleet, arrive }: Dispatch, hours: number) =>
    (fleets.get(fleet)?.movement ?? 'shuttle') !== 'shuttle' ||
    calendar.startOf(
      shuttleFreeAgain(scenario, vehicleTypeOf(scenario, fleet), calendar.roundUp(arrive ?? undefined), hours),
    ) <= until;
  return progress.departed.flatMap(({ dispatch, terms }) => {
    const unloads = dispatch.manifests?.flatMap((own) => own.unloads?.flatMap(({ at }) => at ?? []) ?? []) ?? [];
    if (![dispatch.arrive ?? '', ...unloads].every((time) => Date.parse(time) <= until)) return [];
    const { leftBy, home } = tripTimes(conditions, dispatch, terms.hours);
    return Math.max(leftBy, home) <= until && isFree(dispatch, terms.hours) ? [dispatch.id] : [];
  });
}

function lapsedIds(operation: Operation, until: number): string[] {
  const inForce = new Set(dispatchesOf(operation).map(({ id }) => id));
  for (const { dispatch, depart, until: ends } of operation.conditions.orders.values())
    if ([depart, ends].some((time) => time && Date.parse(time) > until)) inForce.add(dispatch);
  const named = operation.news.flatMap((event) => {
    const ids = dispatchesNamedBy(event, operation);
    if (Date.parse(event.time) > until) for (const id of ids) inForce.add(id);
    return ids;
  });
  return named.filter((id) => !inForce.has(id));
}

function tripEnds({ conditions: { scenario } }: Operation): (leg: Leg, next: Leg) => boolean {
  const [fleets, links] = [byId(scenario.fleets), byId(scenario.links)];
  return ({ dispatch, manifest, kept }, next) => {
    const [fleet, link] = [fleets.get(dispatch.fleet), links.get(dispatch.link)];
    if (!fleet || !link || !isEmptyLoad(kept) || manifest.trip === next.manifest.trip) return false;
    return fleet.movement === 'free' || endOf(dispatch, link) === fleet.base;
  };
}
