import type { Cause, EventOf, EventType, HistoryEntry, Selector } from '#domain';
import type { Picture } from './picture.js';
import { when } from './times.js';
import { dispatchKey, findTrip } from './trips.js';
import { isFollowUp, newsOf } from './versions.js';
import { cargo, counted, figure, percent, weight } from './words.js';

type Data<Type extends EventType> = EventOf<Type>['data'];

export function selectionName({ links, node, via, segments, mode }: Omit<Selector, 'area'>, picture: Picture): string {
  const kind = mode ? `${mode} links` : 'links';
  if (via !== undefined) return mode ? `${via} (${mode})` : via;
  if (node !== undefined) return `All ${kind} of ${picture.placeName(node)}`;
  if (segments && segments.length > 1) return `${segments.length} stretches of road`;
  if (segments)
    return picture.roadNames.has(segments[0])
      ? `${picture.roadNames.get(segments[0])} (one stretch)`
      : 'A stretch of road';
  if (!links) return `All ${kind} in an area`;
  return links.length > 2 ? counted(links.length, 'link') : links.map(picture.linkName).join(' and ');
}

const until = (data: { until?: string }) => (data.until ? ` until ${when(data.until)}` : '');
const limit = (value: number | null | undefined, what: string) =>
  value === undefined ? [] : [`${value === null ? 'no limit on' : figure(value)} ${what}`];

function reopened({ closure, ...selector }: Data<'lifeline.route.reopened'>, picture: Picture): string {
  if (closure === undefined) return `${selectionName(selector, picture)} reopened`;
  const closing = picture.history
    .flatMap(({ events }) => events)
    .find(({ id, type }) => id === closure && (type === 'lifeline.route.closed' || type === 'lifeline.route.changed'));
  if (!closing) return `Closure ${closure} lifted`;
  return (
    selectionName(closing.data as Selector, picture) +
    (closing.type === 'lifeline.route.closed' ? ' reopened' : ': limit lifted')
  );
}

function demandUpdated({ id, quantity, due, priority }: Data<'lifeline.demand.updated'>, picture: Picture): string {
  const demand = picture.demands.get(id);
  const name = demand ? `${picture.placeName(demand.node)}'s need for ${demand.item}` : `Demand ${id}`;
  if (quantity === 0) return `${name} withdrawn`;
  const terms = [
    quantity && figure(quantity),
    due && `due ${when(due)}`,
    priority !== undefined && `priority ${priority}`,
  ];
  return terms.some(Boolean) ? `${name} is now ${terms.filter(Boolean).join(', ')}` : `${name} changed`;
}

function newTerms({ hours, maxGrossKg, speedKmh }: Data<'lifeline.route.changed'>): string {
  const terms = [
    hours !== undefined && `${figure(hours)} h`,
    maxGrossKg && `at most ${weight(maxGrossKg)}`,
    speedKmh && `${figure(speedKmh)} km/h`,
  ];
  return terms.some(Boolean) ? `now ${terms.filter(Boolean).join(', ')}` : 'new terms';
}

const about =
  (what: string) =>
  ({ dispatch, wholeTrip }: { dispatch: string; wholeTrip?: boolean }, { trips }: Picture) => {
    if (!wholeTrip) return `Dispatch ${dispatch} ${what}`;
    const [trip] = findTrip(trips, dispatchKey(dispatch))?.partOf ?? [];
    return `${trip ? `Trip ${trip.id}` : `The trip of dispatch ${dispatch}`} ${what}`;
  };

const HEADLINES: { [Type in EventType]: (data: Data<Type>, picture: Picture) => string } = {
  'lifeline.route.closed': (data, picture) =>
    `${selectionName(data, picture)} closed${data.from ? ` from ${when(data.from)}` : ''}${until(data)}`,
  'lifeline.route.threatened': ({ chance }) => `A route may close, with a chance of ${Math.round(chance * 100)}%`,
  'lifeline.route.reopened': reopened,
  'lifeline.route.changed': (data, picture) => `${selectionName(data, picture)}: ${newTerms(data)}${until(data)}`,
  'lifeline.fleet.changed': (data, { fleets, placeName, vehiclesOf }) =>
    (data.count === undefined
      ? `${data.vehicle} is ${data.available ? 'in' : 'out of'} service`
      : `${placeName(fleets.get(data.fleet)?.base ?? '')} has ${vehiclesOf({ fleet: data.fleet, vehicles: data.count })}`) +
    until(data),
  'lifeline.demand.updated': demandUpdated,
  'lifeline.supply.added': ({ quantity, unit, node }, { placeName }) =>
    `${quantity === undefined ? 'Unlimited' : `${figure(quantity)} more`} ${unit} at ${placeName(node)}`,
  'lifeline.stock.lost': ({ quantity, unit, node }, { placeName }) =>
    `${quantity === undefined ? 'All' : figure(quantity)} ${unit} lost at ${placeName(node)}`,
  'lifeline.stock.counted': ({ quantity, unit, node }, { placeName }) =>
    `${figure(quantity)} ${unit} counted at ${placeName(node)}`,
  'lifeline.node.changed': (data, { placeName }) =>
    `${placeName(data.node)} has ${[...limit(data.storage, 'units of storage'), ...limit(data.containersPerPeriod, 'containers a period')].join(' and ')}${until(data)}`,
  'lifeline.node.added': ({ id }, { placeName }) => `New place: ${placeName(id)}`,
  'lifeline.link.added': ({ id }, { linkName }) => `New link: ${linkName(id)}`,
  'lifeline.fleet.added': ({ count, vehicleType, base }, { placeName }) =>
    `New fleet: ${count} × ${vehicleType} at ${placeName(base)}`,
  'lifeline.dispatch.pinned': about('pinned'),
  'lifeline.dispatch.confirmed': about('confirmed'),
  'lifeline.dispatch.added': ({ load, link }, { linkName }) => `Dispatch added: ${cargo(load)}, ${linkName(link)}`,
  'lifeline.dispatch.rejected': about('rejected'),
  'lifeline.dispatch.unpinned': about('left to the planner again'),
  'lifeline.dispatch.departed': about('has departed'),
  'lifeline.dispatch.delayed': about('is delayed'),
  'lifeline.dispatch.arrived': about('has arrived'),
  'lifeline.dispatch.lost': ({ dispatch, load }) => `Dispatch ${dispatch} ${load ? `lost ${cargo(load)}` : 'is lost'}`,
  'lifeline.approval.changed': ({ required }) => `Approval mode ${required ? 'on' : 'off'}`,
  'lifeline.fairness.changed': ({ fairness }) => `Fairness set to ${percent(fairness)}`,
  'lifeline.doubt.settled': ({ choice }) =>
    choice === 'dismiss' ? 'Doubtful news left as it is' : 'Doubtful news settled',
  'lifeline.search.requested': () => 'A longer search was asked for',
  'lifeline.clock.advanced': () => 'The clock moved on',
};

export function headline({ type, data }: Pick<Cause, 'type' | 'data'>, picture: Picture): string {
  // A page that was left open may meet a newer gateway's events.
  const tell = HEADLINES[type] as ((data: unknown, picture: Picture) => string) | undefined;
  return tell?.(data, picture) ?? type;
}

export function versionTitle(entry: HistoryEntry, picture: Picture): string {
  const [first, ...others] = newsOf(entry);
  if (first) return headline(first, picture) + (others.length ? `, and ${others.length} more` : '');
  if (entry.searchedOn)
    return entry.changed ? 'A longer search found a better plan' : 'A longer search found nothing better';
  if (isFollowUp(entry)) return `Improves on version ${entry.version - 1}`;
  if (entry.version === 1) return 'The first plan';
  return entry.changed ? 'Planned again as time passed' : 'Time passed';
}
