/** How many of each unit, by the unit's number. */
export type Counts = number[];

/** Vehicles that are loaded alike: what each of their holds contains. */
interface LoadedVehicles {
  count: number;
  holds: Counts[];
}
export type Packing = LoadedVehicles[];

/** The limits of one kind of vehicle. A hold is a container, or the whole of a vehicle that is loaded loose. */
export interface Stowage {
  /** By unit. */
  slots: number[];
  kg: number[];
  m3: number[];
  /** How many of a unit fill a hold; 0 where it does not fit or is refused. */
  alone: number[];
  holdSlots: number;
  holdKg: number;
  holdM3: number;
  holdsPerVehicle: number;
  /** Infinite unless full holds can together be too heavy, or too bulky, for the vehicle. */
  vehicleKg: number;
  vehicleM3: number;
  /** Whether either is finite, so that a vehicle's holds cannot be filled each by itself. */
  vehicleBinds: boolean;
}

/** How many things of a size fit into some room, forgiving the rounding of decimal fractions. */
export function fitting(size: number, room: number): number {
  return size > 0 ? Math.max(0, Math.floor(room / size + 1e-10)) : Infinity;
}

export function dot(counts: ArrayLike<number>, sizes: ArrayLike<number>): number {
  let sum = 0;
  for (let unit = 0; unit < counts.length; unit++) sum += counts[unit] * sizes[unit];
  return sum;
}

export function vehiclesIn(packing: Packing): number {
  return packing.reduce((sum, { count }) => sum + count, 0);
}

export function holdsIn(packing: Packing): number {
  return packing.reduce((sum, { count, holds }) => sum + count * holds.length, 0);
}

export function isEmpty(counts: Counts): boolean {
  return counts.every((count) => count === 0);
}
