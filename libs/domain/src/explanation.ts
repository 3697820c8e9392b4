import type { Measures } from './objective.js';

/** Something that stands between a demand and its cargo, and that could be lifted. */
export type Obstacle =
  /** The links of the only way, or of a better one, are closed, or no trip fits their openings. */
  | { kind: 'route-closed'; links: string[] }
  /** Every vehicle is out, booked or out of service. */
  | { kind: 'fleet-busy'; fleet: string }
  /** The node has none to spare, or with `stock-late` not yet. */
  | { kind: 'no-stock'; node: string; unit: string }
  | { kind: 'stock-late'; node: string; unit: string }
  /** `maxVehicles` is used up. */
  | { kind: 'link-full'; link: string }
  | { kind: 'weight-limit'; link: string; vehicleType: string; grossKg: number }
  /** The link has no departure when one is needed. */
  | { kind: 'timetable'; link: string }
  /** A type's `operatingHours`, or with `node-shut` a place's `openHours`, leave no time. */
  | { kind: 'operating-hours'; vehicleType: string }
  | { kind: 'node-shut'; node: string }
  | { kind: 'trip-limit'; fleet: string; limit: 'maxTripHours' | 'maxStops' }
  | { kind: 'no-way-home'; fleet: string; node: string }
  /** `containersPerPeriod`, or with `store-full` `storage`, is used up. */
  | { kind: 'gate-full'; node: string }
  | { kind: 'store-full'; node: string }
  /** A dispatcher has ruled the departure out. */
  | { kind: 'rejected'; dispatch: string }
  /** Any other of the planner's rules, by its name. */
  | { kind: 'limit'; rule: string; fleet?: string };

/**
 * Why cargo can never come; one is given for each break in the chain of links that has the fewest.
 * - `no-link`: no links lead there from any stock, or only in the other direction.
 * - `no-fleet`, `other-mode`: no fleet is based where a link starts, or none of its mode.
 * - `mode-spelling`: the modes of link and vehicle differ only in case, spaces or punctuation.
 * - `too-heavy`, `too-big`, `not-accepted`: one unit exceeds `maxKg`, `maxM3` or `slots`, or is not in `accepts`.
 * - `too-long`: the quickest way ends after the last period.
 */
export type NoRouteCause =
  'no-link' | 'no-fleet' | 'other-mode' | 'mode-spelling' | 'too-heavy' | 'too-big' | 'not-accepted' | 'too-long';

/**
 * - `too-far`: even with everything open, cargo would come too late.
 * - `not-worth`: the load costs more than the objective gives for it.
 * - `not-found`: nothing is in the way, and the search stopped too soon.
 * - `beyond-window`: the plan does not look that far ahead yet.
 * - `beyond-horizon`: it is due after the last period. It is listed as `unmet`, but counts in no measure.
 * - `short-notice`: the need was stated too late.
 * - `setback`: a dispatch was turned back, held up or lost.
 */
type Circumstance =
  | { kind: 'no-route'; cause: NoRouteCause }
  | { kind: 'too-far' | 'not-worth' | 'not-found' | 'beyond-window' | 'beyond-horizon' | 'short-notice' | 'setback' };

/** `text` is a whole sentence for a logistics officer. A reason that is `past` can no longer be lifted. */
export type Reason = (Obstacle | Circumstance) & { text: string; past?: boolean };

export function isObstacle(reason: Reason): reason is Reason & Obstacle {
  return ['links', 'link', 'fleet', 'node', 'dispatch', 'vehicleType', 'rule'].some((field) => field in reason);
}

export interface Shortage {
  demand: string;
  node: string;
  item: string;
  due: string;
  quantity: number;
  /** Items served after `due`, and items never served. */
  late: number;
  unmet: number;
  /** Its part of the plan's `lateness`; none if it is due beyond the horizon, where no measure counts it. */
  lateness: number;
  reasons: Reason[];
}

export type Bottleneck = Obstacle & {
  /** What was tried, such as "One more truck at Adana". */
  text: string;
  /** The demands that it holds up. */
  demands: string[];
  /** By how much each figure fell when the plan was made again with it; a rise is negative. */
  gain: Measures & { score: number };
  /** Whether both plans were proven best. If not, the gain is that of a quick repair. */
  proven: boolean;
};

export interface FairnessSide {
  measures: Measures;
  score: number;
  /** The share of its need that the worst served place gets. */
  leastShare: number;
}

export interface Explanation {
  /** Worst first. */
  shortages: Shortage[];
  /** Greatest gain first. */
  bottlenecks: Bottleneck[];
  /** Only where the scenario sets `fairness`. `price` is the fair plan's figures less the other's. */
  fairness?: { level: number; with: FairnessSide; without: FairnessSide; price: Measures & { score: number } };
}
