import { type Cargo, exceeds, slotsOf, total, volumeOf, weightOf } from './audit.js';

/** A hold is a container, or the whole of a vehicle that is loaded loose. */
export interface Space {
  vehicles: number;
  vehicleKg: number;
  vehicleM3: number;
  holds: number;
  holdsPerVehicle: number;
  holdKg: number;
  holdM3: number;
  holdSlots: number;
}

interface Size {
  kg: number;
  m3: number;
}

const MOST_STEPS = 2_000_000;

/** Whether a load packs, for plans that bring no manifests as proof. It tries the ways to fill each hold in turn. */
export function stows(cargo: Cargo, space: Space): 'yes' | 'no' | 'undecided' {
  const holdKg = Math.min(space.holdKg, space.vehicleKg);
  const holdM3 = Math.min(space.holdM3, space.vehicleM3);
  const emptyVehicle = { kg: space.vehicleKg, m3: space.vehicleM3 };
  const bulk = ([unit]: Cargo[number]) => Math.max(unit.kg / holdKg, unit.m3 / holdM3, unit.slots / space.holdSlots);
  const left = cargo.map(([unit, count]): Cargo[number] => [unit, count]).sort((a, b) => bulk(b) - bulk(a));
  const fitting = (size: number, room: number) => (size ? Math.floor((room + 1e-9) / size + 1e-9) : Infinity);
  const deadEnds = new Set<string>();
  let steps = 0;

  // `place` counts the holds already on the current vehicle, and `spare` is what that vehicle may still take.
  function openHold(holds: number, vehicles: number, place: number, spare: Size): boolean {
    if (total(left, ([, count]) => count) === 0) return true;
    if (place === space.holdsPerVehicle) return openHold(holds, vehicles - 1, 0, emptyVehicle);
    const inAll = (by: keyof Size) => spare[by] + (vehicles > 1 ? (vehicles - 1) * emptyVehicle[by] : 0);
    if (holds === 0 || vehicles === 0 || !mayFit(holds, inAll('kg'), inAll('m3'))) return false;
    const state = [holds, vehicles, place, spare.kg, spare.m3, ...left.map(([, count]) => count)].join();
    if (deadEnds.has(state)) return false;
    const next = ({ kg, m3 }: Size) =>
      openHold(holds - 1, vehicles, place + 1, { kg: spare.kg - kg, m3: spare.m3 - m3 });
    const room = { kg: Math.min(holdKg, spare.kg), m3: Math.min(holdM3, spare.m3) };
    if (fill(0, space.holdSlots, room, { kg: 0, m3: 0 }, next)) return true;
    if (place > 0 && openHold(holds, vehicles - 1, 0, emptyVehicle)) return true;
    deadEnds.add(state);
    return false;
  }

  function mayFit(holds: number, kg: number, m3: number): boolean {
    if (exceeds(volumeOf(left), Math.min(m3, holds * holdM3))) return false;
    if (exceeds(slotsOf(left), holds * space.holdSlots) || exceeds(weightOf(left), Math.min(kg, holds * holdKg)))
      return false;
    return left.every(
      ([unit, count]) =>
        count <=
        holds * Math.min(fitting(unit.kg, holdKg), fitting(unit.m3, holdM3), fitting(unit.slots, space.holdSlots)),
    );
  }

  function fill(line: number, slots: number, room: Size, used: Size, next: (used: Size) => boolean): boolean {
    if (++steps > MOST_STEPS) throw new RangeError('too many ways to pack');
    if (line === left.length) return next(used);
    const [unit, count] = left[line];
    const most = Math.min(
      count,
      fitting(unit.slots, slots),
      fitting(unit.kg, room.kg - used.kg),
      fitting(unit.m3, room.m3 - used.m3),
    );
    // With nothing to follow, leaving room only helps where the holds of a vehicle compete for its limits.
    const sharesLimit = space.holdsPerVehicle > 1 && Math.min(space.vehicleKg, space.vehicleM3) < Infinity;
    const least = line === left.length - 1 && !sharesLimit ? most : 0;
    for (let taken = most; taken >= least; taken--) {
      left[line][1] = count - taken;
      const aboard = { kg: used.kg + taken * unit.kg, m3: used.m3 + taken * unit.m3 };
      if (fill(line + 1, slots - taken * unit.slots, room, aboard, next)) return true;
    }
    left[line][1] = count;
    return false;
  }

  if (dealsEvenly(left, space)) return 'yes';
  try {
    return openHold(space.holds, space.vehicles, 0, emptyVehicle) ? 'yes' : 'no';
  } catch (error) {
    // The steps or the call stack ran out.
    if (error instanceof RangeError) return 'undecided';
    throw error;
  }
}

/** Deals the units round the holds like cards, which settles most large loads without a search. */
function dealsEvenly(cargo: Cargo, space: Space): boolean {
  if (space.holds > MOST_STEPS) return false;
  const holds = Array.from({ length: space.holds }, () => ({ slots: 0, kg: 0, m3: 0 }));
  let dealt = 0;
  for (const [unit, count] of cargo) {
    for (let turn = 0; turn < space.holds; turn++) {
      const share = Math.ceil((count - turn) / space.holds);
      const hold = holds[(dealt + turn) % space.holds];
      hold.slots += share * unit.slots;
      hold.kg += share * unit.kg;
      hold.m3 += share * unit.m3;
    }
    dealt += count;
  }
  const overloads = (by: keyof Size, limit: number) => {
    const vehicles = new Float64Array(space.vehicles);
    holds.forEach((hold, index) => (vehicles[index % space.vehicles] += hold[by]));
    return vehicles.some((amount) => exceeds(amount, limit));
  };
  const overfilled = holds.some(
    ({ slots, kg, m3 }) => exceeds(slots, space.holdSlots) || exceeds(kg, space.holdKg) || exceeds(m3, space.holdM3),
  );
  return !overfilled && !overloads('kg', space.vehicleKg) && !overloads('m3', space.vehicleM3);
}
