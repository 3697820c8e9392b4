import { Hubs } from '../../board/hubs.js';
import type { Bundle } from './bundle.js';
import { Gauges } from './gauges.js';
import type { Guide } from './guide.js';
import { Legs } from './legs.js';
import { Margins } from './margins.js';
import { Places } from './places.js';
import { Timetables } from './timetables.js';
import { waysOf } from './ways.js';

/** The legs that arrive at each place, or leave it: all, and those with cargo. */
export interface Side {
  all: Timetables;
  loaded: Timetables;
}

/** What a change of load costs on a leg, and what the leg then takes. It is filled in place, to spare the collector. */
export class Quote {
  leg = 0;
  sign = 0;
  price = NaN;
  holds = NaN;
  vehicles = NaN;
}

/**
 * A plan as loads on legs, in which a move is priced in about a microsecond. Unlike the board it follows no shipment
 * from end to end, and it lets limits be broken at a price.
 */
export class Yard {
  readonly gauges: Gauges;
  readonly places: Places;
  readonly margins: Margins;
  readonly legs: Legs;
  readonly loaded: number[] = [];
  readonly arrivals: Side;
  readonly departures: Side;
  /** By leg: its position in `loaded`. */
  private readonly positions: Int32Array;
  /** Only kept where nodes charge for being active or for cross-docking. */
  private readonly hubs?: Hubs;

  constructor(readonly guide: Guide) {
    const { network } = guide;
    this.gauges = new Gauges();
    this.places = new Places(guide, this.gauges);
    const legs = (this.legs = new Legs(waysOf(guide, this.places), guide, this.gauges));
    this.margins = new Margins(this.gauges, this.places.all, network.periods, network.unitCount);
    const side = (places: Int32Array, periods: Int32Array) => {
      const timetables = () => new Timetables(places, periods, this.places.all.length, network.periods);
      const all = timetables();
      for (const leg of places.keys()) all.add(leg);
      return { all, loaded: timetables() };
    };
    this.arrivals = side(legs.to, legs.arrive);
    this.departures = side(legs.from, legs.depart);
    this.positions = new Int32Array(legs.ways.length);
    if (network.crossDocks.length || network.sites.some(({ activeCost }) => activeCost)) this.hubs = new Hubs(network);
  }

  /** Prices putting a bundle on a leg (`sign` 1), or taking it off (-1); false if that cannot be. */
  quote(leg: number, { kinds, counts, size, units }: Bundle, sign: number, quote: Quote): boolean {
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
  priceSize(quote: Quote): void {
    const { gauges, hubs, legs } = this;
    const { leg, holds, vehicles } = quote;
    const moreHolds = holds - legs.holds[leg];
    const more = vehicles - legs.vehicles[leg];
    quote.price += legs.holdPrice[leg] * moreHolds + legs.vehiclePrice[leg] * more;
    const gate = legs.gateGauge[leg];
    if (gate >= 0) quote.price += gauges.priceOf(gate, gate + 1, -moreHolds);
    if (more === 0) return;
    quote.price += gauges.priceOf(legs.firstOut[leg], legs.endOut[leg], -more);
    const link = legs.linkGauge[leg];
    if (link >= 0) quote.price += gauges.priceOf(link, link + 1, -more);
    if (vehicles > 0 && vehicles !== more) return;
    const arc = hubs && legs.ways[leg].arc;
    const atNodes = arc ? this.guide.weights.cost * hubs.dispatchCost(arc, more < 0) : 0;
    quote.price += (more > 0 ? 1 : -1) * (legs.dispatchPrice[leg] + atNodes);
  }

  resize({ leg, holds, vehicles }: Quote): void {
    const { gauges, legs, hubs } = this;
    const more = vehicles - legs.vehicles[leg];
    if (legs.gateGauge[leg] >= 0) gauges.level[legs.gateGauge[leg]] -= holds - legs.holds[leg];
    legs.holds[leg] = holds;
    if (more === 0) return;
    legs.vehicles[leg] = vehicles;
    gauges.add(legs.firstOut[leg], legs.endOut[leg], -more);
    if (legs.linkGauge[leg] >= 0) gauges.level[legs.linkGauge[leg]] -= more;
    const arc = hubs && (vehicles === 0 || vehicles === more) && legs.ways[leg].arc;
    if (arc) hubs.count(arc, more > 0 ? 1 : -1);
  }

  /** Gives a loaded leg the holds and vehicles that its load takes. */
  fitVehicles(leg: number): void {
    const { legs } = this;
    const footprint = legs.ways[leg].arc?.rig.footprint(legs.loadOf(leg), legs.units[leg]) ?? { holds: 1, vehicles: 1 };
    this.resize(Object.assign(new Quote(), footprint, { leg }));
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
