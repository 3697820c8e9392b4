import { entryOf, range } from '#collections';
import { endCell, firstCell } from '../time-space.js';
import { type Balances, PLENTY } from './balances.js';
import type { ReducedCosts } from './reduced-costs.js';
import type { StockPoint } from './stock-points.js';
import type { Way } from './ways.js';

// What the use of a resource is worth, as a share of a usual load's whole journey.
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
  /** Its uses of resources are those from `usesFrom[leg]` up to the next leg's. Each takes a run of balances. */
  readonly usesFrom: Int32Array;
  readonly useFirst: number[] = [];
  readonly useEnd: number[] = [];
  readonly usePerHold: boolean[] = [];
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
    costs: ReducedCosts,
    balances: Balances,
  ) {
    const unitCount = (this.unitCount = costs.network.unitCount);

    const amounts = (each = 1) => new Float64Array(ways.length * each);
    this.from = Int32Array.from(ways, ({ origin }) => origin.index);
    this.to = Int32Array.from(ways, ({ destination }) => destination.index);
    this.depart = Int32Array.from(ways, ({ depart }) => depart);
    this.arrive = Int32Array.from(ways, ({ arrive }) => arrive);
    this.differences = new Int32Array(ways.length);
    this.usesFrom = new Int32Array(ways.length + 1);
    [this.holdPrice, this.vehiclePrice, this.dispatchPrice, this.changePrice] = range(4).map(() => amounts());
    [this.units, this.holdFill, this.vehicleFill, this.holds, this.vehicles] = range(5).map(() => amounts());
    [this.unitPrice, this.holdShare, this.vehicleShare, this.previous, this.load] = range(5).map(() =>
      amounts(unitCount),
    );
    [this.holdsPerVehicle, this.mostVehicles] = range(2).map(() => amounts().fill(1));
    ways.forEach((way, leg) => this.price(way, leg, costs));
    this.limit(costs, balances);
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
    { network, weights, booked, previous: earlier }: ReducedCosts,
  ): void {
    const stay = ({ kind, node }: StockPoint, period: number) =>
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
    const previous = earlier.loads.get(arc) ?? [];
    this.previous.set(previous, first);
    this.differences[leg] = previous.filter(Boolean).length;
    this.changePrice[leg] = network.changePriceOn(arc);
    this.holdPrice[leg] = weights.cost * tariff.perHold;
    this.vehiclePrice[leg] = weights.cost * tariff.perVehicle + weights.co2Kg * tariff.co2PerVehicle;
    this.dispatchPrice[leg] = weights.cost * tariff.perDispatch;
  }

  private limit({ network, cellPrices, loadWorth }: ReducedCosts, balances: Balances): void {
    const { capacity, periods } = network;
    const grain = { step: 1, worth: VEHICLE_WORTH * loadWorth };
    const firsts = new Map<number, number>();
    const addResource = (from: number) =>
      range(periods).map((period) =>
        balances.addLimit(Math.min(PLENTY, capacity[from + period]), cellPrices[from + period], grain),
      )[0];
    this.ways.forEach(({ arc }, leg) => {
      for (const use of arc?.uses ?? []) {
        if (!arc) continue;
        const from = use.limit - periods;
        const shift = entryOf(firsts, from, () => addResource(from)) - from;
        this.useFirst.push(shift + firstCell(use, arc));
        this.useEnd.push(shift + endCell(use, arc));
        this.usePerHold.push(use.perHold);
      }
      this.usesFrom[leg + 1] = this.useFirst.length;
    });
  }
}
