import { type Counts, dot, fitting, holdsIn, isEmpty, type Packing, type Stowage, vehiclesIn } from './hold.js';
import type { Pattern } from './patterns.js';

/** Packs loads into the holds and vehicles of one stowage, in as few as it can find. */
export class Packer {
  /** With many small units and only their weight to mind, first fit is as good as any other way. */
  readonly isFirstFitOnly: boolean;
  private readonly bulkiestFirst: number[];
  private readonly left: Float64Array;
  private readonly taken: Float64Array;

  constructor(
    private readonly stowage: Stowage,
    private readonly patterns: Pattern[] | undefined,
  ) {
    const { alone, kg, holdSlots } = stowage;
    this.isFirstFitOnly = !patterns && holdSlots === Infinity;
    this.left = new Float64Array(kg.length);
    this.taken = new Float64Array(kg.length);
    this.bulkiestFirst = [...alone.keys()]
      .filter((unit) => alone[unit])
      .sort((a, b) => alone[a] - alone[b] || kg[b] - kg[a]);
  }

  pack(load: Counts): Packing {
    const [leastHolds, leastVehicles] = this.least(load);
    let best = this.packInTurn(load, (left, kg) =>
      this.topUp(
        left.map(() => 0),
        left,
        kg,
      ),
    );
    const isLeast = () => holdsIn(best) <= leastHolds && vehiclesIn(best) <= leastVehicles;
    if (this.isFirstFitOnly) return best;
    if (!isLeast())
      best = smaller(
        best,
        this.packInTurn(load, (left, kg) => this.evenShare(left, kg)),
      );
    if (!isLeast() && this.patterns)
      best = smaller(
        best,
        this.packInTurn(load, (left, kg) => this.fullest(left, kg)),
      );
    return best;
  }

  /** The holds that `pack` fills on its first try, where a vehicle's weight limit does not bind. It builds no packing. */
  countFirstFit(load: Counts): number {
    const { left, taken, bulkiestFirst } = this;
    const { slots, kg, holdSlots, holdKg } = this.stowage;
    for (const unit of bulkiestFirst) left[unit] = load[unit];
    for (let holds = 0; ;) {
      let spareSlots = holdSlots;
      let spareKg = holdKg;
      let alike = Infinity;
      for (const unit of bulkiestFirst) {
        const count = (taken[unit] =
          left[unit] && Math.min(left[unit], fitting(slots[unit], spareSlots), fitting(kg[unit], spareKg)));
        if (!count) continue;
        spareSlots -= count * slots[unit];
        spareKg -= count * kg[unit];
        alike = Math.min(alike, Math.floor(left[unit] / count));
      }
      if (alike === Infinity) return holds;
      for (const unit of bulkiestFirst) left[unit] -= alike * taken[unit];
      holds += alike;
    }
  }

  /** Loads the given patterns, each so many times, as far as the load goes. Undefined if some of it is left. */
  packAs(load: Counts, uses: [pattern: Pattern, times: number][]): Packing | undefined {
    const left = [...load];
    const filled: Counts[][] = [];
    for (const [pattern, times] of uses) {
      for (let time = 0; time < times; time++) {
        const holds = pattern.holds.map((hold) =>
          take(
            left,
            hold.map((count, unit) => (this.stowage.alone[unit] === Infinity ? Infinity : count)),
          ),
        );
        filled.push(holds.filter((hold) => !isEmpty(hold)));
      }
    }
    if (!isEmpty(left)) return undefined;
    if (this.stowage.vehicleKg < Infinity)
      return filled.filter((holds) => holds.length).map((holds) => ({ count: 1, holds }));
    const holds = filled.flat();
    const packing: Packing = [];
    while (holds.length) packing.push({ count: 1, holds: holds.splice(0, this.stowage.holdsPerVehicle) });
    return packing;
  }

  /** Lower bounds on the holds and the vehicles of a load. */
  least(load: Counts): [holds: number, vehicles: number] {
    const { slots, kg, alone, holdSlots, holdKg, holdsPerVehicle, vehicleKg } = this.stowage;
    let holds = Math.max(dot(load, slots) / holdSlots, dot(load, kg) / holdKg);
    for (const unit of this.bulkiestFirst) if (load[unit]) holds = Math.max(holds, 1, load[unit] / alone[unit]);
    const vehicles = Math.ceil(Math.max(holds / holdsPerVehicle, dot(load, kg) / vehicleKg) - 1e-10);
    return [Math.max(vehicles, Math.ceil(holds - 1e-10)), vehicles];
  }

  /** Fills a vehicle hold by hold, and loads as many more like it as the cargo allows. */
  private packInTurn(load: Counts, fillHold: (left: Counts, kg: number) => Counts): Packing {
    const { kg, holdKg, holdsPerVehicle, vehicleKg } = this.stowage;
    const left = [...load];
    const packing: Packing = [];
    while (!isEmpty(left)) {
      const before = [...left];
      const holds: Counts[] = [];
      for (let spareKg = vehicleKg; holds.length < holdsPerVehicle;) {
        const hold = take(left, fillHold(left, Math.min(holdKg, spareKg)));
        if (isEmpty(hold)) break;
        holds.push(hold);
        spareKg -= dot(hold, kg);
      }
      if (!holds.length) throw new Error('a unit was put on a vehicle that cannot carry it');
      const aboard = before.map((count, unit) => count - left[unit]);
      const more = Math.min(...aboard.map((count, unit) => fitting(count, left[unit])));
      take(
        left,
        aboard.map((count) => count * more),
      );
      packing.push({ count: 1 + more, holds });
    }
    return packing;
  }

  private topUp(hold: Counts, left: Counts, holdKg: number): Counts {
    const { slots, kg, holdSlots } = this.stowage;
    let [spareSlots, spareKg] = [holdSlots - dot(hold, slots), holdKg - dot(hold, kg)];
    for (const unit of this.bulkiestFirst) {
      const added = Math.min(left[unit] - hold[unit], fitting(slots[unit], spareSlots), fitting(kg[unit], spareKg));
      hold[unit] += added;
      spareSlots -= added * slots[unit];
      spareKg -= added * kg[unit];
    }
    return hold;
  }

  /** Mixes heavy units with light ones, which bulkiest-first cannot. */
  private evenShare(left: Counts, holdKg: number): Counts {
    const holds = Math.max(1, this.least(left)[0]);
    const share = left.map((count) => Math.floor(count / holds));
    return this.topUp(fitting(dot(share, this.stowage.kg), holdKg) ? share : share.map(() => 0), left, holdKg);
  }

  /** The known way to fill a hold that wastes least. */
  private fullest(left: Counts, holdKg: number): Counts {
    const { slots, kg, holdSlots } = this.stowage;
    const fullness = (hold: Counts) => dot(hold, slots) / holdSlots + dot(hold, kg) / this.stowage.holdKg;
    let best = this.topUp(
      left.map(() => 0),
      left,
      holdKg,
    );
    for (const pattern of this.patterns ?? []) {
      const hold = pattern.holds[0].map((count, unit) => Math.min(count, left[unit]));
      if (fullness(hold) > fullness(best) && fitting(dot(hold, kg), holdKg)) best = hold;
    }
    return this.topUp(best, left, holdKg);
  }
}

/** Moves up to the wanted counts out of `left`. */
function take(left: Counts, wanted: Counts): Counts {
  return wanted.map((count, unit) => {
    const taken = Math.min(count, left[unit]);
    left[unit] -= taken;
    return taken;
  });
}

function smaller(a: Packing, b: Packing): Packing {
  return (vehiclesIn(b) - vehiclesIn(a) || holdsIn(b) - holdsIn(a)) < 0 ? b : a;
}
