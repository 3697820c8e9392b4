import { entryOf, range } from '../../collections.js';
import type { Gauges } from './gauges.js';
import type { Guide } from './guide.js';
import type { Place } from './places.js';
import type { Way } from './ways.js';

// What the use of a vehicle or a gate is worth, as a share of a usual load's whole journey.
const VEHICLE_WORTH = 0.7;

/**
 * The ways with their prices and loads, each known by its number. They are kept in flat arrays, because objects with
 * fractions in them lie scattered over memory, and the annealing reads millions a second.
 */
export class Legs {
  readonly unitCount: number;
  readonly from: Int32Array;
  readonly to: Int32Array;
  readonly depart: Int32Array;
  readonly arrive: Int32Array;
  /** The gauges of its fleet while it is out, of its link and of its gate; -1 for none. */
  readonly firstOut: Int32Array;
  readonly endOut: Int32Array;
  readonly linkGauge: Int32Array;
  readonly gateGauge: Int32Array;
  readonly holdsPerVehicle: Float64Array;
  readonly mostVehicles: Float64Array;
  readonly holdPrice: Float64Array;
  readonly vehiclePrice: Float64Array;
  readonly dispatchPrice: Float64Array;
  readonly changePrice: Float64Array;
  /** By leg × units + unit. A unit that the leg cannot carry has no finite price. */
  readonly unitPrice: Float64Array;
  readonly holdShare: Float64Array;
  readonly vehicleShare: Float64Array;
  readonly previous: Float64Array;
  readonly load: Float64Array;
  readonly units: Float64Array;
  /** The sums of the load's shares, and the whole holds and vehicles that it takes. */
  readonly holdFill: Float64Array;
  readonly vehicleFill: Float64Array;
  readonly holds: Float64Array;
  readonly vehicles: Float64Array;
  /** In how many kinds of unit the load differs from the previous plan's. */
  readonly differences: Int32Array;

  constructor(
    readonly ways: Way[],
    guide: Guide,
    gauges: Gauges,
  ) {
    const unitCount = (this.unitCount = guide.network.unitCount);
    const wholes = () => new Int32Array(ways.length);
    const amounts = (each = 1) => new Float64Array(ways.length * each);
    this.from = Int32Array.from(ways, ({ origin }) => origin.index);
    this.to = Int32Array.from(ways, ({ destination }) => destination.index);
    this.depart = Int32Array.from(ways, ({ depart }) => depart);
    this.arrive = Int32Array.from(ways, ({ arrive }) => arrive);
    [this.firstOut, this.endOut, this.differences] = range(3).map(wholes);
    [this.linkGauge, this.gateGauge] = range(2).map(() => wholes().fill(-1));
    [this.holdPrice, this.vehiclePrice, this.dispatchPrice, this.changePrice] = range(4).map(() => amounts());
    [this.units, this.holdFill, this.vehicleFill, this.holds, this.vehicles] = range(5).map(() => amounts());
    [this.unitPrice, this.holdShare, this.vehicleShare, this.previous, this.load] = range(5).map(() =>
      amounts(unitCount),
    );
    [this.holdsPerVehicle, this.mostVehicles] = range(2).map(() => amounts().fill(1));
    ways.forEach((way, leg) => this.price(way, leg, guide));
    this.limit(guide, gauges);
  }

  loadOf(leg: number): number[] {
    const counts: number[] = [];
    for (let unit = 0; unit < this.unitCount; unit++) counts.push(this.load[leg * this.unitCount + unit]);
    return counts;
  }

  /** Cargo that comes to a store pays for staying to the end, and gets the rest back when it leaves. */
  private price(
    { origin, destination, depart, arrive, arc }: Way,
    leg: number,
    { network, weights, booked, upheaval }: Guide,
  ): void {
    const stay = ({ kind, node }: Place, period: number) =>
      kind === 'store' ? network.sites[node].holdingCost * (network.periods - period) : 0;
    const holding = stay(destination, arrive) - stay(origin, depart);
    const first = leg * this.unitCount;
    for (let unit = 0; unit < this.unitCount; unit++) {
      const freight = arc?.tariff.perUnit[unit] ?? 0;
      this.unitPrice[first + unit] = arc?.rig.carries(unit) === false ? Infinity : weights.cost * (holding + freight);
    }
    if (!arc) return;
    const { rig, tariff } = arc;
    this.holdShare.set(rig.holdShare, first);
    this.vehicleShare.set(rig.vehicleShare, first);
    this.holdsPerVehicle[leg] = rig.stowage.holdsPerVehicle;
    this.mostVehicles[leg] = booked[arc.index] > 0 ? booked[arc.index] : arc.mostVehicles;
    const previous = upheaval.before[arc.index] ?? [];
    this.previous.set(previous, first);
    this.differences[leg] = previous.filter(Boolean).length;
    this.changePrice[leg] = upheaval.priceOn(arc);
    this.holdPrice[leg] = weights.cost * tariff.perHold;
    this.vehiclePrice[leg] = weights.cost * tariff.perVehicle + weights.co2Kg * tariff.co2PerVehicle;
    this.dispatchPrice[leg] = weights.cost * tariff.perDispatch;
  }

  private limit({ network, tolls, fleetPrices, linkPrices, loadWorth }: Guide, gauges: Gauges): void {
    const add = (level: number, price: number) =>
      level < Infinity ? gauges.addLimit(Math.max(0, level), price, { step: 1, worth: VEHICLE_WORTH * loadWorth }) : -1;
    const addFleet = (fleet: number) =>
      Array.from(network.fleets[fleet].free, (free, period) =>
        add(free, fleetPrices[fleet * network.periods + period]),
      )[0];
    const [fleets, links, gates] = range(3).map(() => new Map<number, number>());
    this.ways.forEach(({ arc }, leg) => {
      if (!arc) return;
      const { fleet, linkLimit, head } = arc;
      this.firstOut[leg] = entryOf(fleets, fleet, () => addFleet(fleet)) + arc.depart;
      this.endOut[leg] = this.firstOut[leg] + arc.back - arc.depart;
      if (linkLimit >= 0)
        this.linkGauge[leg] = entryOf(links, linkLimit, () =>
          add(network.linkLimits[linkLimit], linkPrices[linkLimit]),
        );
      if (arc.rig.boxed)
        this.gateGauge[leg] = entryOf(gates, head, () => add(network.gateRoom[head], tolls.gate[head]));
    });
  }
}
