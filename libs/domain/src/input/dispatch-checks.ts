import { Calendar } from '../calendar.js';
import type { LifelineEvent } from '../events.js';
import { issueNumber, type Outline, possibleOrigins } from '../orders.js';
import { isRouted, MOST_PERIODS } from '../scenario.js';
import type { KnownRows } from './known-rows.js';
import { unknownName } from './nearest-name.js';
import type { References } from './references.js';

export type OrderOrReport = Extract<LifelineEvent, { type: `lifeline.dispatch.${string}` }>;

export function checkDispatchEvent(
  { type, time, data }: OrderOrReport,
  known: KnownRows,
  references: References,
): void {
  if (type === 'lifeline.dispatch.added') {
    if (issueNumber(data.dispatch))
      references.refuse('data.dispatch', 'ids like d12 are given out by the planner; choose another');
    return checkOutline(data, known, references);
  }
  if (!possibleOrigins(data.dispatch).some((id) => issueNumber(id) ?? known.ids.dispatch.has(id)))
    references.refuse('data.dispatch', unknownName('dispatch', data.dispatch, known.ids.dispatch));
  if ('at' in data && Date.parse(data.at ?? '') > Date.parse(time))
    references.refuse('data.at', `${data.at} is after the event's time; only what has happened can be reported`);
  if (type === 'lifeline.dispatch.arrived')
    for (const field of ['received', 'damaged'] as const)
      for (const unit of Object.keys(data[field] ?? {})) references.expect(`data.${field}`, 'unit', unit);
  if ('arrive' in data) references.expectOrder('data.arrive', time, data.arrive);
  checkOutline(data, known, references);
}

function checkOutline(
  outline: Partial<Outline> & { dispatch: string },
  known: KnownRows,
  references: References,
): void {
  const { links, fleets, vehicleTypes } = known.rows;
  references.expect('data.link', 'link', outline.link);
  references.expect('data.fleet', 'fleet', outline.fleet);
  references.expect('data.container', 'container', outline.container);
  for (const unit of Object.keys(outline.load ?? {})) references.expect('data.load', 'unit', unit);
  const [link, fleet] = [links.get(outline.link ?? ''), fleets.get(outline.fleet ?? '')];
  const mode = vehicleTypes.get(fleet?.vehicleType ?? '')?.mode;
  const mayRunEmpty = (fleet ? [fleet] : [...fleets.values()]).some(isRouted);
  if (outline.load && !Object.keys(outline.load).length && !mayRunEmpty)
    references.refuse('data.load', 'must name a unit; only tour and free vehicles leave empty');
  if (link && fleet && !isRouted(fleet) && fleet.base !== link.from)
    references.refuse('data.fleet', `it is based at ${fleet.base}, but the link starts at ${link.from}`);
  else if (link && fleet && mode !== link.mode)
    references.refuse('data.fleet', `a ${fleet.vehicleType} cannot use a ${link.mode} link`);
  if (outline.depart === undefined) return;
  const calendar = new Calendar(known.scenario.time);
  const periods = known.hasMovingEnd ? MOST_PERIODS : known.periods;
  const nearest = Math.min(periods - 1, calendar.roundUp(outline.depart));
  if (calendar.startOf(nearest) !== Date.parse(outline.depart))
    references.refuse('data.depart', `must be a period start, such as ${calendar.format(nearest)}`);
}
