import { NodeCharges } from '../../../solution/node-charges.js';
import type { Bundle } from './bundle.js';
import { Balances } from './balances.js';
import type { ReducedCosts } from './reduced-costs.js';
import { Legs } from './legs.js';
import { MarginalCosts } from './marginal-costs.js';
import { StockPoints } from './stock-points.js';
import { LegIndex } from './leg-index.js';
import { waysOf } from './ways.js';

/** The legs that arrive at each point, or leave it: all, and those with cargo. */
export interface Side {
  all: LegIndex;
  loaded: LegIndex;
}

/** What a change of load costs on a leg, and what the leg then takes. It is filled in place, to spare the collector. */
export class LegChange {
  leg = 0;
  sign = 0;
  price = NaN;
  holds = NaN;
  vehicles = NaN;
}

/**
 * A plan as loads on legs, in which a move is priced in about a microsecond. Unlike a `Solution` it follows no shipment
 * from end to end, and it lets limits be broken at a price.
 */
export class FlowSolution {
  readonly balances: Balances;
  readonly points: StockPoints;
  readonly margins: MarginalCosts;
  readonly legs: Legs;
  readonly loaded: number[] = [];
  readonly arrivals: Side;
  readonly departures: Side;
  /** By leg: its position in `loaded`. */
  private readonly positions: Int32Array;
  /** Only kept where nodes charge for being active or for cross-docking. */
  private readonly charges?: NodeCharges;

  constructor(readonly costs: ReducedCosts) {
    const { network } = costs;
    this.balances = new Balances();
    this.points = new StockPoints(costs, this.balances);
    const legs = (this.legs = new Legs(waysOf(costs, this.points), costs, this.balances));
    this.margins = new MarginalCosts(this.balances, this.points.all, network.periods, network.unitCount);
    const side = (points: Int32Array, periods: Int32Array) => {
      const index = () => new LegIndex(points, periods, this.points.all.length, network.periods);
      const all = index();
      for (const leg of points.keys()) all.add(leg);
      return { all, loaded: index() };
    };
    this.arrivals = side(legs.to, legs.arrive);
    this.departures = side(legs.from, legs.depart);
    this.positions = new Int32Array(legs.ways.length);
    if (NodeCharges.apply(network)) this.charges = new NodeCharges(network, undefined, network.step);
  }

  /** Prices putting a bundle on a leg (`sign` 1), or taking it off (-1); false if that cannot be. */
  quote(leg: number, { kinds, counts, size, units }: Bundle, sign: number, quote: LegChange): boolean {
    const { legs } = this;
    const { load, unitCount } = legs;
    let holdFill = legs.holdFill[leg];
    let price = 0;
    for (let entry = 0; entry < size; entry++) {
      const cell = leg * unitCount + kinds[entry];
      const count = sign * counts[entry];
      if (load[cell] + count < 0) return false;
      price += count * legs.unitPrice[cell];
      holdFill += count * legs.holdShare[cell];
    }
    if (price === Infinity) return false;
    const holds = legs.units[leg] + sign * units > 0 ? Math.ceil(holdFill > 1 ? holdFill - 1e-7 : 1) : 0;
    let vehicles = holds;
    if (legs.holdsPerVehicle[leg] > 1) {
      let fill = legs.vehicleFill[leg] - 1e-7;
      for (let entry = 0; entry < size; entry++)
        fill += sign * counts[entry] * legs.vehicleShare[leg * unitCount + kinds[entry]];
      vehicles = Math.ceil(Math.max(holds / legs.holdsPerVehicle[leg], fill));
    }
    if (vehicles > legs.mostVehicles[leg]) return false;
    if (legs.changePrice[leg] > 0) {
      let differences = legs.differences[leg];
      for (let entry = 0; entry < size; entry++)
        differences += this.strays(leg * unitCount + kinds[entry], sign * counts[entry]);
      price += legs.changePrice[leg] * (Math.min(1, differences) - Math.min(1, legs.differences[leg]));
    }
    quote.leg = leg;
    quote.sign = sign;
    quote.price = price;
    quote.holds = holds;
    quote.vehicles = vehicles;
    if (holds !== legs.holds[leg] || vehicles !== legs.vehicles[leg]) this.priceSize(quote);
    return true;
  }

  /** Adds to a quote what its holds and vehicles cost beyond the leg's present ones. */
  priceSize(quote: LegChange): void {
    const { balances, charges, legs } = this;
    const { leg, holds, vehicles } = quote;
    const moreHolds = holds - legs.holds[leg];
    const more = vehicles - legs.vehicles[leg];
    quote.price += legs.holdPrice[leg] * moreHolds + legs.vehiclePrice[leg] * more;
    for (let use = legs.usesFrom[leg]; use < legs.usesFrom[leg + 1]; use++) {
      const taken = legs.usePerHold[use] ? moreHolds : more;
      if (taken !== 0) quote.price += balances.priceOf(legs.useFirst[use], legs.useEnd[use], -taken);
    }
    if (more === 0 || (vehicles > 0 && vehicles !== more)) return;
    const arc = charges && legs.ways[leg].arc;
    const atNodes = arc
      ? this.costs.weights.cost * (more < 0 ? charges.costOfCounted(arc) : charges.costOfNew(arc))
      : 0;
    quote.price += (more > 0 ? 1 : -1) * (legs.dispatchPrice[leg] + atNodes);
  }

  resize({ leg, holds, vehicles }: LegChange): void {
    const { balances, legs, charges } = this;
    const more = vehicles - legs.vehicles[leg];
    for (let use = legs.usesFrom[leg]; use < legs.usesFrom[leg + 1]; use++) {
      const taken = legs.usePerHold[use] ? holds - legs.holds[leg] : more;
      if (taken !== 0) balances.add(legs.useFirst[use], legs.useEnd[use], -taken);
    }
    legs.holds[leg] = holds;
    legs.vehicles[leg] = vehicles;
    if (more === 0) return;
    const arc = charges && (vehicles === 0 || vehicles === more) && legs.ways[leg].arc;
    if (arc) charges.count(arc, more > 0 ? 1 : -1);
  }

  /** Gives a loaded leg the holds and vehicles that its load takes. */
  fitVehicles(leg: number): void {
    const { legs } = this;
    const footprint = legs.ways[leg].arc?.rig.footprint(legs.loadOf(leg), legs.units[leg]) ?? { holds: 1, vehicles: 1 };
    this.resize(Object.assign(new LegChange(), footprint, { leg }));
  }

  /** Changes a leg's load. Its holds and vehicles are left to `resize`. */
  carry(leg: number, unit: number, count: number): void {
    const { legs } = this;
    const cell = leg * legs.unitCount + unit;
    if (!legs.units[leg]) this.list(leg);
    legs.differences[leg] += this.strays(cell, count);
    legs.load[cell] += count;
    legs.units[leg] += count;
    legs.holdFill[leg] += count * legs.holdShare[cell];
    legs.vehicleFill[leg] += count * legs.vehicleShare[cell];
    this.margins.receive(legs.from[leg], unit, legs.depart[leg], -count);
    this.margins.receive(legs.to[leg], unit, legs.arrive[leg], count);
    if (!legs.units[leg]) this.strike(leg);
  }

  /** 1 if a change makes a count differ from the previous plan's, -1 if it brings it back. */
  private strays(cell: number, count: number): number {
    const off = this.legs.load[cell] - this.legs.previous[cell];
    return off === 0 ? 1 : off + count === 0 ? -1 : 0;
  }

  private list(leg: number): void {
    this.positions[leg] = this.loaded.push(leg) - 1;
    this.arrivals.loaded.add(leg);
    this.departures.loaded.add(leg);
  }

  private strike(leg: number): void {
    const last = this.loaded[this.loaded.length - 1];
    this.loaded[(this.positions[last] = this.positions[leg])] = last;
    this.loaded.pop();
    this.arrivals.loaded.remove(leg);
    this.departures.loaded.remove(leg);
    this.legs.holdFill[leg] = this.legs.vehicleFill[leg] = 0;
  }
}
