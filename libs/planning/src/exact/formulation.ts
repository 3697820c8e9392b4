import type { Measure } from '#domain';
import { LinearModel, Sum, type Variable } from '#optimize';
import type { Board } from '../board/board.js';
import type { Pattern } from '../loading/patterns.js';
import type { Network } from '../network/network.js';
import type { Arc, Claim } from '../network/types.js';

/** The part of a plan that a model may add to: all of it on the exact path, a neighbourhood in the search. */
export interface Scope {
  /** In order of time. */
  arcs: readonly Arc[];
  /** Where units may be delivered. */
  nodes: readonly number[];
}

export function wholeOf({ needs, arcs }: Network): Scope {
  return { arcs, nodes: [...new Set(needs.map(({ node }) => node))] };
}

/** The variables of one arc. `load` is on top of what the board has there; the others are totals. */
export interface Leg {
  arc: Arc;
  load: Map<number, Variable>;
  holds: Variable;
  vehicles: Variable;
  /** Whether the dispatch is made at all; only there once a rule has asked for it. */
  runs?: Variable;
  patterns: [pattern: Pattern, times: Variable][];
}

/** A model of what could be added to a board. Each rule adds its rows, and its part of the measures. */
export class Formulation {
  readonly network: Network;
  readonly model = new LinearModel();
  /** The measures of the whole plan, the board's part included. */
  readonly measures: Record<Measure, Sum>;
  readonly legs: Leg[] = [];
  /** By slot, then by unit: the units opened. */
  readonly openings = new Map<number, Map<number, Variable>>();
  /** The items that each claim can be served in each period. */
  readonly servings: { claim: Claim; period: number; items: Variable }[] = [];
  /** By slot: the units held into the next period, with the landed cargo that the board leaves idle. */
  readonly stock = new Map<number, Sum>();
  /** By slot: that idle cargo. */
  readonly idle = new Map<number, number>();
  /** No plan gains by moving more units than this, in all. */
  mostUnits = Infinity;

  constructor(
    readonly board: Board,
    readonly scope: Scope,
  ) {
    this.network = board.network;
    const { cost, lateness, unmet, co2Kg } = board.measures;
    this.measures = { cost: new Sum(cost), lateness: new Sum(lateness), unmet: new Sum(unmet), co2Kg: new Sum(co2Kg) };
  }

  /** The 0-1 variable of a dispatch that the board does not have yet. */
  runs(leg: Leg): Variable {
    if (leg.runs !== undefined) return leg.runs;
    const { model } = this;
    const runs = (leg.runs = model.upper[leg.vehicles] === 1 ? leg.vehicles : model.integer(1));
    for (const bounded of new Set([leg.holds, leg.vehicles, ...leg.load.values()])) {
      if (bounded !== runs) model.atMost(new Sum().add(bounded).add(runs, -model.upper[bounded]), 0);
    }
    return runs;
  }
}
