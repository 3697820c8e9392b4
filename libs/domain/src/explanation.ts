import type { Measures } from './objective.js';

/** Something that stands between a demand and its cargo, and that could be lifted. */
export type Obstacle =
  | { kind: 'route-closed'; links: string[] }
  | { kind: 'fleet-busy'; fleet: string }
  | { kind: 'no-stock'; node: string; unit: string }
  | { kind: 'stock-late'; node: string; unit: string }
  | { kind: 'link-full'; link: string }
  | { kind: 'weight-limit'; link: string; vehicleType: string; grossKg: number }
  | { kind: 'timetable'; link: string }
  | { kind: 'operating-hours'; vehicleType: string }
  | { kind: 'node-shut'; node: string }
  | { kind: 'trip-limit'; fleet: string; limit: 'maxTripHours' | 'maxStops' }
  | { kind: 'no-way-home'; fleet: string; node: string }
  | { kind: 'gate-full'; node: string }
  | { kind: 'store-full'; node: string }
  | { kind: 'rejected'; dispatch: string }
  /** Any other of the planner's rules, by its name. */
  | { kind: 'limit'; rule: string; fleet?: string };

/** Why cargo can never come. */
export type NoRouteCause =
  'no-link' | 'no-fleet' | 'other-mode' | 'mode-spelling' | 'too-heavy' | 'too-big' | 'not-accepted' | 'too-long';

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
