import { range, sumOf } from '#collections';
import type { Arc, ArcFlows, PathFlow, TimeSpaceNetwork } from '../time-space.js';
import type { Weights } from '../../../objective/ranking.js';
import type { Relaxation } from '../relaxation/relaxation.js';
import type { Duals } from '../relaxation/arc-costs.js';
import type { Grain } from './balances.js';
import { promisingArcs } from './promising-arcs.js';

/** What the annealing learns from the relaxation: the arcs worth trying, what things are worth, and the scale of it all. */
export class ReducedCosts {
  readonly network: TimeSpaceNetwork;
  readonly weights: Weights;
  readonly storage: Float64Array;
  readonly previous: ArcFlows;
  readonly duals: Duals;
  /** By cell of a resource: the relaxation's price. */
  readonly cellPrices: Float64Array;
  readonly arcs: Arc[];
  /** By arc: the vehicles that were booked for it, where that has been decided. */
  readonly booked: Float64Array;
  /** A usual load: its units, what it costs to bring it to a need with the duals, and without them. */
  readonly unitsPerLoad: number;
  readonly loadWorth: number;
  readonly loadCost: number;
  /** By unit. */
  readonly perLoad: number[];
  readonly grains: Grain[];
  readonly dearest: number[];
  /** By two units: how many of the second hold the items of the first; 0 where none do. */
  readonly equivalents: number[][];
  /** By node: the most units that the relaxation holds there. */
  readonly mostHeld: Float64Array;
  /** By unit, then by slot: the least that it costs to bring a unit there, and the most that it would fetch. */
  readonly bringing: Float64Array[];
  readonly fetching: Float64Array[];

  constructor(relaxation: Relaxation) {
    const { network, costs, rows, previous } = relaxation;
    relaxation.reprice();
    this.network = network;
    this.weights = costs.weights;
    this.booked = costs.booked;
    this.previous = network.onGrid(network.ranking.changes.previous);
    this.storage = network.storageRoom;
    this.duals = structuredClone(costs.duals);
    this.cellPrices = rows.prices(0, rows.storage);
    this.bringing = range(network.unitCount).map((unit) => relaxation.paths.costsOf(unit));
    this.fetching = range(network.unitCount).map((unit) => relaxation.pricing.worthsOf(unit));
    this.dearest = this.bringing.map((costs) =>
      costs.reduce((most, cost) => (cost < Infinity ? Math.max(most, cost) : most), 0),
    );

    const flows = relaxation.shipments().filter(({ route }) => route.arcs.length);
    const scale = usualLoad(relaxation, flows, this.bringing);
    ({
      perLoad: this.perLoad,
      unitsPerLoad: this.unitsPerLoad,
      loadWorth: this.loadWorth,
      loadCost: this.loadCost,
    } = scale);
    this.grains = scale.perLoad.map((units) => {
      const step = Math.max(1, Math.floor(units / GRAINS_PER_LOAD));
      return { step, worth: (this.loadWorth * step) / units };
    });
    this.equivalents = network.catalog.units.map(({ contents }) =>
      network.catalog.units.map((other) => {
        const needed = Object.entries(contents).map(([item, count]) =>
          Object.hasOwn(other.contents, item) ? count / other.contents[item] : Infinity,
        );
        return needed.includes(Infinity) ? 0 : Math.max(...needed);
      }),
    );
    this.mostHeld = mostHeld(network, flows);

    const used = new Set([...flows.flatMap(({ route }) => route.arcs), ...previous.loads.keys()]);
    this.arcs = promisingArcs(relaxation, this, used);
  }

  /** By period: what a unit at a node is worth. Where none can be brought, what it would fetch stands in. */
  worthsAt(node: number, unit: number): number[] {
    const { periods } = this.network;
    const worths = new Array<number>(periods);
    for (let period = periods - 1, slot = node * periods + period; period >= 0; period--, slot--) {
      const cost = this.bringing[unit][slot];
      worths[period] = Math.max(
        0,
        cost < Infinity ? cost : Math.max(this.fetching[unit][slot], worths[period + 1] ?? 0),
      );
    }
    return worths;
  }
}

// Where a vehicle takes thousands of small units, moving one at a time would lead nowhere.
const GRAINS_PER_LOAD = 8;

function usualLoad({ network, costs, rows, pricePerLoad }: Relaxation, flows: PathFlow[], bringing: Float64Array[]) {
  const legs = flows.flatMap(({ route, quantity }) =>
    route.arcs.map((arc) => ({ arc, unit: route.lot.unit, quantity })),
  );
  const perLoad = range(network.unitCount).map((unit) => {
    const own = legs.filter((leg) => leg.unit === unit);
    const holds = sumOf(own, ({ arc, quantity }) => quantity * arc.rig.holdShare[unit]);
    const units = sumOf(own, ({ quantity }) => quantity);
    // Vehicles far larger than any flow say nothing of the usual load.
    const perDispatch = units / new Set(own.map(({ arc }) => arc)).size;
    return own.length
      ? Math.ceil(Math.min(units / holds, GRAINS_PER_LOAD * perDispatch) - 1e-6) || 1
      : Math.ceil(rows.unitsPerLoad);
  });
  const loads = sumOf(flows, ({ route, quantity }) => quantity / perLoad[route.lot.unit]) || 1;
  const worth = sumOf(flows, ({ route: { lot, node, at }, quantity }) => {
    const cost = bringing[lot.unit][node * network.periods + at];
    return cost < Infinity ? quantity * Math.max(0, cost) : 0;
  });
  const cost = sumOf(legs, ({ arc, unit, quantity }) => quantity * costs.withoutDuals(arc, unit));
  const loadWorth = Math.max(worth, cost) / loads || pricePerLoad;
  const unitsPerLoad = sumOf(flows, ({ quantity }) => quantity) / loads || 1;
  return { perLoad, unitsPerLoad, loadWorth, loadCost: cost / loads || loadWorth };
}

function mostHeld({ periods, slotCount, sites, lots }: TimeSpaceNetwork, flows: PathFlow[]): Float64Array {
  const held = new Float64Array(slotCount);
  for (const { route, quantity } of flows) {
    route.arcs.forEach(({ to, arrive }, leg) => {
      const leaves = route.arcs[leg + 1]?.depart ?? route.at;
      for (let period = arrive; period < leaves; period++) held[to * periods + period] += quantity;
    });
  }
  const most = Float64Array.from(sites, (_, node) => Math.max(...held.subarray(node * periods, (node + 1) * periods)));
  for (const { landed, node, quantity } of lots) if (landed) most[node] += quantity;
  return most;
}
