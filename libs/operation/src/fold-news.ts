import {
  type Conditions,
  type Demand,
  type EventOf,
  initialConditions,
  inTimeOrder,
  type LifelineEvent,
  linkTermsSchema,
  type Scenario,
  type Span,
} from '#domain';
import { foldClosures } from './closures.js';
import { selectedLinks } from './selected-links.js';

/** The conditions that the news adds up to. Statements count in order of their `time`, not of their arrival. */
export function foldNews(scenario: Scenario, news: readonly LifelineEvent[]): Conditions {
  const events = inTimeOrder(news);
  const { linkChanges, fleetChanges } = initialConditions(scenario);
  const demands = new Map<string, Partial<Demand>>(scenario.demands.map((demand) => [demand.id, demand]));
  const supplies = [...scenario.supplies];
  for (const event of events) {
    const { type, data } = event;
    if (type === 'lifeline.demand.updated') demands.set(data.id, { ...demands.get(data.id), ...data });
    if (type === 'lifeline.supply.added') supplies.push(data);
    if (type === 'lifeline.route.changed') changeRoutes(scenario, event, linkChanges);
    if (type === 'lifeline.fleet.changed') changeFleet(event, fleetChanges);
  }
  return {
    scenario: { ...scenario, supplies, demands: [...demands.values()].filter(isStatedInFull) },
    closures: foldClosures(scenario, events),
    linkChanges,
    fleetChanges,
  };
}

/** A change to a new demand can be older than the event that states it in full, and is then taken in first. */
function isStatedInFull(demand: Partial<Demand>): demand is Demand {
  return [demand.node, demand.item, demand.quantity, demand.due].every((field) => field !== undefined);
}

function spanOf({ time, data }: { time: string; data: { until?: string } }): Span {
  return { from: Date.parse(time), until: data.until ? Date.parse(data.until) : Infinity };
}

const TERMS = new Set(Object.keys(linkTermsSchema.shape));

function changeRoutes(
  scenario: Scenario,
  event: EventOf<'lifeline.route.changed'>,
  changes: Conditions['linkChanges'],
): void {
  const terms = Object.fromEntries(Object.entries(event.data).filter(([field]) => TERMS.has(field)));
  for (const link of selectedLinks(scenario, event.data))
    changes.set(link, [...(changes.get(link) ?? []), { ...spanOf(event), terms }]);
}

function changeFleet(event: EventOf<'lifeline.fleet.changed'>, changes: Conditions['fleetChanges']): void {
  const { fleet, count = 0, vehicle, available = true } = event.data;
  const change = vehicle === undefined ? { count } : { vehicle, available };
  changes.set(fleet, [...(changes.get(fleet) ?? []), { ...spanOf(event), ...change }]);
}
