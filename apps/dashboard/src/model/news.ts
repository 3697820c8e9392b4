import type { Cause, EventType, HistoryEntry } from '#domain';
import { DISPATCH_HEADLINES } from './headlines/dispatches.js';
import { type Data, type Headlines, until } from './headlines/headlines.js';
import { ROUTE_HEADLINES } from './headlines/routes.js';
import { TABLE_HEADLINES } from './headlines/tables.js';
import type { Snapshot } from './snapshot.js';
import { when } from './times.js';
import { isFollowUp, newsOf } from './versions.js';
import { figure, percent } from './words.js';

export { selectionName } from './headlines/routes.js';

const limit = (value: number | null | undefined, what: string) =>
  value === undefined ? [] : [`${value === null ? 'no limit on' : figure(value)} ${what}`];

function demandUpdated(data: Data<'lifeline.demand.updated'>, snapshot: Snapshot): string {
  const { id, quantity, due, priority, everyDays, repeatUntil } = data;
  const demand = snapshot.demands.get(id) ?? snapshot.scenario.demands.find((own) => own.id.startsWith(`${id}#`));
  const name = demand ? `${snapshot.placeName(demand.node)}'s need for ${demand.item}` : `Need ${id}`;
  if (quantity === 0) return `${name} withdrawn`;
  const terms = [
    quantity && figure(quantity),
    due && `due ${when(due)}`,
    priority !== undefined && `priority ${priority}`,
    everyDays && (everyDays === 1 ? 'every day' : `every ${figure(everyDays)} days`),
    repeatUntil && `repeated until ${when(repeatUntil)}`,
  ];
  return terms.some(Boolean) ? `${name} is now ${terms.filter(Boolean).join(', ')}` : `${name} changed`;
}

const HEADLINES: Headlines<EventType> = {
  ...ROUTE_HEADLINES,
  ...DISPATCH_HEADLINES,
  ...TABLE_HEADLINES,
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
  'lifeline.approval.changed': ({ required }) => `Approval mode ${required ? 'on' : 'off'}`,
  'lifeline.fairness.changed': ({ fairness }) => `Fairness set to ${percent(fairness)}`,
  'lifeline.doubt.settled': ({ choice }) =>
    choice === 'dismiss' ? 'Doubtful news left as it is' : 'Doubtful news settled',
  'lifeline.operation.ended': ({ reason }) => `The operation was ended${reason ? `: ${reason}` : ''}`,
  'lifeline.operation.resumed': ({ reason }) => `The operation was resumed${reason ? `: ${reason}` : ''}`,
  'lifeline.search.requested': () => 'A longer search was asked for',
  'lifeline.clock.advanced': () => 'The clock moved on',
};

export function headline({ type, data }: Pick<Cause, 'type' | 'data'>, snapshot: Snapshot): string {
  // A page that was left open may meet a newer gateway's events.
  const tell = HEADLINES[type] as ((data: unknown, snapshot: Snapshot) => string) | undefined;
  return tell?.(data, snapshot) ?? type;
}

export function versionTitle(entry: HistoryEntry, snapshot: Snapshot): string {
  const [first, ...others] = newsOf(entry);
  if (first) return headline(first, snapshot) + (others.length ? `, and ${others.length} more` : '');
  if (entry.searchedOn)
    return entry.changed ? 'A longer search found a better plan' : 'A longer search found nothing better';
  if (isFollowUp(entry)) return `Improves on version ${entry.version - 1}`;
  if (entry.version === 1) return 'The first plan';
  return entry.changed ? 'Planned again as time passed' : 'Time passed';
}
