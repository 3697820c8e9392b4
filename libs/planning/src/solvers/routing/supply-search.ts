import { groupBy, lowerBound } from '#collections';
import type { Random } from '#optimize';
import type { Requirement } from '../../network/pins/pinned-legs.js';
import type { Vehicle } from '../../network/vehicles.js';
import type { Request } from '../../solution/request.js';
import { HUB, Hubs, MINOR_HUB } from './hubs.js';
import { LaneSearch, type OnLane } from './lane-search.js';
import { NewTripSearch, type OnNewTrip } from './new-trip-search.js';
import { type OnTrip, Options } from './options.js';
import { type Label, labelOf, Query, type RoutingPolicy, type Target } from './query.js';
import { RidePricing } from './ride-pricing.js';
import type { RoutedSolution } from './routed-solution.js';
import type { Size } from './stop.js';
import type { Trip } from './trip.js';
import { TripSearch } from './trip-search.js';

// The most vehicles that one consignment takes in turn, and the most hubs that one request looks at.
const MOST_LEGS = 6;
const MOST_QUERIES = { usual: 8, wide: 24, atOneHub: 2 };
// How many of a vehicle's trips before a deadline are looked at, unless the search is wide.
const RECENT_TRIPS = 10;

// How many more drops on trips are tried once one way has been found.
const MOST_TRIES = 10;

const startOf = ({ start }: Trip) => start;

/**
 * Finds the best way for a request's units, backwards from where they are wanted: each last leg is tried in the order
 * of its estimate, and asks the same of the hub where it would load.
 */
export class SupplySearch {
  readonly query: Query;
  /** By unit. */
  readonly sizes: Size[];
  readonly hubs: Hubs;
  private readonly onTrips: TripSearch;
  private readonly onNewTrips: NewTripSearch;
  private readonly onLanes: LaneSearch;
  private readonly fleets: Vehicle[][];
  /** By node: the fleets that can drive there. */
  private readonly fleetsFor: (Vehicle[][] | undefined)[];
  private readonly options = Array.from({ length: MOST_LEGS + 1 }, () => new Options<OnTrip | OnNewTrip | OnLane>());
  /** The nodes whose searches are under way, and the answers so far. */
  private readonly asking: number[] = [];
  private readonly answers: Target[] = [];

  constructor(
    private readonly solution: RoutedSolution,
    random: Random,
  ) {
    const { catalog, vehicles, sites } = solution.network;
    const query = (this.query = new Query(solution, random));
    const hubs = (this.hubs = new Hubs(solution));
    const pricing = new RidePricing(solution, query);
    const supplyAt = this.supplyAt.bind(this);
    this.onTrips = new TripSearch(solution, query, hubs, pricing, supplyAt);
    this.onNewTrips = new NewTripSearch(solution, query, hubs, pricing, supplyAt, this.onTrips.idleStops);
    this.onLanes = new LaneSearch(solution, query, supplyAt);
    this.sizes = catalog.units.map(({ weightKg, volumeM3 = 0, slots = 1 }) => ({
      units: 1,
      kg: weightKg,
      m3: volumeM3,
      slots,
    }));
    this.fleets = [...groupBy(vehicles, ({ fleet }) => fleet).values()];
    this.fleetsFor = sites.map(() => undefined);
  }

  /** The best label at the request's node, with what each unit loses by it; none where no way pays. */
  find(request: Request, earliest: number, policy: RoutingPolicy, requirement?: Requirement): Target {
    const { query, hubs } = this;
    query.begin(request, policy, requirement);
    query.each = this.sizes[request.unit];
    query.sources = hubs.sourcesOf(request.unit);
    query.leastRank = policy.isWide ? MINOR_HUB : HUB;
    query.firstStock = hubs.firstStock(request.unit);
    this.answers.length = 0;
    this.solution.steps += 30;
    const target = { node: request.node, rest: 0, earliest, isFinal: true, best: undefined, loss: query.worth };
    if (query.lateLoss(target, query.firstStock) >= target.loss) return target;
    if (requirement?.leg) this.searchAboard(target, requirement.leg.vehicle);
    else this.search(target);
    return target;
  }

  private supplyAt(node: number, rest: number, bound: number): Label | undefined {
    const { query, answers, asking } = this;
    let asked = 0;
    let best: Label | undefined;
    let least = bound;
    const target: Target = { node, rest, earliest: 0, isFinal: false, best: undefined, loss: bound };
    this.solution.steps += 3 + answers.length;
    for (const known of answers) {
      if (known.node !== node) continue;
      // A nearer deadline loses no less, and nothing more if the answer meets it too.
      if (known.rest <= rest && known.loss >= bound) return undefined;
      asked++;
      if (!known.best) continue;
      if (known.rest === rest || (known.rest < rest && known.best.ready + rest <= query.due)) return known.best;
      const loss = known.best.price + query.lossOf(target, known.best.ready, known.best.quantity);
      if (loss < least) {
        best = known.best;
        least = loss;
      }
    }
    const { isWide } = query.policy;
    const { unit } = query.request;
    const isSpent =
      asked >= MOST_QUERIES.atOneHub || answers.length >= (isWide ? MOST_QUERIES.wide : MOST_QUERIES.usual);
    const leadsAway =
      !isWide &&
      asking.length > 1 &&
      this.hubs.distanceOf(node, unit) >= this.hubs.distanceOf(asking[asking.length - 1], unit);
    target.loss = least;
    if (isSpent || leadsAway || asking.includes(node) || asking.length >= MOST_LEGS)
      return this.tryLots(target).best ?? best;
    this.search(target);
    target.best ??= best;
    answers.push(target);
    return target.best;
  }

  private search(target: Target): void {
    const { solution, query, asking } = this;
    const { best } = this.tryLots(target);
    // Nothing beats stock that is there in time.
    if (best?.quantity === query.request.quantity && best.ready + target.rest <= query.due) return;
    const options = this.options[asking.length];
    // The trips that call there anyway often settle it, and else bound the rest.
    for (const trip of solution.calling[target.node])
      if (trip.end.arrive >= query.firstStock) this.onTrips.list(target, trip, options, true);
    this.tryInTurn(target, target.node);
    if (target.loss <= query.negligible) return;
    for (const fleet of (this.fleetsFor[target.node] ??= this.fleetsReaching(target.node))) {
      if (!target.isFinal && !query.policy.isWide && this.isDownstream(fleet[0], target.node)) continue;
      for (const vehicle of fleet) {
        const { trips } = solution.routes[vehicle.index];
        const isLong = trips.length > RECENT_TRIPS && !query.policy.isWide;
        const first = isLong ? lowerBound(trips, startOf, query.due - target.rest) - RECENT_TRIPS : 0;
        for (let place = Math.max(0, first); place < trips.length; place++) {
          const trip = trips[place];
          if (trip.start > query.due - target.rest && query.lateLoss(target, trip.start) >= target.loss) break;
          if (trip.end.arrive + trip.busy >= query.firstStock || !isLong)
            this.onTrips.list(target, trip, options, false);
        }
      }
      for (const router of solution.routers.get(fleet[0].laneOwner) ?? [])
        this.onNewTrips.list(target, fleet, router, options);
    }
    this.onLanes.list(target, options);
    this.tryInTurn(target, target.node);
  }

  /** Whether a vehicle tours from a base that would have to be supplied first, and is no nearer the stock than a hub. */
  private isDownstream({ base, returns }: Vehicle, hub: number): boolean {
    const { hubs, query } = this;
    const { unit } = query.request;
    if (!returns || base === hub || hubs.distanceOf(base, unit) < hubs.distanceOf(hub, unit)) return false;
    return !query.policy.fetches && !hubs.hasStock(base, unit);
  }

  /** For a pinned leg, whose own vehicle must have the units aboard. */
  private searchAboard(target: Target, vehicle: Vehicle): void {
    const { trips } = this.solution.routes[vehicle.index];
    for (const trip of trips) if (trip.leftover) this.onTrips.list(target, trip, this.options[0], true);
    this.tryInTurn(target, -1);
  }

  private tryInTurn(target: Target, node: number): void {
    const options = this.options[this.asking.length];
    this.asking.push(node);
    let tried = 0;
    for (let option = options.next(target.loss); option; option = options.next(target.loss)) {
      if (
        this.query.blinks() ||
        (option.kind === 'trip' && target.best && !this.query.policy.isWide && ++tried > MOST_TRIES)
      )
        continue;
      if (option.kind === 'trip') this.onTrips.try(target, option);
      else if (option.kind === 'new trip') this.onNewTrips.try(target, option);
      else this.onLanes.try(target, option);
    }
    this.asking.pop();
  }

  private tryLots(target: Target): Target {
    const { query } = this;
    const { network, lotLeft } = this.solution;
    for (const lot of network.lotsAt(target.node, query.request.unit)) {
      const quantity = Math.min(lotLeft[lot.index], query.request.quantity);
      const ready = Math.max(lot.from, target.earliest);
      if (quantity < 1) continue;
      const loss = query.lossOf(target, ready, quantity);
      if (loss >= target.loss) continue;
      target.loss = loss;
      target.best = labelOf(lot, quantity, ready);
    }
    return target;
  }

  private fleetsReaching(node: number): Vehicle[][] {
    return this.fleets.filter((fleet) => {
      const graph = this.solution.routers.get(fleet[0].laneOwner)?.[0].graph;
      const reaches = (start: number) =>
        start === node || (!!graph?.enters(node) && graph.outOf(start).periods[node] < Infinity);
      return graph && [...new Set(fleet.map(({ position, base }) => position?.node ?? base))].some(reaches);
    });
  }
}
