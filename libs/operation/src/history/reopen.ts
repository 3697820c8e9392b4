import { isDeepStrictEqual } from 'node:util';
import { byId } from '#collections';
import { type Conditions, handlingOf, legsByVehicle, type LifelineEvent, possibleOrigins, unitsOf } from '#domain';
import { tripTimes } from '#planning';
import { evolve } from '../evolve.js';
import { isAboutDispatch } from '../fold-dispatches.js';
import { dispatchesOf, type Operation } from '../operation.js';
import { isSuppliedBy, settledDemandsIn } from './opening.js';

export const nameOf = (kind: 'dispatch' | 'demand' | 'closure', id: string) => `${kind} ${id}`;

/** What some news names that a settled part may hold. Only the parts' own names can tell whether one does. */
export function namesIn(events: readonly LifelineEvent[]): string[] {
  const names = events.flatMap((event) => {
    if (isAboutDispatch(event)) return possibleOrigins(event.data.dispatch).map((id) => nameOf('dispatch', id));
    const { type, data } = event;
    if (type === 'lifeline.demand.updated') return [nameOf('demand', data.id)];
    return type === 'lifeline.route.reopened' && data.closure !== undefined ? [nameOf('closure', data.closure)] : [];
  });
  return [...new Set(names)];
}

/**
 * A time that must not be settled if this news is to have its full effect; undefined if it has that as things are.
 * Ask again after reopening, since the history that came back may lead further.
 */
export function reachOf(operation: Operation, events: readonly LifelineEvent[]): number | undefined {
  const { opening } = operation.progress;
  const news = events.filter(({ type }) => type !== 'lifeline.clock.advanced' && type !== 'lifeline.search.requested');
  if (!opening || !news.length) return undefined;
  const earliest = news.reduce((first, { time }) => Math.min(first, Date.parse(time)), Infinity);
  if (earliest <= opening.until) return earliest;
  const makesUpForLack = ({ type, data }: LifelineEvent) =>
    type === 'lifeline.supply.added' &&
    isSuppliedBy(data, opening.until) &&
    opening.stock.some(({ node, unit, overdrawn }) => overdrawn && node === data.node && unit === data.unit);
  const informed = evolve(operation, news);
  if (!onlyAdds(operation.conditions, informed.conditions)) return -Infinity;
  // Twice as far back each time, so that a long way takes few tries.
  const further = 2 * opening.until - operation.progress.clock;
  return news.some(makesUpForLack) || !keepsHistory(operation, informed) ? Math.min(further, opening.until) : undefined;
}

/** Whether all that an opening balance rests on, and that is still at hand, is as it was. */
export function keepsHistory(before: Operation, after: Operation): boolean {
  const { opening } = before.progress;
  return !opening || isDeepStrictEqual(historyUpTo(opening.until, before), historyUpTo(opening.until, after));
}

function historyUpTo(until: number, operation: Operation): unknown[] {
  const { conditions, progress } = operation;
  const handling = handlingOf(legsByVehicle(conditions.scenario, dispatchesOf(operation)));
  const dispatches = progress.departed.flatMap(({ dispatch, terms }) => {
    const { id, depart, arrive, vehicles, load } = dispatch;
    const { leaves, leftBy, reaches } = tripTimes(conditions, dispatch, terms.hours);
    if (Math.min(leaves, Date.parse(depart)) > until) return [];
    const { loaded, unloads } = handling(dispatch);
    const unloaded = unloads.filter(({ at, load }) => Object.keys(load).length && (!at || Date.parse(at) <= until));
    const end = reaches <= until && { arrive, reaches, unloaded: unloaded.map(({ load }) => load) };
    return [{ id, depart, leaves, leftBy, vehicles, load, loaded, end, isReported: conditions.reports.has(id) }];
  });
  const changes = conditions.stockChanges.filter(({ time }) => time <= until).length;
  return [dispatches, changes, settledDemandsIn(conditions)];
}

// What the past was not priced or checked by.
const DESCRIPTIVE = new Set(['name', 'lat', 'lon', 'path', 'via', 'contact', 'contacts']);
const TABLES = ['items', 'containers', 'vehicleTypes', 'nodes', 'links', 'fleets'] as const;

/** Whether no row of a table was corrected. A correction holds for the past as well. */
function onlyAdds(before: Conditions, after: Conditions): boolean {
  const tablesOf = ({ scenario }: Conditions): { id: string }[][] => [
    unitsOf(scenario),
    ...TABLES.map((table) => scenario[table] ?? []),
  ];
  const figures = (row?: object) => Object.entries(row ?? {}).filter(([field]) => !DESCRIPTIVE.has(field));
  const corrected = tablesOf(after).map((rows) => byId(rows));
  if (!isDeepStrictEqual(before.scenario.crossDock, after.scenario.crossDock)) return false;
  return tablesOf(before).every((rows, table) =>
    rows.every((row) => {
      const other = corrected[table].get(row.id);
      return row === other || isDeepStrictEqual(figures(row), figures(other));
    }),
  );
}
