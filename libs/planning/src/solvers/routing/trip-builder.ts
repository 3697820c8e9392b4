import { sumOf } from '#collections';
import type { Capacities } from '../../network/capacities.js';
import { isSameDriven } from '../../network/driving-days.js';
import type { Departure } from '../../network/types.js';
import type { Vehicle } from '../../network/vehicles.js';
import type { Ranking } from '../../objective/ranking.js';
import { Scheduler, type TripEnd } from './scheduler.js';
import { swapsUnits } from './stop.js';
import { digestOf, loadsOf, Trip, type TripDraft } from './trip.js';

/** Makes trips of drafts, where they keep every rule. */
export class TripBuilder {
  readonly scheduler: Scheduler;

  constructor(
    private readonly ranking: Ranking,
    private readonly capacities: Capacities,
    private readonly meter: { steps: number },
  ) {
    this.scheduler = new Scheduler(ranking.network, ranking.strict);
  }

  /** By stop: the legs that lead there. */
  legsOf(trip: Trip): Departure[][] {
    if (trip.legs) return trip.legs;
    const { scheduler } = this;
    const legs = (scheduler.legs = []);
    scheduler.run(trip.vehicle, trip.router, trip.stops, trip.after, this.capacities, trip.handle.endsBy);
    scheduler.legs = undefined;
    return legs;
  }

  build(vehicle: Vehicle, draft: TripDraft, after: TripEnd): Trip | undefined {
    const { scheduler } = this;
    const { stops, router, handle } = draft;
    const start = scheduler.startOf(vehicle, stops[0], after);
    if (
      draft instanceof Trip &&
      draft.vehicle === vehicle &&
      draft.start === start &&
      draft.after.node === after.node &&
      isSameDriven(draft.after.driven, after.driven)
    ) {
      // A trip of one stop never leaves, so it ends when the one before it does, whatever its start.
      if (stops.length > 1 || (draft.after.arrive === after.arrive && draft.after.free === after.free)) return draft;
    }
    const holds = router.rig.boxed ? holdsOf(draft) : undefined;
    if (holds?.includes(Infinity)) return undefined;
    scheduler.holds = holds;
    scheduler.legs = router.isShared ? [] : undefined;
    const runs = scheduler.run(vehicle, router, stops, after, this.capacities, handle.endsBy);
    const trip = runs ? new Trip(draft, vehicle, after, start, scheduler) : undefined;
    scheduler.holds = scheduler.legs = undefined;
    this.meter.steps += 20 + 8 * stops.length;
    if (!trip) return undefined;
    for (let turn = 0; turn < stops.length; turn++) {
      const stop = stops[turn];
      // Cargo of a fixed leg that loses its use stays aboard, and may be in the way of what is loaded later.
      if (trip.leftover && stop.loads && !stop.fixed?.pin && trip.isOverloaded(turn)) return undefined;
      if (stop.loads && stop.unloads && swapsUnits(stop, stop, trip.arrive[turn])) return undefined;
    }
    trip.changes = this.changesOf(trip);
    return trip;
  }

  private changesOf(trip: Trip): number {
    const { previous } = trip.handle;
    if (!previous) return trip.stops.length > 1 ? this.ranking.changes.weightAt(trip.depart[0]) : 0;
    if (
      previous.end !== trip.end.arrive ||
      (!trip.leftover && !trip.stops.some(({ loads }) => loads)) ||
      previous.vehicle !== trip.vehicle
    )
      return 0;
    const legs = this.legsOf(trip).flatMap((own, turn) => {
      const load = turn ? trip.loads[turn - 1] : trip.router.rig.noCargo.load;
      return own.map(({ lane, depart }) => ({ from: lane.from, to: lane.to, depart, load }));
    });
    this.meter.steps += 20 * legs.length;
    return digestOf(legs) === previous.digest ? -previous.weight : 0;
  }
}

/** By stop: the containers that leave it; infinite where the load does not pack on one vehicle. */
function holdsOf(draft: TripDraft): number[] {
  return loadsOf(draft).map((load, turn) => {
    if (draft.stops[turn].fixed?.pin || turn === draft.stops.length - 1) return 0;
    const { holds, vehicles } = draft.router.rig.footprint(load, sumOf(load, Number));
    return vehicles > 1 ? Infinity : holds;
  });
}
