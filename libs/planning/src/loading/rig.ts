import type { Container, LoadUnit, VehicleType } from '#domain';
import { type Counts, dot, fitting, holdsIn, isEmpty, type Packing, type Stowage, vehiclesIn } from './hold.js';
import { Packer } from './packer.js';
import { fullPatterns, type Pattern } from './patterns.js';

export interface Footprint {
  holds: number;
  vehicles: number;
}

/** A load with its totals. */
export interface Cargo {
  load: Counts;
  units: number;
  kg: number;
  m3: number;
  slots: number;
}

/** A unit that may be bound to one mode. */
export type BoundUnit = LoadUnit & { mode?: string };

const MOST_REMEMBERED = 200_000;

/** A vehicle type with one of its containers, or loaded loose: what it can carry, and how. */
export class Rig {
  readonly stowage: Stowage;
  readonly boxed: boolean;
  readonly noCargo: Cargo;
  /** How many units of any mix fill a hold; 0 where that depends on the mix. */
  readonly unitsPerHold: number;
  readonly patterns: Pattern[] | undefined;
  /** The part of a hold, and of a vehicle, that a unit takes. No load's shares add up to more than it needs. */
  readonly holdShare: number[];
  readonly vehicleShare: number[];
  /** Their means over the units that it carries. */
  readonly usualHoldShare: number;
  readonly usualVehicleShare: number;
  private readonly packer: Packer;
  private readonly footprints = new Map<string, Footprint>();
  private readonly learnt = new Map<string, Packing>();
  /** Whether some packing that it has learnt beats the packer's. */
  private knowsBetter = false;

  constructor(
    readonly vehicleType: VehicleType,
    readonly container: Container | undefined,
    units: BoundUnit[],
  ) {
    const stowage = (this.stowage = stowageOf(vehicleType, container, units));
    this.boxed = container !== undefined;
    this.noCargo = this.cargoOf(
      units.map(() => 0),
      0,
    );
    this.unitsPerHold = uniformCount(stowage);
    this.patterns = this.unitsPerHold ? undefined : fullPatterns(stowage);
    this.packer = new Packer(stowage, this.patterns);
    this.holdShare = this.unitsPerHold ? units.map(() => 1 / this.unitsPerHold) : holdShares(stowage, this.patterns);
    const byHolds = this.holdShare.map((share) => share / stowage.holdsPerVehicle);
    const byWeight = stowage.kg.map((kg) => kg / stowage.vehicleKg);
    const byVolume = stowage.m3.map((m3) => m3 / stowage.vehicleM3);
    const accepted = stowage.alone.map((count) => (count ? 1 : 0));
    this.vehicleShare = [byHolds, byWeight, byVolume].reduce((a, b) => (dot(accepted, b) > dot(accepted, a) ? b : a));
    this.usualHoldShare = dot(accepted, this.holdShare) / dot(accepted, accepted);
    this.usualVehicleShare = dot(accepted, this.vehicleShare) / dot(accepted, accepted);
  }

  carries(unit: number): boolean {
    return this.stowage.alone[unit] > 0;
  }

  footprint(load: Counts, units: number, totals?: Cargo): Footprint {
    if (this.unitsPerHold || !units) {
      const holds = units ? Math.max(1, Math.ceil(units / this.unitsPerHold)) : 0;
      return { holds, vehicles: Math.ceil(holds / this.stowage.holdsPerVehicle) };
    }
    const { holdsPerVehicle, vehicleBinds } = this.stowage;
    const fill = this.fillOf(totals ?? this.cargoOf(load, units));
    if (fill <= 1) return { holds: 1, vehicles: 1 };
    if (!vehicleBinds) {
      const holds = this.packer.countFirstFit(load);
      if (holds < fill + 1 - 1e-9 || (this.packer.isFirstFitOnly && !this.knowsBetter))
        return { holds, vehicles: Math.ceil(holds / holdsPerVehicle) };
    }
    const key = load.join();
    let known = this.footprints.get(key);
    if (!known) {
      if (this.footprints.size > MOST_REMEMBERED) this.footprints.clear();
      const packing = this.pack(load);
      this.footprints.set(key, (known = { holds: holdsIn(packing), vehicles: vehiclesIn(packing) }));
    }
    return known;
  }

  cargoOf(load: Counts, units: number): Cargo {
    const { kg, m3, slots } = this.stowage;
    return { load, units, kg: dot(load, kg), m3: dot(load, m3), slots: dot(load, slots) };
  }

  /** At most how many more of a unit could join a load within so many holds and vehicles. Quick, and often exact. */
  mostRoom(cargo: Cargo, unit: number, holds: number, vehicles: number): number {
    const { slots, kg, m3, alone, holdSlots, holdKg, holdM3, holdsPerVehicle, vehicleKg, vehicleM3 } = this.stowage;
    holds = Math.min(holds, vehicles * holdsPerVehicle);
    if (holds <= 0 || !alone[unit]) return 0;
    if (this.unitsPerHold) return holds * this.unitsPerHold - cargo.units;
    const bySlots = fitting(slots[unit], holds * holdSlots - cargo.slots);
    const byWeight = fitting(kg[unit], Math.min(holds * holdKg, vehicles * vehicleKg) - cargo.kg);
    const byVolume = fitting(m3[unit], Math.min(holds * holdM3, vehicles * vehicleM3) - cargo.m3);
    return Math.min(holds * alone[unit] - cargo.load[unit], bySlots, byWeight, byVolume);
  }

  /** How many more of a unit, up to `wanted`, really pack with a load. */
  room(load: Counts, units: number, unit: number, limit: Footprint, wanted: number): number {
    let most = Math.min(wanted, this.mostRoom(this.cargoOf(load, units), unit, limit.holds, limit.vehicles));
    if (this.unitsPerHold || most <= 0) return Math.max(0, most);
    let packs = 0;
    for (let tried = most; packs < most; tried = Math.ceil((packs + most) / 2)) {
      const { holds, vehicles } = this.footprint(load.with(unit, load[unit] + tried), units + tried);
      if (holds <= limit.holds && vehicles <= limit.vehicles) packs = tried;
      else most = tried - 1;
    }
    return packs;
  }

  pack(load: Counts): Packing {
    // Decided as in `footprint`, since the packer's sums round differently.
    if (!this.unitsPerHold && !isEmpty(load) && this.fillOf(this.cargoOf(load, 0)) <= 1)
      return [{ count: 1, holds: [[...load]] }];
    return this.learnt.get(load.join()) ?? this.packer.pack(load);
  }

  /** The holds that a load would fill if it could be poured. */
  private fillOf({ kg, m3, slots }: Cargo): number {
    return Math.max(kg / this.stowage.holdKg, m3 / this.stowage.holdM3, slots / this.stowage.holdSlots);
  }

  /** Keeps a packing that the exact model found, if it beats the packer's own. */
  learn(load: Counts, uses: [pattern: Pattern, times: number][]): void {
    const packing = this.packer.packAs(load, uses);
    if (packing) this.recall(load, packing);
  }

  /** Keeps the way an earlier plan packed a load, so that it stays as possible as it was. */
  recall(load: Counts, packing: Packing): void {
    const known = this.pack(load);
    const [holds, vehicles] = [holdsIn(packing) - holdsIn(known), vehiclesIn(packing) - vehiclesIn(known)];
    if (this.unitsPerHold || holds > 0 || vehicles > 0) return;
    this.knowsBetter ||= holds < 0 || vehicles < 0;
    this.learnt.set(load.join(), packing);
    this.footprints.delete(load.join());
  }
}

function stowageOf(vehicleType: VehicleType, container: Container | undefined, units: BoundUnit[]): Stowage {
  const slots = units.map((unit) => (container ? (unit.slots ?? 1) : 0));
  const kg = units.map((unit) => unit.weightKg);
  const m3 = units.map((unit) => unit.volumeM3 ?? 0);
  const { maxKg = Infinity, maxM3 = Infinity } = vehicleType;
  const holdSlots = container?.slots ?? Infinity;
  const holdKg = Math.min(container?.maxKg ?? Infinity, maxKg);
  const holdM3 = Math.min(container?.maxM3 ?? Infinity, maxM3);
  const holdsPerVehicle = (container && vehicleType.carries?.[container.id]) ?? 1;
  const alone = units.map(({ id, mode = vehicleType.mode }, unit) =>
    container?.accepts?.includes(id) === false || mode !== vehicleType.mode
      ? 0
      : Math.min(fitting(slots[unit], holdSlots), fitting(kg[unit], holdKg), fitting(m3[unit], holdM3)),
  );
  const ifBinding = (sizes: number[], ofHold: number, ofVehicle: number) => {
    const bySlots = sizes.map((each, unit) => (alone[unit] && each ? (each / slots[unit]) * holdSlots : 0));
    return holdsPerVehicle * Math.min(ofHold, Math.max(0, ...bySlots)) > ofVehicle ? ofVehicle : Infinity;
  };
  const [vehicleKg, vehicleM3] = [ifBinding(kg, holdKg, maxKg), ifBinding(m3, holdM3, maxM3)];
  const vehicleBinds = Math.min(vehicleKg, vehicleM3) < Infinity;
  return { slots, kg, m3, alone, holdSlots, holdKg, holdM3, holdsPerVehicle, vehicleKg, vehicleM3, vehicleBinds };
}

function uniformCount({ slots, kg, m3, alone, holdSlots, holdKg, holdM3, vehicleBinds }: Stowage): number {
  const accepted = [...alone.keys()].filter((unit) => alone[unit]);
  const count = alone[accepted[0]] ?? 0;
  if (vehicleBinds || accepted.some((unit) => alone[unit] !== count)) return 0;
  const limitedBy = (sizes: number[], room: number) => accepted.every((unit) => fitting(sizes[unit], room) === count);
  return limitedBy(slots, holdSlots) || limitedBy(kg, holdKg) || limitedBy(m3, holdM3) ? count : 0;
}

/** Of the linear measures of fullness that no hold can exceed, the one that comes closest to calling full holds full. */
function holdShares(stowage: Stowage, patterns: Pattern[] | undefined): number[] {
  const { slots, kg, m3, alone, holdSlots, holdKg, holdM3 } = stowage;
  const bySlots = slots.map((size) => size / holdSlots);
  const byWeight = kg.map((weight) => weight / holdKg);
  const byVolume = m3.map((volume) => volume / holdM3);
  const byCount = alone.map((count) => (count ? 1 / count : 0));
  const sized = [...alone.keys()].filter((unit) => byCount[unit]);
  const fullest = (shares: number[]) => {
    const fractional = Math.min(
      ...[bySlots, byWeight, byVolume].map((sizes) =>
        Math.max(...sized.map((unit) => shares[unit] / sizes[unit] || 0)),
      ),
    );
    const single = patterns?.filter(({ holds }) => holds.length === 1);
    return single ? Math.max(...single.map(({ load }) => dot(load, shares))) : fractional;
  };
  const candidates = [byCount, bySlots, byWeight, byVolume].filter((shares) => sized.some((unit) => shares[unit]));
  const scaled = candidates.map((shares) => shares.map((share) => share / fullest(shares)));
  const tightness = (shares: number[]) => sized.reduce((sum, unit) => sum + shares[unit] * alone[unit], 0);
  return scaled.sort((a, b) => tightness(b) - tightness(a))[0] ?? byCount;
}
