import type { Fleet } from './scenario.js';

// A count can stand for "no limit", so names are only made as they are asked for.
const LONGEST_ROSTER = 100_000;

/** The fleet's own names, then made-up ones such as `trucks-3`, without end. */
export function* vehicleNames({ id, vehicles = [] }: Fleet): Generator<string, never> {
  yield* vehicles;
  const taken = new Set(vehicles);
  for (let number = vehicles.length + 1; ; number++) {
    if (!taken.has(`${id}-${number}`)) yield `${id}-${number}`;
  }
}

export function rosterOf(fleet: Fleet, size: number): string[] {
  const names = vehicleNames(fleet);
  return Array.from({ length: Math.min(size, LONGEST_ROSTER) }, () => names.next().value);
}
