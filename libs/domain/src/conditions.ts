import { HOUR_MS } from './calendar.js';
import type { Underway } from './events.js';
import type { Order, Report } from './orders.js';
import { withOccurrences } from './recurring.js';
import type { Diversion } from './roads/diversions.js';
import type { Fleet, Link, LinkTerms, Node, Scenario } from './scenario.js';
import type { OpeningBalance } from './settled.js';
import type { Threat } from './threats.js';

/** From `from` up to, not including, `until`, in epoch milliseconds; either may be infinite. */
export interface Span {
  from: number;
  until: number;
}
export interface Closure extends Span {
  underway: Underway;
  /** The key of the event that made it. */
  event?: string;
  /** For a closed road: how long after leaving a vehicle has passed it. */
  clearHours?: number;
}
export type LinkChange = Span & { terms: Partial<LinkTerms> };
export type FleetChange = Span & ({ count: number } | { vehicle: string; available: boolean });
export type NodeLimits = Record<'storage' | 'containersPerPeriod', number>;
export type NodeChange = Span & { limits: Partial<NodeLimits> };

/**
 * A loss or a count of the units at a node, or of an item's opened rest. It comes before the arrivals and departures
 * of its moment. The loss of all has an infinite quantity.
 */
export interface StockChange {
  kind: 'lost' | 'counted';
  time: number;
  node: string;
  unit: string;
  quantity: number;
  /** How many rows of `supplies` had been stated by then. The others come on top of it. */
  suppliesKnown: number;
  /** The dispatches that had been reported on in the same moment, and so come first. */
  reportedBefore?: string[];
}

/** The world as last stated: the scenario with its tables brought up to date, and what varies in time. */
export interface Conditions {
  /** Without its `roads`, which are large and of no use to a solver or a page. */
  scenario: Scenario;
  /** By link id, with the scenario's own closures. */
  closures: Map<string, Closure[]>;
  /** By link, fleet and node id, oldest statement first. */
  linkChanges: Map<string, LinkChange[]>;
  fleetChanges: Map<string, FleetChange[]>;
  nodeChanges: Map<string, NodeChange[]>;
  /** By link id, earliest first. They bear only on trips under way; plans know of them through `linkChanges`. */
  diversions?: Map<string, Diversion[]>;
  /** Links that may close. No solver or checker reads them. */
  threats?: Threat[];
  stockChanges: StockChange[];
  /** By dispatch id, oldest order first. */
  orders: Map<string, Order>;
  reports: Map<string, Report>;
  /** Whether only confirmed dispatches are released. */
  approval: boolean;
  /** When an admin ended the operation. Nothing leaves from then on. */
  endedAt?: number;
  /** Where older history is settled: what it adds up to. */
  opening?: OpeningBalance;
  /** Whether the tables were corrected, so that what has left may have done so under other figures. */
  corrected?: boolean;
}

export function initialConditions(stated: Scenario): Conditions {
  const { roads, ...rest } = stated;
  const scenario = withOccurrences(roads ? rest : stated);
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
  return {
    scenario,
    closures,
    linkChanges: new Map(),
    fleetChanges: new Map(),
    nodeChanges: new Map(),
    stockChanges: [],
    orders: new Map(),
    reports: new Map(),
    approval: false,
  };
}

export function covers({ from, until }: Span, time: number): boolean {
  return from <= time && time < until;
}

/** The time that a departure spends on its link. Only its arrival rounds up to a period start, not this. */
export function driveSpan(departs: number, { hours }: Pick<LinkTerms, 'hours'>): Span {
  return { from: departs, until: departs + Math.max(1, Math.round(hours * HOUR_MS)) };
}

export function isClosed(conditions: Conditions, link: string, trip: Span): boolean {
  return conditions.closures.get(link)?.some(({ from, until }) => from < trip.until && until > trip.from) ?? false;
}

export function termsAt(conditions: Conditions, link: Link, time: number): LinkTerms {
  const { hours, maxVehicles, costPerDispatch, costPerVehicle, costPerContainer, costPerUnit, costPerKg } = link;
  const costs = { costPerDispatch, costPerVehicle, costPerContainer, costPerUnit, costPerKg };
  const terms = { hours, km: link.km, maxVehicles, maxGrossKg: link.maxGrossKg, ...costs };
  for (const change of conditions.linkChanges.get(link.id) ?? []) {
    if (covers(change, time)) Object.assign(terms, change.terms);
  }
  return terms;
}

export function limitsAt(conditions: Conditions, node: Node, time: number): NodeLimits {
  const limits = { storage: node.storage ?? Infinity, containersPerPeriod: node.containersPerPeriod ?? Infinity };
  for (const change of conditions.nodeChanges.get(node.id) ?? []) {
    if (covers(change, time)) Object.assign(limits, change.limits);
  }
  return limits;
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
