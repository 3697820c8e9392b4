import { type Measure, MEASURES, type Measures } from '#domain';
import {
  type Budget,
  copyOf,
  type Highs,
  type LinearModel,
  minimiseInTurn,
  mpsOf,
  plainMinimiser,
  type Reached,
  Sum,
  type Variable,
} from '#optimize';
import type { Board } from '../board/board.js';
import { type Flows, flowsOf, shipmentsOf } from '../board/flows.js';
import type { Arc, Share, Shipment } from '../network/types.js';
import { weigh, type Weights } from '../ranking.js';
import { Formulation, type Scope } from './formulation.js';
import { variableNames } from './names.js';
import { cargoBalance } from './rules/cargo-balance.js';
import { activity, crossDocking, holding } from './rules/hub-costs.js';
import { storage, throughput } from './rules/hub-limits.js';
import { loading } from './rules/loading.js';
import { linkLimits, roundTrips } from './rules/round-trips.js';
import { service } from './rules/service.js';
import { tariffs } from './rules/tariffs.js';
import { declareVariables } from './variables.js';

// The balance comes first, because it declares the stock that the hubs' rules use.
const RULES = [
  cargoBalance,
  loading,
  roundTrips,
  linkLimits,
  storage,
  throughput,
  tariffs,
  holding,
  activity,
  crossDocking,
  service,
];

const PRECISION = { earlierGap: 1e-9, continuousSlack: 1e-3 };

export interface ExactOptions {
  budget: Budget;
  /** The gap at which the last stage counts as solved; the others are solved in full. */
  relativeGap: number;
  highsOptions?: Record<string, number | boolean | string>;
  /** Shipments that complete the board to a valid plan, and that plan's measures. */
  start: { shipments: Shipment[]; measures: Measures };
  onSolution?: (shipments: Shipment[], bounds: readonly number[]) => void;
}

/** The MILP of what is best added to a board within a scope. */
export class ExactModel {
  readonly model: LinearModel;
  readonly measures: Record<Measure, Sum>;
  private readonly formulation: Formulation;
  private readonly lotLeft: Float64Array;
  /** By leg: what the board had on it when the model was made. */
  private readonly baseLoads: number[][];

  constructor(
    private readonly board: Board,
    scope: Scope,
  ) {
    this.formulation = new Formulation(board, scope);
    this.lotLeft = board.lotLeft.slice();
    declareVariables(this.formulation);
    for (const rule of RULES) rule(this.formulation);
    ({ model: this.model, measures: this.measures } = this.formulation);
    this.baseLoads = this.formulation.legs.map(({ arc }) => [...board.loads[arc.index]]);
  }

  /** Returns the best shipments found, if any, and a lower bound for each stage of the objective. */
  solve(highs: Highs, options: ExactOptions): { shipments?: Shipment[]; bounds: number[] } {
    const { budget, relativeGap, highsOptions, start, onSolution } = options;
    const { stages } = this.board.ranking;
    const hint = {
      values: this.valuesOf(start.shipments),
      reaches: stages.map((stage) => weigh(stage, start.measures)),
    };
    let latest: Float64Array | undefined;
    const onProgress = ({ values, bounds }: Reached) => {
      if (values !== latest) onSolution?.(this.shipmentsIn((latest = values)), bounds);
    };
    const found = minimiseInTurn(
      { model: this.model, steps: stages.map((stage) => this.weighted(stage)), least: 0 },
      { minimise: plainMinimiser(highs, highsOptions), budget, precision: { ...PRECISION, lastGap: relativeGap } },
      { hint, onProgress },
    );
    return { shipments: 'values' in found ? this.shipmentsIn(found.values) : undefined, bounds: found.bounds ?? [] };
  }

  /** Every variable's value for some shipments; undefined if the model cannot hold them. */
  solutionOf(highs: Highs, shipments: readonly Shipment[], budget: Budget): Float64Array | undefined {
    const [model, decided] = [copyOf(this.model), this.valuesOf(shipments)];
    if (!decided.size) return undefined;
    for (const [variable, value] of decided) model.lower[variable] = model.upper[variable] = value;
    const steps = [this.weighted({ cost: 1, lateness: 1, unmet: 0, co2Kg: 0 })];
    const found = minimiseInTurn({ model, steps }, { minimise: plainMinimiser(highs), budget });
    return 'values' in found ? found.values : undefined;
  }

  /** The model with every other arc closed. Its solutions are the model's too. */
  keptTo(arcs: ReadonlySet<Arc>): LinearModel {
    const model = copyOf(this.model);
    for (const { arc, holds, vehicles } of this.formulation.legs)
      if (!arcs.has(arc)) model.upper[holds] = model.upper[vehicles] = 0;
    return model;
  }

  /** The model as an MPS file, with one weighted sum to minimise and limits on any measures. */
  toMps(highs: Highs, weights: Weights, limits: Partial<Measures>): Uint8Array {
    const { model, measures } = this;
    for (const [measure, most] of Object.entries(limits)) model.atMost(measures[measure as Measure], most);
    return mpsOf(highs, model, this.weighted(weights), variableNames(this.formulation));
  }

  private weighted(weights: Weights): Sum {
    return MEASURES.reduce((sum, measure) => sum.addSum(this.measures[measure], weights[measure]), new Sum());
  }

  private valuesOf(shipments: readonly Shipment[]): Map<Variable, number> {
    const { loads, opened } = flowsOf(this.board.network, shipments);
    const values = new Map<Variable, number>();
    for (const [position, { arc, load, holds, vehicles, runs }] of this.formulation.legs.entries()) {
      const added = loads.get(arc);
      const total = this.baseLoads[position].map((units, unit) => units + (added?.[unit] ?? 0));
      const footprint = arc.rig.footprint(
        total,
        total.reduce((sum, units) => sum + units),
      );
      for (const [unit, units] of load) values.set(units, added?.[unit] ?? 0);
      values.set(holds, footprint.holds).set(vehicles, footprint.vehicles);
      if (runs !== undefined) values.set(runs, Math.sign(footprint.vehicles));
    }
    for (const [slot, byUnit] of this.formulation.openings) {
      for (const [unit, units] of byUnit) values.set(units, opened.get(slot)?.[unit] ?? 0);
    }
    const { upper } = this.formulation.model;
    return [...values].every(([variable, value]) => value <= upper[variable]) ? values : new Map<Variable, number>();
  }

  sharesIn(values: Float64Array): Share[] {
    return this.formulation.servings
      .map(({ claim, period, items }) => ({ claim, period, quantity: Number(values[items].toFixed(9)) }))
      .filter(({ quantity }) => quantity > 0);
  }

  shipmentsIn(values: Float64Array): Shipment[] {
    const { network, legs, openings } = this.formulation;
    const counts = (byUnit: Map<number, Variable>) => {
      const units = new Array<number>(network.unitCount).fill(0);
      for (const [unit, variable] of byUnit) units[unit] = Math.round(values[variable]);
      return units;
    };
    const flows: Flows = {
      loads: new Map(),
      opened: new Map([...openings].map(([slot, byUnit]) => [slot, counts(byUnit)])),
    };
    legs.forEach(({ arc, load, patterns }, position) => {
      const added = counts(load);
      if (!added.some((units) => units)) return;
      flows.loads.set(arc, added);
      const total = added.map((units, unit) => units + this.baseLoads[position][unit]);
      if (patterns.length)
        arc.rig.learn(
          total,
          patterns.map(([pattern, times]) => [pattern, Math.round(values[times])]),
        );
    });
    return shipmentsOf(network, flows, this.lotLeft);
  }
}
