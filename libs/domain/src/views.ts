import type { Alert } from './alerts.js';
import type { EventType, Underway } from './events.js';
import type { Lifecycle } from './lifecycle.js';
import type { Measures } from './objective.js';
import type { Order } from './orders.js';
import type { PlanVersion, VersionSummary } from './plan.js';
import type { RoadSummary } from './roads/views.js';
import type { LinkTerms, Scenario } from './scenario.js';
import type { ThreatView } from './threats.js';

// What the HTTP API tells of a live operation. Times are RFC 3339 in UTC.

/** Who said something, and when. */
export interface Attribution {
  /** The event's id. */
  id: string;
  source: string;
  /** The event's `author`, or else its `source`. */
  author: string;
  time: string;
}

export type Cause = Attribution & { type: EventType; data: unknown };

export interface HistoryEntry
  extends
    VersionSummary,
    Pick<PlanVersion, 'status' | 'measures' | 'score' | 'bound' | 'followsRepair' | 'searchedOn'> {
  /** The events behind `causes`. */
  events: Cause[];
  dispatches: Record<'added' | 'changed' | 'cancelled' | 'released', number>;
  /** This version's figures less those of the one before. */
  change: Measures & { score: number };
}

export interface OperationStatus extends Lifecycle {
  id: string;
  name?: string;
  clock: 'wall' | 'events';
  now: string;
  /** The next period start, when dispatches are released; null once the last has passed. */
  nextRelease: string | null;
  /** The latest version; 0 before the first. */
  version: number;
  /** The last decision's. */
  sequence: number;
  /** Changes whenever the state may have. */
  revision: number;
  /** Events that are stored but not yet planned for. */
  pendingEvents: number;
  /** Whether the planner has work here now. */
  replanning: boolean;
  /** Whether there is news that the latest version does not allow for. */
  stale: boolean;
  /** Whether only confirmed dispatches are released. */
  approval: boolean;
  /** What is wrong with Lifeline's own work on this operation. */
  alerts: Alert[];
}

export interface ClosureView {
  /** Null for a closure that the scenario itself states. */
  event: Attribution | null;
  links: string[];
  from: string | null;
  until: string | null;
  underway: Underway;
  /** The closing event's `area`, `via`, `node` or `segments`, if it had one. */
  area?: unknown;
  via?: string;
  node?: string;
  segments?: number[];
  /** The links that take a way round it. */
  detoured?: string[];
}

/** `problem` says why the latest plan does not follow the order. */
export type OrderView = Order & { problem?: string };

/** One unit at one node, now. Null is no limit. */
export interface InventoryLine {
  node: string;
  unit: string;
  onHand: number | null;
  /** The part of `onHand` that the plan sends on or hands out. */
  committed: number;
  /** What is on its way, planned or announced as supply, and when the first of it comes. */
  incoming: number | null;
  nextArrival?: string;
}

export interface OperationState extends OperationStatus {
  /** With its nodes, links, fleets, supplies and demands as last stated. */
  scenario: Scenario;
  roads?: RoadSummary;
  /** How far the plan looks ahead. Needs that are due from then on are not planned for yet. */
  plannedUntil: string;
  /** Past, present and announced. */
  closures: ClosureView[];
  /** The links that may close. */
  threats: ThreatView[];
  /** What holds now for the links and nodes that events have changed, and for every fleet. */
  links: (LinkTerms & { id: string })[];
  nodes: { id: string; storage: number | null; containersPerPeriod: number | null }[];
  fleets: { id: string; count: number; unavailable: string[] }[];
  /** What is at hand for the next period start; null is no limit. */
  stock: { node: string; unit: string; quantity: number | null }[];
  inventory: InventoryLine[];
  /** The items that are left of opened units. */
  opened: { node: string; item: string; quantity: number }[];
  orders: OrderView[];
}
