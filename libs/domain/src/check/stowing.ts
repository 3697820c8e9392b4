import { type Cargo, exceeds, slotsOf, total, weightOf } from './audit.js';

/** A hold is a container, or the whole of a vehicle that is loaded loose. */
export interface Space {
  vehicles: number;
  vehicleKg: number;
  holds: number;
  holdsPerVehicle: number;
  holdKg: number;
  holdSlots: number;
}

const MOST_STEPS = 2_000_000;

/** Whether a load packs, for plans that bring no manifests as proof. It tries the ways to fill each hold in turn. */
export function stows(cargo: Cargo, space: Space): 'yes' | 'no' | 'undecided' {
  const holdKg = Math.min(space.holdKg, space.vehicleKg);
  const bulk = ([unit]: Cargo[number]) => Math.max(unit.kg / holdKg, unit.slots / space.holdSlots);
  const left = cargo.map(([unit, count]): Cargo[number] => [unit, count]).sort((a, b) => bulk(b) - bulk(a));
  const fitting = (size: number, room: number) => (size ? Math.floor((room + 1e-9) / size + 1e-9) : Infinity);
  const deadEnds = new Set<string>();
  let steps = 0;

  // `place` counts the holds already on the current vehicle, and `kg` is what that vehicle may still take.
  function openHold(holds: number, vehicles: number, place: number, kg: number): boolean {
    if (total(left, ([, count]) => count) === 0) return true;
    if (place === space.holdsPerVehicle) return openHold(holds, vehicles - 1, 0, space.vehicleKg);
    if (holds === 0 || vehicles === 0 || !mayFit(holds, vehicles > 1 ? kg + (vehicles - 1) * space.vehicleKg : kg))
      return false;
    const state = [holds, vehicles, place, kg, ...left.map(([, count]) => count)].join();
    if (deadEnds.has(state)) return false;
    const next = (usedKg: number) => openHold(holds - 1, vehicles, place + 1, kg - usedKg);
    if (fill(0, space.holdSlots, Math.min(holdKg, kg), 0, next)) return true;
    if (place > 0 && openHold(holds, vehicles - 1, 0, space.vehicleKg)) return true;
    deadEnds.add(state);
    return false;
  }

  function mayFit(holds: number, kg: number): boolean {
    if (exceeds(slotsOf(left), holds * space.holdSlots) || exceeds(weightOf(left), Math.min(kg, holds * holdKg)))
      return false;
    return left.every(
      ([unit, count]) => count <= holds * Math.min(fitting(unit.kg, holdKg), fitting(unit.slots, space.holdSlots)),
    );
  }

  function fill(line: number, slots: number, kg: number, usedKg: number, next: (usedKg: number) => boolean): boolean {
    if (++steps > MOST_STEPS) throw new RangeError('too many ways to pack');
    if (line === left.length) return next(usedKg);
    const [unit, count] = left[line];
    const most = Math.min(count, fitting(unit.slots, slots), fitting(unit.kg, kg));
    // With nothing to follow, leaving room only helps where the holds of a vehicle compete for its weight.
    const sharesWeight = space.holdsPerVehicle > 1 && space.vehicleKg < Infinity;
    const least = line === left.length - 1 && !sharesWeight ? most : 0;
    for (let taken = most; taken >= least; taken--) {
      left[line][1] = count - taken;
      if (fill(line + 1, slots - taken * unit.slots, kg - taken * unit.kg, usedKg + taken * unit.kg, next)) return true;
    }
    left[line][1] = count;
    return false;
  }

  if (dealsEvenly(left, space)) return 'yes';
  try {
    return openHold(space.holds, space.vehicles, 0, space.vehicleKg) ? 'yes' : 'no';
  } catch (error) {
    // The steps or the call stack ran out.
    if (error instanceof RangeError) return 'undecided';
    throw error;
  }
}

/** Deals the units round the holds like cards, which settles most large loads without a search. */
function dealsEvenly(cargo: Cargo, space: Space): boolean {
  if (space.holds > MOST_STEPS) return false;
  const holds = Array.from({ length: space.holds }, () => ({ slots: 0, kg: 0 }));
  let dealt = 0;
  for (const [unit, count] of cargo) {
    for (let turn = 0; turn < space.holds; turn++) {
      const share = Math.ceil((count - turn) / space.holds);
      const hold = holds[(dealt + turn) % space.holds];
      hold.slots += share * unit.slots;
      hold.kg += share * unit.kg;
    }
    dealt += count;
  }
  const vehicles = new Float64Array(space.vehicles);
  holds.forEach(({ kg }, index) => (vehicles[index % space.vehicles] += kg));
  const overfilled = holds.some(({ slots, kg }) => exceeds(slots, space.holdSlots) || exceeds(kg, space.holdKg));
  return !overfilled && !vehicles.some((kg) => exceeds(kg, space.vehicleKg));
}
