import type { Vehicle } from '../../network/vehicles.js';
import type { Hubs } from './hubs.js';
import type { OptionList } from './options.js';
import type { Label, Query, SupplyAt, Target } from './query.js';
import type { RidePricing } from './ride-pricing.js';
import type { RoutedSolution } from './routed-solution.js';
import type { Router } from './router.js';
import { atBase } from './scheduler.js';
import type { Stop } from './stop.js';

/** A new trip of one of a fleet's vehicles, which loads at a source. */
export interface OnNewTrip {
  kind: 'new trip';
  fleet: readonly Vehicle[];
  router: Router;
  source: number;
  room: number;
  /** For each unit. */
  price: number;
}

interface Gap {
  vehicle: Vehicle;
  place: number;
  estimate: number;
}

// How many of the gaps between a fleet's trips are priced exactly, if waits may hide in them or the first ones fail.
const GAPS_TRIED = 3;

/** Finds where a trip could be added for a request's units. */
export class NewTripSearch {
  constructor(
    private readonly solution: RoutedSolution,
    private readonly query: Query,
    private readonly hubs: Hubs,
    private readonly pricing: RidePricing,
    private readonly supplyAt: SupplyAt,
    private readonly idleStops: readonly Stop[],
  ) {}

  list(target: Target, fleet: readonly Vehicle[], balanced: Router, options: OptionList<OnNewTrip>): void {
    const { query } = this;
    const { unit } = query.request;
    if (!balanced.rig.carries(unit) || (query.barred.size && query.barred.has(fleet[0].fleet))) return;
    if (target.isFinal && fleet[0].base === query.policy.closedBase) return;
    const own = balanced.siblings[query.policy.pace];
    const { quickest } = balanced.siblings;
    const { base, returns } = fleet[0];
    if (returns && base !== target.node && query.sources[base] >= query.leastRank)
      this.add(target, fleet, own, quickest, base, options);
    const isFetching = !returns || base === target.node || query.policy.fetches;
    if (!isFetching && (!target.isFinal || this.hubs.hasStock(base, unit))) return;
    for (const source of this.hubs.near(balanced, target.node, unit, query.leastRank, isFetching))
      if (!returns || source !== base) this.add(target, fleet, own, quickest, source, options);
  }

  private add(
    target: Target,
    fleet: readonly Vehicle[],
    router: Router,
    quickest: Router,
    source: number,
    options: OptionList<OnNewTrip>,
  ): void {
    const { query } = this;
    const { graph, rig } = router;
    const { base, returns, maxPeriods } = fleet[0];
    const into = graph.into(target.node);
    const outOf = graph.outOf(target.node);
    const approach = returns && source !== base ? graph.outOf(base) : undefined;
    const there = approach?.periods[source] ?? 0;
    const drive = into.periods[source];
    const periods = there + drive + (returns ? outOf.periods[base] : 0);
    const cost = (approach?.price[source] ?? 0) + into.price[source] + (returns ? outOf.price[base] : 0);
    this.solution.steps += 6;
    if (periods === Infinity) return;
    const room = rig.boxed
      ? rig.room(rig.noCargo.load, 0, query.request.unit, { holds: Infinity, vehicles: 1 }, Number.MAX_SAFE_INTEGER)
      : rig.stowage.alone[query.request.unit];
    const quantity = Math.min(room, query.request.quantity);
    const price = cost * query.shareOf(target, quantity, room, true);
    const late = query.lateLoss(target, Math.max(there, query.firstStock) + drive);
    const estimate = price + late + query.splitLoss(quantity);
    if (periods <= maxPeriods && estimate < target.loss)
      options.add({ kind: 'new trip', fleet, router, source, room, price }, estimate);
    if (quickest !== router && (late || periods > maxPeriods || query.policy.isWide))
      this.add(target, fleet, quickest, quickest, source, options);
  }

  try(target: Target, option: OnNewTrip): void {
    const { fleet, router, source, room, price } = option;
    const { node } = target;
    const [{ base, returns, standing }] = fleet;
    const from = this.supplyAt(source, target.rest + router.graph.into(node).periods[source], target.loss - price);
    if (!from) return;
    const nodes = returns
      ? [...(source === base ? [] : [base]), source, node, ...(node === base ? [] : [base])]
      : [source, node];
    const [stops, pickup] = [nodes.map((own) => this.idleStops[own]), nodes.indexOf(source)];
    for (const { vehicle, place, estimate } of this.gapsFor(target, option, from, standing)) {
      if (from.price + price + estimate >= target.loss) return;
      const ride = { vehicle, router, handle: undefined, place, stops, pickup, drop: pickup + 1 };
      if (
        this.pricing.offer(target, ride, from, room) &&
        target.best?.leg === ride &&
        target.loss <= 1.001 * (from.price + price + estimate)
      )
        return;
    }
  }

  /** The best few places among the trips of a fleet's vehicles, by estimates that leave out all waiting. */
  private gapsFor(
    target: Target,
    { fleet, router: { graph }, source, room, price }: OnNewTrip,
    from: Label,
    standing: number,
  ): Gap[] {
    const { query, solution } = this;
    const quantity = Math.min(room, from.quantity);
    const share = query.shareOf(target, quantity, room, true);
    const [toSource, outOf] = [graph.into(source), graph.outOf(target.node)];
    const drive = graph.into(target.node).periods[source];
    const gaps: Gap[] = [];
    let bound = target.loss - from.price - price;
    let hasSeenIdle = false;
    for (const vehicle of fleet) {
      const { trips, latestStart, lastStart, lateUrgency } = solution.routes[vehicle.index];
      if (!trips.length && !vehicle.available && !vehicle.hours) {
        if (hasSeenIdle) continue;
        hasSeenIdle = true;
      }
      if (vehicle.position && (!trips.length || trips[0].handle.isStranded)) continue;
      // Of equally good vehicles, the one that is done soonest leaves the most slack to all.
      const workload = 2 * query.tiePrice * (trips.at(-1)?.end.free ?? 0);
      for (let place = vehicle.position ? 1 : 0; place <= trips.length; place++) {
        const after = place ? trips[place - 1].end : atBase(vehicle);
        const loaded =
          after.node === source
            ? Math.max(after.free, after.arrive + standing)
            : after.free + toSource.periods[after.node] + standing;
        let ready = vehicle.available ? vehicle.available.nextRun(loaded, 1) : loaded;
        const { hours } = vehicle;
        if (
          hours &&
          ready < solution.network.periods &&
          !hours.allows([[hours.days.dayOf(ready), drive * solution.network.catalog.calendar.periodMs]], after.driven)
        )
          ready = hours.days.nextAcrossMidnight(ready, drive);
        const arrive = Math.max(Math.max(ready, from.ready) + drive, target.earliest);
        solution.steps += 2;
        if (query.lateLoss(target, after.free + drive) >= bound) break;
        let estimate = query.lossOf(target, arrive, quantity) + workload;
        if (!vehicle.returns) estimate += share * toSource.price[after.node];
        if (place < trips.length) {
          const next = trips[place];
          const { node } = next.stops[0];
          const start =
            arrive +
            standing +
            outOf.periods[node] +
            (node === target.node ? 0 : standing) -
            (next.approach && next.approach + standing);
          if (start > lastStart[place]) continue;
          const over = start - latestStart[place];
          if (!vehicle.returns) estimate += share * (outOf.price[node] - next.prices[0]);
          if (over > 0 && next.changes < 0) estimate -= share * next.changes * this.pricing.changePrice;
          else if (over > 0)
            estimate +=
              (over *
                query.delayPrice *
                (lateUrgency[place] || (next.leastUrgency < Infinity ? next.leastUrgency : 1))) /
              quantity;
          // Of equally good gaps, the one that holds up least.
          if (start > next.start) estimate *= 1 + (start - next.start) / solution.network.periods;
        }
        if (!(estimate < bound)) continue;
        gaps.splice(gaps.findLastIndex((gap) => gap.estimate <= estimate) + 1, 0, { vehicle, place, estimate });
        if (gaps.length > GAPS_TRIED) gaps.pop();
        if (gaps.length === GAPS_TRIED) bound = gaps[GAPS_TRIED - 1].estimate;
      }
    }
    return gaps;
  }
}
