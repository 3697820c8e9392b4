import type { Measure } from '#domain';
import { LinearModel, Sum, type Variable } from '#optimize';
import type { Pattern } from '../../loading/patterns.js';
import type { Network } from '../../network/network.js';
import type { Claim, Departure, Lane } from '../../network/types.js';
import type { Vehicle } from '../../network/vehicles.js';

/** The plans that a model chooses among. */
export interface Scope {
  /** In order of time. */
  departures: readonly Departure[];
  /** By claim: the last period in which it may be served, in which case it must be served in full. */
  deadlines?: readonly number[];
  /** By departure: the vehicles that it has at most. */
  mostVehicles?: readonly number[];
  /** By departure on a routed lane: the vehicles that can make it. */
  drivers?: readonly (readonly Vehicle[] | undefined)[];
  /** Makes the model a relaxation, whose optimum bounds every plan's. */
  untimed?: Untimed;
}

/** From some period on, a relaxation only counts how often each lane is driven, and what it carries in all. */
interface Untimed {
  from: number;
  /** Each lane that is open then or later, once for each fleet that can drive it. */
  lanes: readonly { lane: Lane; fleet: number }[];
  /** By claim: no plan serves it before this period. */
  soonest: readonly number[];
}

/** The variables of one departure. */
export interface Leg extends Departure {
  arrive: number;
  fleet: number;
  /** On a routed lane each vehicle has variables of its own. */
  vehicle?: Vehicle;
  load: Map<number, Variable>;
  holds: Variable;
  vehicles: Variable;
  /** Those of the vehicles that are not empty. */
  loaded: Variable;
  /** Whether the dispatch is made at all; only there once a rule has asked for it. */
  runs?: Variable;
  patterns: [pattern: Pattern, times: Variable][];
}

/** Units that routed vehicles put down at a node, or below zero take up. */
export interface Handling {
  node: number;
  period: number;
  unit: number;
  units: Sum;
}

/** A routed vehicle that is at a node, or on its way there, as the untimed part begins. */
export interface Entry {
  vehicle: Vehicle;
  node: number;
  present: Sum;
  aboard: Map<number, Sum>;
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
  /** Each stands for all the departures of a lane in the untimed part; `runs` counts its dispatches. */
  readonly untimedLegs: Leg[] = [];
  /** The first period of the untimed part, which stands for all of them; the end of the horizon if there is none. */
  readonly end: number;
  readonly handlings: Handling[] = [];
  readonly entries: Entry[] = [];
  /** By unit: no plan gains by moving more. */
  readonly mostOf: number[] = [];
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
    this.end = scope.untimed?.from ?? network.periods;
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
