import type { Random } from '#optimize';
import { Bundle } from './bundle.js';
import type { Legs } from './legs.js';
import { NO_LEG } from './leg-index.js';
import { EjectionChain } from './ejection-chain.js';
import type { FlowSolution } from './flow-solution.js';

enum Opening {
  FewUnits,
  LastHold,
  FullHold,
  Swap,
  TopUp,
  NewHold,
  PartHold,
  WholeLoad,
}

/** Each as often as it pays. Most gains come from the last, partly filled hold of a dispatch. */
const OPENINGS = [
  [Opening.LastHold, 7],
  [Opening.Swap, 4],
  [Opening.FewUnits, 3],
  [Opening.FullHold, 2],
  [Opening.PartHold, 2],
  [Opening.TopUp, 1],
  [Opening.NewHold, 1],
  [Opening.WholeLoad, 1],
].flatMap(([opening, times]) => new Array<Opening>(times).fill(opening));

/** Chooses the cargo and the leg that each move starts with. Each method says whether it made a move. */
export class Moves {
  readonly ejection: EjectionChain;
  private readonly bundle: Bundle;
  private readonly legs: Legs;

  constructor(
    private readonly state: FlowSolution,
    private readonly random: Random,
  ) {
    this.legs = state.legs;
    this.bundle = new Bundle(state.legs, random);
    this.ejection = new EjectionChain(state, this.bundle, random);
  }

  tryAny(): boolean {
    const { random, legs } = this;
    const { loaded } = this.state;
    const opening = loaded.length ? random.pick(OPENINGS) : Opening.NewHold;
    return this.open(
      opening,
      opening === Opening.NewHold ? random.below(legs.ways.length) : loaded[random.below(loaded.length)],
    );
  }

  /** Tries a move on a leg that differs from the previous plan: one more change there is free, and undoing all gains. */
  tryChanged(leg: number): boolean {
    const { random, bundle, legs } = this;
    if (legs.units[leg] && random.below(3)) return this.open(random.pick(OPENINGS), leg);
    bundle.takeDifference(leg);
    if (!bundle.size) return false;
    if (bundle.units >= 0) return this.ejection.walk(leg, -1);
    bundle.reverse();
    return this.ejection.walk(leg, 1);
  }

  private open(opening: Opening, leg: number): boolean {
    const { random, bundle, legs } = this;
    const spare = legs.holds[leg] - legs.holdFill[leg];
    switch (opening) {
      case Opening.FewUnits: {
        const unit = bundle.anyKind(leg);
        bundle.only(unit, this.few(unit, legs.load[leg * legs.unitCount + unit]));
        return this.ejection.walk(leg, -1);
      }
      case Opening.Swap:
        return this.swap(leg);
      case Opening.TopUp:
        return this.addTo(leg, spare);
      case Opening.NewHold:
        return this.addTo(leg, 1);
      case Opening.LastHold:
        return this.takeOff(leg, 1 - spare);
      case Opening.FullHold:
        return this.takeOff(leg, 1);
      case Opening.PartHold:
        return this.takeOff(leg, random.fraction());
      case Opening.WholeLoad:
        return random.below(3)
          ? this.takeOff(leg, random.below(2) ? Infinity : legs.holdsPerVehicle[leg])
          : this.tryToFree(leg);
    }
  }

  /** Tries to make up for units that a point lacks in a period, or has no room for if the count is negative. */
  tryToSupply(point: number, unit: number, period: number, lacking: number): boolean {
    const { state, random, bundle, legs } = this;
    const inbound = random.below(2) === 0;
    const sign = inbound === lacking > 0 ? 1 : -1;
    const { all, loaded } = inbound ? state.arrivals : state.departures;
    const around = random.below(2) ? period : random.below(period + 1);
    const leg = (sign > 0 && random.below(2) ? all : loaded).near(point, around, random);
    if (leg === NO_LEG) return false;
    const count = random.below(2) ? Math.abs(lacking) : this.few(unit, Math.abs(lacking));
    bundle.only(unit, sign > 0 ? count : Math.min(count, legs.load[leg * legs.unitCount + unit]));
    if (!bundle.units) return false;
    if (legs.unitCount > 1 && !random.below(3)) bundle.add(this.another(unit), -bundle.units);
    return this.ejection.walk(leg, sign);
  }

  /** Tries to do without the last hold or vehicle of a leg. */
  tryToFree(leg: number): boolean {
    const { holds, vehicles, holdsPerVehicle, holdFill, units } = this.legs;
    const kept = this.random.below(2) ? holds[leg] - 1 : (vehicles[leg] - 1) * holdsPerVehicle[leg];
    return units[leg] > 0 && this.takeOff(leg, kept ? holdFill[leg] - kept : Infinity);
  }

  private takeOff(leg: number, share: number): boolean {
    const { bundle, random, legs } = this;
    if (legs.holdFill[leg] > 0 || share === Infinity) bundle.takeShare(leg, share);
    else {
      // A leg without holds to fill: any number of units may be the right one.
      const unit = bundle.anyUnit(leg);
      const most = Math.min(
        legs.load[leg * legs.unitCount + unit],
        random.below(2) ? Infinity : this.state.costs.perLoad[unit],
      );
      bundle.only(unit, random.below(2) ? most : 1 + random.below(most));
    }
    return bundle.size > 0 && this.ejection.walk(leg, -1);
  }

  private addTo(leg: number, share: number): boolean {
    const { random, legs, bundle } = this;
    const { loaded, costs } = this.state;
    const common = loaded.length && random.below(2);
    const unit = common ? bundle.anyUnit(loaded[random.below(loaded.length)]) : random.below(legs.unitCount);
    const room = Math.min(
      Math.floor(share / legs.holdShare[leg * legs.unitCount + unit] + 1e-7),
      2 * costs.perLoad[unit],
    );
    if (!(room > 0)) return false;
    bundle.only(unit, random.below(share < 1 ? 2 : 4) ? room : this.few(unit, room));
    return this.ejection.walk(leg, 1);
  }

  private swap(leg: number): boolean {
    const { random, bundle } = this;
    const { load, holdShare, unitCount } = this.legs;
    if (unitCount < 2) return false;
    const unit = bundle.anyKind(leg);
    const other = this.another(unit);
    const most = Math.min(load[leg * unitCount + unit], this.state.costs.perLoad[unit]);
    // As many of the other kind as take the same room, or as hold the same items.
    const sameItems = this.state.costs.equivalents[unit][other];
    const sameRoom = holdShare[leg * unitCount + unit] / holdShare[leg * unitCount + other];
    const byItems = sameItems > 0 && random.below(4) > 0;
    const count = byItems || !random.below(4) ? 1 + random.below(most) : this.few(unit, most);
    const alike = count * (byItems ? sameItems : sameRoom);
    bundle.only(unit, count);
    bundle.add(other, alike < Infinity ? -Math.max(1, Math.floor(alike + 1e-7 + 0.99 * random.fraction())) : -count);
    return this.ejection.walk(leg, -1);
  }

  private another(unit: number): number {
    const { unitCount } = this.legs;
    return (unit + 1 + this.random.below(unitCount - 1)) % unitCount;
  }

  /** One unit; of small ones, any number up to a grain or two. */
  private few(unit: number, most: number): number {
    const { step } = this.state.costs.grains[unit];
    return step === 1 ? 1 : Math.min(most, 1 + this.random.below(Math.ceil((2 * step) / (1 << this.random.below(6)))));
  }
}
