import { entryOf, groupBy } from '#collections';
import type { Dispatch, Pin } from '#domain';
import type { Counts } from '../../loading/hold.js';
import type { Catalog } from '../catalog.js';
import { arrivalOf, type Departure } from '../types.js';
import type { Vehicle } from '../vehicles.js';
import type { Placed } from './placing.js';

/** One vehicle's part in a pinned dispatch of a routed fleet. */
export interface PinnedLeg extends Departure {
  pin: Pin;
  vehicle: Vehicle;
  load: Counts;
  /** What each of its containers holds. */
  holds: Counts[];
}

/** Cargo that a pinned dispatch must have when it leaves. */
export interface Requirement {
  pin: string;
  node: number;
  period: number;
  load: Counts;
  leg?: PinnedLeg;
}

/** Gives the pins of routed fleets their vehicles: those that they had, or else ones that are free for them. */
export class PinnedVehicles {
  readonly legs: PinnedLeg[] = [];
  private readonly byFleet;
  private readonly earlier;
  private readonly legsOf = new Map<Vehicle, PinnedLeg[]>();

  constructor(
    private readonly catalog: Catalog,
    vehicles: readonly Vehicle[],
  ) {
    this.byFleet = groupBy(vehicles, ({ fleet }) => catalog.scenario.fleets[fleet].id);
    this.earlier = new Map(catalog.problem.previous.dispatches.map((dispatch) => [dispatch.id, dispatch]));
  }

  /** Returns why a pin cannot have its vehicles, if it cannot. */
  assign({ pin, departure, load, packing }: Placed): string | undefined {
    const loads = packing.flatMap(({ count, holds }) => new Array<Counts[]>(count).fill(holds));
    const before = this.earlier.get(pin.dispatch);
    const own = before?.fleet === pin.fleet ? namesOn(before) : [];
    const rank = (vehicle: Vehicle) =>
      own.includes(vehicle.name) ? own.indexOf(vehicle.name) : own.length + this.detourOf(vehicle, departure);
    const free = (this.byFleet.get(pin.fleet) ?? [])
      .filter((vehicle) => this.isFree(vehicle, departure))
      .map((vehicle) => ({ vehicle, rank: rank(vehicle) }))
      .sort((a, b) => a.rank - b.rank);
    if (!loads.length) loads.push([]);
    if (free.length < loads.length)
      return `fleet ${pin.fleet} has ${free.length ? 'too few vehicles' : 'no vehicle'} free for it`;
    loads.forEach((holds, turn) => {
      const { vehicle } = free[turn];
      const sum = load.map((_, unit) => holds.reduce((count, hold) => count + hold[unit], 0));
      const leg = { ...departure, pin, vehicle, load: sum, holds };
      this.legs.push(leg);
      entryOf(this.legsOf, vehicle, () => []).push(leg);
    });
  }

  private isFree(vehicle: Vehicle, departure: Departure): boolean {
    const { position, available } = vehicle;
    const clashes = (leg: PinnedLeg) => leg.depart < arrivalOf(departure) && departure.depart < arrivalOf(leg);
    // One that is under way finishes its trip, whether or not it may set out again.
    const mayLeave = !available || available.at(departure.depart) > 0 || !!position?.trip;
    return mayLeave && (position?.arrive ?? 0) <= departure.depart && !this.legsOf.get(vehicle)?.some(clashes);
  }

  /** 0 for a vehicle that its pins or its past leave away from its base at the right place, and more the less it suits. */
  private detourOf(vehicle: Vehicle, { lane, depart }: Departure): number {
    const earlier = (this.legsOf.get(vehicle) ?? []).filter((leg) => leg.depart < depart);
    const last = earlier.sort((a, b) => a.depart - b.depart).at(-1);
    const node = last?.lane.to ?? vehicle.position?.node ?? vehicle.base;
    if (node === lane.from && node !== vehicle.base) return 0;
    const { id } = this.catalog.scenario.fleets[vehicle.fleet];
    const isBusy = [...this.earlier.values()].some(
      (other) =>
        other.fleet === id &&
        namesOn(other).includes(vehicle.name) &&
        Math.abs(this.catalog.periodOf(other.depart) - depart) < 2 * lane.travel,
    );
    return 1 + 2 * Number(node !== lane.from) + Number(isBusy);
  }
}

const namesOn = ({ manifests = [] }: Dispatch) => manifests.map(({ vehicle }) => vehicle);
