import type { Underway } from './events.js';
import type { Fleet, Link, LinkTerms, Scenario } from './scenario.js';

/** From `from` up to, not including, `until`, in epoch milliseconds; either may be infinite. */
export interface Span {
  from: number;
  until: number;
}
export type Closure = Span & { underway: Underway };
export type LinkChange = Span & { terms: Partial<LinkTerms> };
export type FleetChange = Span & ({ count: number } | { vehicle: string; available: boolean });

/** The world as last stated: the scenario with its demands and supplies brought up to date, and what varies in time. */
export interface Conditions {
  scenario: Scenario;
  /** By link id, with the scenario's own closures. */
  closures: Map<string, Closure[]>;
  /** By link id and by fleet id, oldest statement first. */
  linkChanges: Map<string, LinkChange[]>;
  fleetChanges: Map<string, FleetChange[]>;
}

export function initialConditions(scenario: Scenario): Conditions {
  const closures = new Map<string, Closure[]>();
  for (const { id, closed } of scenario.links) {
    const spans = closed?.map(({ from, until }) => ({
      from: from ? Date.parse(from) : -Infinity,
      until: until ? Date.parse(until) : Infinity,
      underway: 'return' as const,
    }));
    if (spans)
      closures.set(
        id,
        spans.filter(({ from, until }) => from < until),
      );
  }
  return { scenario, closures, linkChanges: new Map(), fleetChanges: new Map() };
}

export function covers({ from, until }: Span, time: number): boolean {
  return from <= time && time < until;
}

export function isClosed(conditions: Conditions, link: string, trip: Span): boolean {
  return conditions.closures.get(link)?.some(({ from, until }) => from < trip.until && until > trip.from) ?? false;
}

export function termsAt(conditions: Conditions, link: Link, time: number): LinkTerms {
  const { hours, maxVehicles, costPerDispatch, costPerVehicle, costPerContainer, costPerUnit, costPerKg } = link;
  const terms = { hours, maxVehicles, costPerDispatch, costPerVehicle, costPerContainer, costPerUnit, costPerKg };
  for (const change of conditions.linkChanges.get(link.id) ?? []) {
    if (covers(change, time)) Object.assign(terms, change.terms);
  }
  return terms;
}

export interface FleetStrength {
  /** How many vehicles may be out at once. */
  count: number;
  /** The vehicles that are out of service, by name. */
  grounded: Set<string>;
}

export function strengthAt(conditions: Conditions, fleet: Fleet, time: number): FleetStrength {
  let count = fleet.count;
  const grounded = new Set<string>();
  for (const change of conditions.fleetChanges.get(fleet.id) ?? []) {
    if (!covers(change, time)) continue;
    if ('count' in change) count = change.count;
    else if (change.available) grounded.delete(change.vehicle);
    else grounded.add(change.vehicle);
  }
  // A lower count may already allow for the grounded vehicles, so the two are not subtracted one after the other.
  return { count: Math.min(count, Math.max(count, fleet.count) - grounded.size), grounded };
}
