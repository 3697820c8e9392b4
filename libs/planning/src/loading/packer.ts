import { type Counts, dot, fitting, holdsIn, isEmpty, type Packing, type Stowage, vehiclesIn } from './hold.js';
import type { Pattern } from './patterns.js';

/** The weight and the volume that a hold may take, given what its vehicle already has aboard. */
interface Room {
  kg: number;
  m3: number;
}

/** Packs loads into the holds and vehicles of one stowage, in as few as it can find. */
export class Packer {
  /** With many small units and only one limit to mind, first fit is as good as any other way. */
  readonly isFirstFitOnly: boolean;
  private readonly bulkiestFirst: number[];
  private readonly left: Float64Array;
  private readonly taken: Float64Array;

  constructor(
    private readonly stowage: Stowage,
    private readonly patterns: Pattern[] | undefined,
  ) {
    const { alone, kg, holdSlots, holdKg, holdM3 } = stowage;
    this.isFirstFitOnly = !patterns && holdSlots === Infinity && Math.max(holdKg, holdM3) === Infinity;
    this.left = new Float64Array(kg.length);
    this.taken = new Float64Array(kg.length);
    this.bulkiestFirst = [...alone.keys()]
      .filter((unit) => alone[unit])
      .sort((a, b) => alone[a] - alone[b] || kg[b] - kg[a]);
  }

  pack(load: Counts): Packing {
    const [leastHolds, leastVehicles] = this.least(load);
    let best = this.packInTurn(load, (left, room) =>
      this.topUp(
        left.map(() => 0),
        left,
        room,
      ),
    );
    const isLeast = () => holdsIn(best) <= leastHolds && vehiclesIn(best) <= leastVehicles;
    if (this.isFirstFitOnly) return best;
    if (!isLeast())
      best = smaller(
        best,
        this.packInTurn(load, (left, room) => this.evenShare(left, room)),
      );
    if (!isLeast() && this.patterns)
      best = smaller(
        best,
        this.packInTurn(load, (left, room) => this.fullest(left, room)),
      );
    return best;
  }

  /** The holds that `pack` fills on its first try, where a vehicle's own limit does not bind. It builds no packing. */
  countFirstFit(load: Counts): number {
    const { left, taken, bulkiestFirst } = this;
    const { slots, kg, m3, holdSlots, holdKg, holdM3 } = this.stowage;
    for (const unit of bulkiestFirst) left[unit] = load[unit];
    for (let holds = 0; ;) {
      let spareSlots = holdSlots;
      let spareKg = holdKg;
      let spareM3 = holdM3;
      let alike = Infinity;
      for (const unit of bulkiestFirst) {
        const count = (taken[unit] =
          left[unit] &&
          Math.min(
            left[unit],
            fitting(slots[unit], spareSlots),
            fitting(kg[unit], spareKg),
            fitting(m3[unit], spareM3),
          ));
        if (!count) continue;
        spareSlots -= count * slots[unit];
        spareKg -= count * kg[unit];
        spareM3 -= count * m3[unit];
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
    if (this.stowage.vehicleBinds) return filled.filter((holds) => holds.length).map((holds) => ({ count: 1, holds }));
    const holds = filled.flat();
    const packing: Packing = [];
    while (holds.length) packing.push({ count: 1, holds: holds.splice(0, this.stowage.holdsPerVehicle) });
    return packing;
  }

  /** Lower bounds on the holds and the vehicles of a load. */
  least(load: Counts): [holds: number, vehicles: number] {
    const { slots, kg, m3, alone, holdSlots, holdKg, holdM3, holdsPerVehicle, vehicleKg, vehicleM3 } = this.stowage;
    let holds = Math.max(dot(load, slots) / holdSlots, dot(load, kg) / holdKg, dot(load, m3) / holdM3);
    for (const unit of this.bulkiestFirst) if (load[unit]) holds = Math.max(holds, 1, load[unit] / alone[unit]);
    const vehicles = Math.ceil(
      Math.max(holds / holdsPerVehicle, dot(load, kg) / vehicleKg, dot(load, m3) / vehicleM3) - 1e-10,
    );
    return [Math.max(vehicles, Math.ceil(holds - 1e-10)), vehicles];
  }

  /** Fills a vehicle hold by hold, and loads as many more like it as the cargo allows. */
  private packInTurn(load: Counts, fillHold: (left: Counts, room: Room) => Counts): Packing {
    const { kg, m3, holdKg, holdM3, holdsPerVehicle, vehicleKg, vehicleM3 } = this.stowage;
    const left = [...load];
    const packing: Packing = [];
    while (!isEmpty(left)) {
      const before = [...left];
      const holds: Counts[] = [];
      for (let spareKg = vehicleKg, spareM3 = vehicleM3; holds.length < holdsPerVehicle;) {
        const hold = take(left, fillHold(left, { kg: Math.min(holdKg, spareKg), m3: Math.min(holdM3, spareM3) }));
        if (isEmpty(hold)) break;
        holds.push(hold);
        spareKg -= dot(hold, kg);
        spareM3 -= dot(hold, m3);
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

  private topUp(hold: Counts, left: Counts, room: Room): Counts {
    const { slots, kg, m3, holdSlots } = this.stowage;
    let [spareSlots, spareKg, spareM3] = [
      holdSlots - dot(hold, slots),
      room.kg - dot(hold, kg),
      room.m3 - dot(hold, m3),
    ];
    for (const unit of this.bulkiestFirst) {
      const added = Math.min(
        left[unit] - hold[unit],
        fitting(slots[unit], spareSlots),
        fitting(kg[unit], spareKg),
        fitting(m3[unit], spareM3),
      );
      hold[unit] += added;
      spareSlots -= added * slots[unit];
      spareKg -= added * kg[unit];
      spareM3 -= added * m3[unit];
    }
    return hold;
  }

  /** Mixes heavy units with light ones, which bulkiest-first cannot. */
  private evenShare(left: Counts, room: Room): Counts {
    const holds = Math.max(1, this.least(left)[0]);
    const share = left.map((count) => Math.floor(count / holds));
    return this.topUp(this.fits(share, room) ? share : share.map(() => 0), left, room);
  }

  /** The known way to fill a hold that wastes least. */
  private fullest(left: Counts, room: Room): Counts {
    const { slots, kg, m3, holdSlots, holdKg, holdM3 } = this.stowage;
    const fullness = (hold: Counts) => dot(hold, slots) / holdSlots + dot(hold, kg) / holdKg + dot(hold, m3) / holdM3;
    let best = this.topUp(
      left.map(() => 0),
      left,
      room,
    );
    for (const pattern of this.patterns ?? []) {
      const hold = pattern.holds[0].map((count, unit) => Math.min(count, left[unit]));
      if (fullness(hold) > fullness(best) && this.fits(hold, room)) best = hold;
    }
    return this.topUp(best, left, room);
  }

  private fits(hold: Counts, { kg, m3 }: Room): boolean {
    return fitting(dot(hold, this.stowage.kg), kg) > 0 && fitting(dot(hold, this.stowage.m3), m3) > 0;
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
