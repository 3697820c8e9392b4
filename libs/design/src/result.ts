import type { Design } from '#domain';
import type { Assessment, PayoffTable } from '#optimize';

/** Each has its formula in docs/design-rules.md. */
export type RuleName =
  | 'flowBalance'
  | 'demand'
  | 'origin'
  | 'modes'
  | 'whole'
  | 'supply'
  | 'maxDetour'
  | 'minFlow'
  | 'maxFlow'
  | 'vehicleCapacity'
  | 'minVehicles'
  | 'maxVehicles'
  | 'minFill'
  | 'balancedWith'
  | 'capacity'
  | 'openCost'
  | 'limit'
  | 'goal';

/** A rule as it applies to one demand, node, link or measure, whose id is `id`. */
export interface Requirement {
  rule: RuleName;
  id: string;
  stage?: string;
  message: string;
}

export interface Route {
  demand: string;
  stage?: string;
  /** The origin, or the node of the supply. */
  from: string;
  links: string[];
  quantity: number;
}

/** Pieces that go round in a circle, beside the routes. */
export interface Loop {
  item: string;
  stage?: string;
  links: string[];
  quantity: number;
}

export interface Indicators {
  /** `share` is of size × km where every used link has `km`, else of size. */
  modeShares: { mode: string; size: number; sizeKm: number; share: number }[];
  /** Over all stages. */
  lanes: { link: string; size: number; vehicles?: number; fill?: number }[];
  detours: { demand: string; stage?: string; km: number; shortestKm: number; detour: number; maxDetour?: number }[];
  /** `peak` is what the capacity counts in the busiest stage, and `use` its share of the limit. */
  terminals: {
    node: string;
    open?: boolean;
    in: number;
    out: number;
    transferred: number;
    peak?: number;
    limit?: number;
    use?: number;
  }[];
}

/** A design that has passed the checker, with the checker's figures. */
export interface CheckedDesign extends Design {
  measures: Record<string, number>;
  indicators: Indicators;
  routes: Route[];
  loops: Loop[];
}

export interface SolvedStudy extends Assessment, CheckedDesign {
  payoff?: PayoffTable;
  notes: string[];
}

export interface Unsolved {
  /** `unknown` where time ran out before anything was found. */
  status: 'infeasible' | 'unbounded' | 'unknown';
  message: string;
  /** Where infeasible: no design keeps all of these. */
  conflict?: Requirement[];
  /** Where unbounded: the links of a loop that gains without end. */
  loop?: string[];
}

export interface Front {
  between: [string, string];
  points: (CheckedDesign & Pick<Assessment, 'status'>)[];
}

export type StudyResult = SolvedStudy | Unsolved;

export type StudyOutcome = (Unsolved | (SolvedStudy & { front?: Front })) & { seconds: number };

export interface Sweep {
  varied: string[];
  runs: (StudyResult & { values: string[]; seconds: number })[];
}

export const isSweep = (findings: StudyOutcome | Sweep): findings is Sweep => 'runs' in findings;

export const isUnsolved = (result: object): result is Unsolved => 'message' in result;
