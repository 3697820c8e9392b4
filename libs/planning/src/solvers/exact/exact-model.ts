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
import type { Counts } from '../../loading/hold.js';
import type { Network } from '../../network/network.js';
import type { Flows, Share, Shipment } from '../../network/types.js';
import { marginKept } from '../../objective/margin.js';
import { type Ranking, type Weights, weigh } from '../../objective/ranking.js';
import { flowsOf, shipmentsOf } from '../../solution/flows.js';
import { Formulation, type Leg, type Scope } from './formulation.js';
import { variableNames } from './names.js';
import { budget } from './rules/budget.js';
import { cargoBalance } from './rules/cargo-balance.js';
import { dailyHours } from './rules/daily-hours.js';
import { loading } from './rules/loading.js';
import { activity, crossDocking, holding } from './rules/node-costs.js';
import { resources } from './rules/resources.js';
import { service } from './rules/service.js';
import { storage } from './rules/storage.js';
import { tariffs } from './rules/tariffs.js';
import { tours } from './rules/tours.js';
import { untimedTours } from './rules/untimed-tours.js';
import { declareVariables } from './variables.js';

// The tours declare what the balance takes in, and the balance declares the stock that the nodes' rules use.
const RULES = [
  tours,
  untimedTours,
  cargoBalance,
  loading,
  resources,
  dailyHours,
  storage,
  tariffs,
  holding,
  activity,
  crossDocking,
  service,
  budget,
];
const PRECISION = { earlierGap: 1e-9, continuousSlack: 1e-3 };

export interface ExactOptions {
  budget: Budget;
  /** The gap at which the last stage counts as solved; the others are solved in full. */
  relativeGap: number;
  highsOptions?: Record<string, number | boolean | string>;
  /** A valid plan within the scope, with its measures. */
  start: { shipments: readonly Shipment[]; measures: Measures };
  onSolution?: (shipments: Shipment[], bounds: readonly number[]) => void;
}

/** The MILP of the best plan within a scope. */
export class ExactModel {
  readonly model: LinearModel;
  readonly measures: Record<Measure, Sum>;
  protected readonly formulation: Formulation;
  protected readonly network: Network;

  constructor(
    protected readonly ranking: Ranking,
    scope: Scope,
  ) {
    this.network = ranking.network;
    this.formulation = new Formulation(this.network, scope);
    declareVariables(this.formulation);
    for (const rule of RULES) rule(this.formulation);
    ({ model: this.model, measures: this.measures } = this.formulation);
  }

  /** Returns the best shipments found, if any, and a lower bound for each stage of the objective. */
  solve(highs: Highs, options: ExactOptions): { shipments?: Shipment[]; bounds: number[] } {
    const { budget, relativeGap, highsOptions, start, onSolution } = options;
    const { stages } = this.ranking;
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

  /** The plan with the most margin for its price, among those that serve no worse than one. It proves nothing. */
  widenMargin(highs: Highs, { shipments, measures }: ExactOptions['start'], budget: Budget): Shipment[] | undefined {
    const { stages, margin } = this.ranking;
    const model = copyOf(this.model);
    for (const name of ['lateness', 'unmet'] as const)
      model.atMost(this.measures[name], measures[name] * (1 + 1e-10) + 1e-7);
    const lost = new Sum(margin.most);
    for (const { claim, period, items } of this.formulation.servings)
      lost.add(items, -marginKept(claim, period) * this.network.periodHours);
    const steps = stages.map((stage) => this.weighted(stage));
    if (margin.stage < stages.length - 1) steps.splice(margin.stage + 1, 0, lost);
    else steps[margin.stage].addSum(lost, margin.price);
    const start = this.solutionOf(highs, shipments, budget);
    const found = minimiseInTurn(
      { model, steps, least: 0 },
      { minimise: plainMinimiser(highs), budget },
      {
        start:
          start &&
          this.measures.lateness.valueAt(start) <= measures.lateness + 1e-7 &&
          this.measures.unmet.valueAt(start) <= measures.unmet + 1e-7
            ? start
            : undefined,
      },
    );
    return 'values' in found ? this.shipmentsIn(found.values) : undefined;
  }

  /** The best loads, in fractions of units, where every departure has all the vehicles that it may. */
  loadsForAllVehicles(highs: Highs, budget: Budget): Shipment[] | undefined {
    const model = copyOf(this.model);
    model.whole.fill(0);
    for (const { vehicles } of this.formulation.legs) {
      model.lower[vehicles] = model.upper[vehicles];
    }
    const steps = this.ranking.stages.map((stage) => this.weighted(stage));
    const found = minimiseInTurn({ model, steps }, { minimise: plainMinimiser(highs), budget });
    return 'values' in found ? this.shipmentsIn(found.values, (units) => Number(units.toFixed(6))) : undefined;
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

  /** The model with every other departure closed. Its solutions are the model's too. */
  keptTo(keys: ReadonlySet<number>): LinearModel {
    const model = copyOf(this.model);
    for (const leg of this.formulation.legs)
      if (!keys.has(this.network.keyOf(leg))) model.upper[leg.holds] = model.upper[leg.vehicles] = 0;
    return model;
  }

  /** The model as an MPS file, with one weighted sum to minimise and limits on any measures. */
  toMps(highs: Highs, weights: Weights, limits: Partial<Measures>): Uint8Array {
    const { model, measures } = this;
    for (const [measure, most] of Object.entries(limits)) model.atMost(measures[measure as Measure], most);
    return mpsOf(highs, model, this.weighted(weights), variableNames(this.formulation));
  }

  weighted(weights: Weights): Sum {
    return MEASURES.reduce((sum, measure) => sum.addSum(this.measures[measure], weights[measure]), new Sum());
  }

  private valuesOf(shipments: readonly Shipment[]): Map<Variable, number> {
    const { loads, opened } = flowsOf(this.network, shipments);
    const values = new Map<Variable, number>();
    for (const leg of this.formulation.legs) {
      const { lane, load, holds, vehicles, runs } = leg;
      const counts = loads.get(this.network.keyOf(leg)) ?? lane.rig.noCargo.load;
      loads.delete(this.network.keyOf(leg));
      const footprint = lane.rig.footprint(
        counts,
        counts.reduce((sum, units) => sum + units),
      );
      for (const [unit, units] of load) values.set(units, counts[unit]);
      values.set(holds, footprint.holds).set(vehicles, footprint.vehicles);
      if (runs !== undefined) values.set(runs, Math.sign(footprint.vehicles));
    }
    for (const [slot, byUnit] of this.formulation.openings) {
      for (const [unit, units] of byUnit) values.set(units, opened.get(slot)?.[unit] ?? 0);
    }
    const { upper } = this.formulation.model;
    return !loads.size && [...values].every(([variable, value]) => value <= upper[variable])
      ? values
      : new Map<Variable, number>();
  }

  sharesIn(values: Float64Array): Share[] {
    return this.formulation.servings
      .map(({ claim, period, items }) => ({ claim, period, quantity: Number(values[items].toFixed(9)) }))
      .filter(({ quantity }) => quantity > 0);
  }

  shipmentsIn(values: Float64Array, round = Math.round): Shipment[] {
    const { network, legs } = this.formulation;
    const flows: Flows = { loads: new Map(), opened: this.openedIn(values, round) };
    for (const leg of legs) {
      const load = this.loadOf(leg, values, round);
      if (load.some((units) => units)) flows.loads.set(network.keyOf(leg), load);
    }
    return shipmentsOf(network, flows);
  }

  protected openedIn(values: Float64Array, round = Math.round): Flows['opened'] {
    return new Map(
      [...this.formulation.openings].map(([slot, byUnit]) => [slot, this.countsIn(byUnit, values, round)]),
    );
  }

  /** The leg's rig learns how the model has packed it. */
  protected loadOf({ lane, load, patterns }: Leg, values: Float64Array, round = Math.round): Counts {
    const counts = this.countsIn(load, values, round);
    if (patterns.length && round === Math.round && counts.some((units) => units))
      lane.rig.learn(
        counts,
        patterns.map(([pattern, times]) => [pattern, Math.round(values[times])]),
      );
    return counts;
  }

  private countsIn(byUnit: Map<number, Variable>, values: Float64Array, round: (units: number) => number): Counts {
    const counts = new Array<number>(this.network.unitCount).fill(0);
    for (const [unit, variable] of byUnit) counts[unit] = round(values[variable]);
    return counts;
  }
}
