import type { Measure } from '#domain';
import { LinearModel, Sum, type Variable } from '#optimize';
import type { Pattern } from '../../loading/patterns.js';
import type { Network } from '../../network/network.js';
import type { Claim, Departure } from '../../network/types.js';

/** The plans that a model chooses among. */
export interface Scope {
  /** In order of time. */
  departures: readonly Departure[];
  /** By claim: the last period in which it may be served, in which case it must be served in full. */
  deadlines?: readonly number[];
  /** By departure: the vehicles that it has at most. */
  mostVehicles?: readonly number[];
}

/** The variables of one departure. */
export interface Leg extends Departure {
  arrive: number;
  load: Map<number, Variable>;
  holds: Variable;
  vehicles: Variable;
  /** Whether the dispatch is made at all; only there once a rule has asked for it. */
  runs?: Variable;
  patterns: [pattern: Pattern, times: Variable][];
}

/** What a node holds from one period up to the next in which anything can happen there. */
export interface Holding {
  node: number;
  from: number;
  until: number;
  units: Sum;
  /** How many would be there if the plan did nothing. */
  landed: number;
}

/** A model in the making. Each rule adds its rows, and its part of the measures. */
export class Formulation {
  readonly model = new LinearModel();
  readonly measures: Record<Measure, Sum>;
  readonly legs: Leg[] = [];
  /** By slot, then by unit: the units opened. */
  readonly openings = new Map<number, Map<number, Variable>>();
  /** The items that can be opened for each claim in each period. */
  readonly servings: { claim: Claim; period: number; items: Variable }[] = [];
  /** For the nodes that limit their stock or charge for it, in order of time. */
  readonly holdings: Holding[] = [];
  /** No plan gains by moving more units than this, in all. */
  mostUnits = Infinity;

  constructor(
    readonly network: Network,
    readonly scope: Scope,
  ) {
    const { lateness, unmet } = network.shortage;
    this.measures = { cost: new Sum(), lateness: new Sum(lateness), unmet: new Sum(unmet), co2Kg: new Sum() };
  }

  /** The 0-1 variable of a dispatch. */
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
