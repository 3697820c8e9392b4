import { entryOf, groupBy, sumOf } from '#collections';
import { MEASURES, type Measures } from '#domain';
import { type Budget, copyOf, type Highs, type LinearModel, minimiseInTurn, plainMinimiser, Sum } from '#optimize';
import type { Counts } from '../../loading/hold.js';
import type { Lane } from '../../network/types.js';
import { NO_MEASURES, weigh } from '../../objective/ranking.js';
import { shipmentsOf } from '../../solution/flows.js';
import type { Leg as PlannedLeg, RoutedPlan } from '../../solution/routed-plan.js';
import { ExactModel } from './exact-model.js';
import type { Leg } from './formulation.js';

/** The MILP of a scope with routed vehicles. */
export class TourModel extends ExactModel {
  /** Whether its solutions are plans, as it has no untimed part. */
  get isTimed(): boolean {
    return !this.formulation.scope.untimed;
  }

  /** The model among the plans that are no worse than one in the stages before another. */
  noWorseThan(measures: Measures, stage: number): LinearModel {
    const model = copyOf(this.model);
    for (const weights of this.ranking.stages.slice(0, stage))
      model.atMost(this.weighted(weights), weigh(weights, measures) * (1 + 1e-9) + 1e-6);
    return model;
  }

  lanesIn(values: Float64Array): Set<Lane> {
    const { legs, untimedLegs } = this.formulation;
    return new Set([...legs, ...untimedLegs].filter(({ vehicles }) => values[vehicles] > 0.5).map(({ lane }) => lane));
  }

  /** The plan of a solution that has no untimed part. Undefined if its loads do not really pack. */
  planIn(values: Float64Array): RoutedPlan | undefined {
    const { network, formulation } = this;
    const loads = new Map<Leg, Counts>();
    for (const leg of formulation.legs.filter(({ vehicles }) => values[vehicles] > 0.5)) {
      const load = this.loadOf(leg, values);
      const { holds, vehicles } = leg.lane.rig.footprint(load, sumOf(load, Number));
      if (holds > values[leg.holds] || vehicles > values[leg.vehicles]) return undefined;
      loads.set(leg, load);
    }
    const flows = { loads: new Map<number, Counts>(), opened: this.openedIn(values) };
    for (const [leg, load] of loads) {
      const total = entryOf(flows.loads, network.keyOf(leg), () => load.map(() => 0));
      load.forEach((units, unit) => (total[unit] += units));
    }
    const shipments = shipmentsOf(network, flows).map((shipment) => ({
      ...shipment,
      legs: shipment.legs.filter(({ lane }) => !lane.routed),
    }));
    const measures = { ...NO_MEASURES, changes: 0 };
    for (const name of MEASURES) measures[name] = Math.max(0, Number(this.measures[name].valueAt(values).toFixed(7)));
    return { legs: plannedLegs(loads), shipments, measures };
  }

  /** The best solution on the legs of one, without the needless legs and loads that HiGHS leaves where they are free. */
  tidied(highs: Highs, start: Float64Array, budget: Budget): Float64Array {
    const model = copyOf(this.model);
    const waste = this.weighted({ cost: 1, lateness: 1, unmet: 1, co2Kg: 1 });
    for (const { vehicles, load } of this.formulation.legs) {
      model.upper[vehicles] = Math.round(start[vehicles]);
      waste.add(vehicles).addSum(Sum.of(load.values(), 1e-3));
    }
    const steps = this.ranking.stages.map((stage) => this.weighted(stage));
    const programme = { model, steps, least: 0, tieBreaks: [waste] };
    const found = minimiseInTurn(programme, { minimise: plainMinimiser(highs), budget }, { start });
    return 'values' in found ? found.values : start;
  }
}

/** A trip ends at the base; a free vehicle's also where it is empty again. */
function plannedLegs(loads: Map<Leg, Counts>): PlannedLeg[] {
  return [...groupBy(loads, ([{ vehicle }]) => vehicle)].flatMap(([vehicle, own]) => {
    if (!vehicle) return [];
    let trip = {};
    return own.map(([{ lane, depart }, load], turn) => {
      const leg = { vehicle, lane, depart, load, trip };
      const next = own.at(turn + 1)?.[1];
      const isEmptied = load.some(Boolean) && !load.some((units, unit) => units && next?.[unit]);
      if (lane.to === vehicle.base || (!vehicle.returns && isEmptied)) trip = {};
      return leg;
    });
  });
}
