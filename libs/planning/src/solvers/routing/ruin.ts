import { groupBy, lowerBound } from '#collections';
import type { Random } from '#optimize';
import type { Claim, Departure } from '../../network/types.js';
import { firstDueFrom, ReopenedClaims } from '../../solution/reopened-claims.js';
import { Neighbours } from './neighbours.js';
import { cancel } from './removal.js';
import type { RoutedSolution } from './routed-solution.js';
import { type Consignment, isTrip, type Stop } from './stop.js';
import type { Trip, TripHandle } from './trip.js';

export type Operator = 'strings' | 'trips' | 'base' | 'feeder' | 'someCargo' | 'sameItem' | 'shortage';

// The mean number of stops removed, and the longest string.
const STRINGS = { meanStops: 15, longest: 10 };
// A ruin takes about this many consignments at most, unless one trip has more.
const MOST_CONSIGNMENTS = 45;
const FEW_PARTS = 3;
const MOST_OPEN_CLAIMS = 12;

/** The ways to take a few related consignments out of a solution. */
export class Ruin {
  /** A base from which no new trip should set out afterwards; or -1. */
  closedBase = -1;
  private readonly removed = new Set<Consignment>();
  private readonly pruned = new Set<TripHandle>();
  private readonly reopened: ReopenedClaims;
  private readonly claimsAt: Claim[][];

  private readonly neighbours: Neighbours;
  private readonly vehiclesAt;

  constructor(
    private readonly solution: RoutedSolution,
    private readonly random: Random,
  ) {
    const { claims, sites, vehicles } = solution.network;
    const byNode = groupBy(claims, ({ node }) => node);
    this.reopened = new ReopenedClaims(claims, random);
    this.claimsAt = sites.map((_, node) => byNode.get(node) ?? []);

    this.neighbours = new Neighbours(solution);
    this.vehiclesAt = groupBy(vehicles, ({ base }) => base);
  }

  /** The claims to insert afterwards. */
  get claims(): Claim[] {
    return this.reopened.claims;
  }

  /** Ruins the solution around a claim. Returns whether what is left can be driven. */
  apply(operator: Operator, claim: Claim, retries: boolean, touched: Set<TripHandle>): boolean {
    const { random, solution, removed, pruned } = this;
    this.reopened.beginRound();
    removed.clear();
    pruned.clear();

    this.closedBase = -1;
    const servers = solution.servers[claim.index];
    const seed = servers.length ? random.pick(servers) : undefined;
    const leg = seed?.legs.at(-1);
    if (operator === 'shortage' || !seed) this.makeWayFor(claim, seed);
    else if (operator === 'sameItem' || !leg) this.sameItem(claim);
    else if (operator === 'someCargo') this.someCargo(seed);
    else if (operator === 'feeder' && seed.legs.length > 1)
      this.wholeLegs(seed.legs[random.below(seed.legs.length - 1)]);
    else if (operator === 'base' && isTrip(leg) && leg.trip) this.wholeBase(leg.trip);
    else if (operator === 'trips' || !isTrip(leg)) this.wholeLegs(leg, claim.node);
    else this.strings(claim.node, this.timeOf(seed));
    if (retries || operator === 'shortage' || !seed) this.addOpenClaims(claim);
    solution.steps += 50 + 10 * removed.size;
    return cancel(solution, removed, touched, pruned);
  }

  /** Slack induction by string removal: runs of stops on the trips that call near a node at about a time. */
  private strings(node: number, period: number): void {
    const { random, solution, pruned } = this;
    let trips = 0;
    for (const route of solution.routes) trips += route.trips.length;
    const longest = Math.max(1, Math.min(STRINGS.longest, solution.vehicles / Math.max(1, trips) - 1));
    const stops = Math.min(
      STRINGS.meanStops,
      (0.5 * MOST_CONSIGNMENTS * (solution.vehicles - trips)) / solution.consignments.length,
    );
    const count = Math.floor(1 + random.fraction() * Math.max(1, (4 * stops) / (1 + longest) - 1));
    for (const near of this.neighbours.of(node)) {
      const trip = this.tripTo(near, period);
      if (!trip) continue;
      this.string(trip, near, longest);
      if (pruned.size >= count || this.removed.size >= MOST_CONSIGNMENTS) break;
    }
    // A claim that is split is best placed anew as a whole.
    for (const { index } of random.below(2) ? this.claims.slice() : [])
      if (solution.servers[index].length <= FEW_PARTS) this.reopen(solution.network.claims[index]);
  }

  private string(trip: Trip, node: number, longest: number): void {
    const { random } = this;
    const stops = trip.stops.filter(({ drops }) => drops.length);
    const centre = stops.findIndex((stop) => stop.node === node);
    const length = Math.floor(1 + random.fraction() * Math.min(stops.length, longest));
    // A split string spares a run of stops in its middle.
    let spared = length > 1 && length < stops.length && random.below(2) ? 1 : 0;
    while (spared && length + spared < stops.length && random.below(4)) spared++;
    const span = length + spared;
    const [low, high] = [Math.max(0, centre - span + 1), Math.min(centre, stops.length - span)];
    const first = low + random.below(high - low + 1);
    const gap = spared ? first + 1 + random.below(length - 1) : 0;
    this.pruned.add(trip.handle);
    for (let turn = first; turn < first + span; turn++) if (turn < gap || turn >= gap + spared) this.empty(stops[turn]);
  }

  /** A trip that delivers to a node at about a time, and that this round has not ruined yet. */
  private tripTo(node: number, period: number): Trip | undefined {
    const { random, solution } = this;
    const claims = this.claimsAt[node];
    let [found, least]: [Trip | undefined, number] = [undefined, Infinity];
    const first = claims.length > 24 ? Math.max(0, firstDueFrom(claims, period) - 4) : 0;
    const step = claims.length > 6 ? 3 : 1;
    for (let turn = first + random.below(step); turn < claims.length && turn < first + 30; turn += step) {
      for (const { legs } of solution.servers[claims[turn].index]) {
        const leg = legs.at(-1);
        const trip = leg && isTrip(leg) && !this.pruned.has(leg) ? leg.trip : undefined;
        if (!trip || trip === found) continue;
        const distance: number = (Math.abs(trip.depart[0] - period) + trip.busy) * (0.2 + random.fraction());
        if (distance < least) [found, least] = [trip, distance];
      }
    }
    return found;
  }

  /** A whole trip or dispatch, and a few like it: by the same base at about that time, or to places near a node. */
  private wholeLegs(leg: Departure | TripHandle, node?: number): void {
    const { random, solution } = this;
    this.emptyLeg(leg);
    const period = isTrip(leg) ? (leg.trip?.depart[0] ?? 0) : leg.depart;
    for (let count = random.below(3); count && this.removed.size < MOST_CONSIGNMENTS; count--) {
      if (node !== undefined && random.below(2)) {
        const near = this.neighbours.of(node);
        const trip = this.tripTo(near[Math.floor(random.fraction() ** 2 * Math.min(10, near.length))], period);
        if (trip) this.emptyIfSmall(trip.handle);
      } else if (isTrip(leg)) this.emptyNear(leg.trip?.vehicle.base ?? 0, period);
      else {
        const lane = random.pick(
          random.below(2) ? solution.network.lanesInto[leg.lane.to] : solution.network.lanesOutOf[leg.lane.from],
        );
        const dispatch = solution.dispatchesOn[lane.index].at(
          Math.max(0, solution.firstFrom(lane, period) - random.below(2)),
        );
        if (dispatch) this.emptyIfSmall(dispatch);
      }
    }
  }

  /** The trips from one base at about a time, so that other bases can take over and it need not be supplied. */
  private wholeBase({ vehicle: { base }, depart }: Trip): void {
    const trips = (this.vehiclesAt.get(base) ?? []).flatMap(({ index }) => this.solution.routes[index].trips);
    const distance = (trip: Trip) => Math.abs(trip.depart[0] - depart[0]);
    for (const { handle } of trips.sort((a, b) => distance(a) - distance(b)).slice(0, 1 + this.random.below(4)))
      this.emptyIfSmall(handle);
    for (const { legs } of this.removed) for (const leg of legs) if (isTrip(leg)) this.pruned.add(leg);
    if (this.vehiclesAt.size > 1) this.closedBase = base;
  }

  private emptyNear(base: number, period: number): void {
    const { random, solution } = this;
    const vehicles = this.vehiclesAt.get(base);
    const { trips } = vehicles ? solution.routes[random.pick(vehicles).index] : { trips: [] };
    const trip = trips.at(Math.max(0, lowerBound(trips, ({ depart }) => depart[0], period) + 1 - random.below(4)));
    if (trip) this.emptyIfSmall(trip.handle);
  }

  private someCargo(seed: Consignment): void {
    const { random, solution } = this;
    this.remove(seed);
    for (const leg of seed.legs) this.thin(this.cargoOf(leg));
    const near = this.neighbours.of(seed.node);
    for (let count = 1 + random.below(3); count; count--) {
      const claims = this.claimsAt[near[Math.floor(random.fraction() ** 2 * Math.min(10, near.length))]];
      const first = firstDueFrom(claims, seed.allotments.at(0)?.claim.due ?? 0);
      const claim = claims.at(Math.min(claims.length - 1, Math.max(0, first - 6 + random.below(18))));
      const other = claim && solution.servers[claim.index].at(0);
      if (other) this.remove(other);
      if (other?.legs.length) this.thin(this.cargoOf(random.pick(other.legs)));
    }
    for (const { legs } of this.removed) for (const leg of legs) if (isTrip(leg)) this.pruned.add(leg);
  }

  /** Consignments that may compete for the same stock. */
  private sameItem(claim: Claim): void {
    this.reopened.withRivals(claim, (one) => this.reopen(one));
  }

  /** Frees what a late or unmet claim may lack: a vehicle's time, room on one, or stock. */
  private makeWayFor(claim: Claim, own: Consignment | undefined): void {
    const { random, solution } = this;
    const period = random.below(2) ? claim.due : random.below(Math.max(1, claim.due));
    this.reopen(claim);
    if (!random.below(3)) this.sameItem(claim);
    if (!own?.legs.length || !random.below(3)) {
      const lanes = solution.network.lanesInto[claim.node];
      const lane = lanes.length ? random.pick(lanes) : undefined;
      if (lane && !lane.routed)
        this.wholeLegs(
          solution.dispatchesOn[lane.index].at(Math.max(0, solution.firstFrom(lane, period) - 1)) ?? {
            lane,
            depart: period,
          },
        );
      else if (random.below(3)) this.strings(claim.node, period);
      return;
    }
    const leg = random.pick(own.legs);
    const trip = isTrip(leg) ? leg.trip : undefined;
    if (!trip) return this.wholeLegs(leg);
    const { trips } = solution.routes[trip.vehicle.index];
    if (random.below(2)) this.emptyIfSmall(leg);
    const place = trips.indexOf(trip);
    if (place) this.emptyIfSmall(trips[random.below(2) ? place - 1 : random.below(place)].handle);
    if (random.below(2)) this.emptyNear(trip.vehicle.base, period);
  }

  /** The unmet claims at the places that have lost cargo, and at the seed's. */
  private addOpenClaims(seed: Claim): void {
    const { open } = this.solution;
    const most = this.claims.length + MOST_OPEN_CLAIMS;
    for (const node of new Set([
      seed.node,
      ...this.claims.map((claim) => claim.node),
      ...this.neighbours.of(seed.node).slice(0, 4),
    ])) {
      const claims = this.claimsAt[node];
      const middle = firstDueFrom(claims, seed.due);
      for (let place = Math.max(0, middle - 20); place < Math.min(claims.length, middle + 30); place++)
        if (open[claims[place].index] > 1e-9) this.reopened.add(claims[place]);
      if (this.claims.length >= most) return;
    }
  }

  private timeOf({ legs, at }: Consignment): number {
    const leg = legs.at(-1);
    return leg && isTrip(leg) ? (leg.trip?.depart[0] ?? 0) : at;
  }

  private cargoOf(leg: Departure | TripHandle): Consignment[] {
    const { solution } = this;
    if (isTrip(leg)) return leg.trip?.stops.flatMap(({ drops }) => drops.map(({ consignment }) => consignment)) ?? [];
    const dispatch = solution.dispatchOn(leg.lane, leg.depart);
    return (dispatch && solution.onBoard.get(dispatch)) ?? [];
  }

  private emptyLeg(leg: Departure | TripHandle): void {
    if (isTrip(leg)) this.pruned.add(leg);
    for (const consignment of this.cargoOf(leg)) this.remove(consignment);
  }

  private emptyIfSmall(leg: Departure | TripHandle): void {
    const cargo = this.cargoOf(leg);
    if (this.removed.size + cargo.length <= MOST_CONSIGNMENTS) this.emptyLeg(leg);
    else this.thin(cargo);
  }

  private empty({ drops }: Stop): void {
    for (const { consignment } of drops) this.remove(consignment);
  }

  private thin(cargo: readonly Consignment[]): void {
    for (let count = 1 + this.random.below(4); count && cargo.length; count--) this.remove(this.random.pick(cargo));
  }

  private reopen(claim: Claim): void {
    this.reopened.add(claim);
    for (const consignment of this.solution.servers[claim.index].slice(0, FEW_PARTS)) {
      this.remove(consignment);
      const leg = consignment.legs.at(-1);
      if (leg && isTrip(leg)) this.pruned.add(leg);
    }
  }

  private remove(consignment: Consignment): void {
    if (consignment.requirement) return;
    this.removed.add(consignment);
    for (const { claim } of consignment.allotments) this.reopened.add(claim);
  }
}
