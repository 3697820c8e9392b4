import { type Measure, MEASURES, type Measures } from '#domain';
import { type Highs, minimiseInOrder, type MinimiseOptions, mpsOf, Sum, type Variable } from '#optimize';
import type { Board } from '../board/board.js';
import { type Flows, flowsOf, shipmentsOf } from '../board/flows.js';
import type { Shipment } from '../network/types.js';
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

export interface ExactOptions extends Pick<MinimiseOptions, 'budget' | 'relativeGap' | 'highsOptions'> {
  /** Shipments that complete the board to a valid plan, and that plan's measures. */
  start: { shipments: Shipment[]; measures: Measures };
  onSolution?: (shipments: Shipment[], bounds: readonly number[]) => void;
}

/** The MILP of what is best added to a board within a scope. */
export class ExactModel {
  private readonly formulation: Formulation;
  private readonly lotLeft: Float64Array;

  constructor(
    private readonly board: Board,
    scope: Scope,
  ) {
    this.formulation = new Formulation(board, scope);
    this.lotLeft = board.lotLeft.slice();
    declareVariables(this.formulation);
    for (const rule of RULES) rule(this.formulation);
  }

  /** Returns the best shipments found, if any, and a lower bound for each stage of the objective. */
  solve(highs: Highs, { start, onSolution, ...options }: ExactOptions): { shipments?: Shipment[]; bounds: number[] } {
    const { model } = this.formulation;
    const goals = this.board.ranking.stages.map((weights) => ({
      sum: this.weighted(weights),
      floor: 0,
      atStart: weigh(weights, start.measures),
    }));
    const baseLoads = this.formulation.legs.map(({ arc }) => [...this.board.loads[arc.index]]);
    const { values, bounds } = minimiseInOrder(highs, model, goals, {
      ...options,
      start: this.valuesOf(flowsOf(this.board.network, start.shipments)),
      onSolution: onSolution && ((found, proven) => onSolution(this.shipmentsIn(found, baseLoads), proven)),
    });
    return { shipments: values && this.shipmentsIn(values, baseLoads), bounds };
  }

  /** The model as an MPS file, with one weighted sum to minimise and limits on any measures. */
  toMps(highs: Highs, weights: Weights, limits: Partial<Measures>): Uint8Array {
    const { model, measures } = this.formulation;
    for (const [measure, most] of Object.entries(limits)) model.atMost(measures[measure as Measure], most);
    return mpsOf(highs, model, this.weighted(weights), variableNames(this.formulation));
  }

  private weighted(weights: Weights): Sum {
    const { measures } = this.formulation;
    return MEASURES.reduce((sum, measure) => sum.addSum(measures[measure], weights[measure]), new Sum());
  }

  private valuesOf({ loads, opened }: Flows): Map<Variable, number> {
    const { board } = this;
    const values = new Map<Variable, number>();
    for (const { arc, load, holds, vehicles, runs } of this.formulation.legs) {
      const added = loads.get(arc);
      const total = board.loads[arc.index].map((units, unit) => units + (added?.[unit] ?? 0));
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

  private shipmentsIn(values: Float64Array, baseLoads: number[][]): Shipment[] {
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
      const total = added.map((units, unit) => units + baseLoads[position][unit]);
      if (patterns.length)
        arc.rig.learn(
          total,
          patterns.map(([pattern, times]) => [pattern, Math.round(values[times])]),
        );
    });
    return shipmentsOf(network, flows, this.lotLeft);
  }
}
