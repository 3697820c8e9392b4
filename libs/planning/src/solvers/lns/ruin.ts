import { groupBy } from '#collections';
import type { Random } from '#optimize';
import type { Claim, Lane } from '../../network/types.js';
import type { Booking, PlannedDispatch } from '../../solution/dispatch.js';

import { firstDueFrom, ReopenedClaims } from '../../solution/reopened-claims.js';
import type { Solution } from '../../solution/solution.js';
import { rebook } from './rescheduling.js';

export const OPERATORS = ['sameDestination', 'sameFleet', 'sameOrigin', 'someCargo', 'sameItem', 'reschedule'] as const;
export type Operator = (typeof OPERATORS)[number];

// A ruin takes about this many shipments at most, unless one dispatch has more.
const MOST_BOOKINGS = 40;
// The share of rounds that also try the unmet claims nearby; most of those tries fail.
const RETRIES = 0.3;
const MOST_OPEN_CLAIMS = 12;

/** The ways to take a few related shipments out of a solution. */
export class Ruin {
  private removed = 0;
  private readonly reopened: ReopenedClaims;
  private readonly claimsAt: Map<number, Claim[]>;

  private readonly lanesOfFleet: Map<number, Lane[]>;

  constructor(
    private readonly solution: Solution,
    private readonly random: Random,
  ) {
    const { claims, lanes } = solution.network;
    this.reopened = new ReopenedClaims(claims, random);
    this.claimsAt = groupBy(claims, ({ node }) => node);

    this.lanesOfFleet = groupBy(lanes, ({ fleet }) => fleet);
  }

  /** The claims to insert afterwards. */
  get claims(): Claim[] {
    return this.reopened.claims;
  }

  /** Ruins the solution around a claim. */
  apply(operator: Operator | 'shortage', claim: Claim): void {
    const { random, solution } = this;
    const { lanesInto, lanesOutOf } = solution.network;
    this.reopened.beginRound();
    this.removed = 0;

    const servers = solution.servers[claim.index];
    const booking = servers.length ? random.pick(servers) : undefined;
    const seed = booking && this.legOf(booking);
    if (operator === 'shortage' || !booking) this.makeWayFor(claim);
    else if (operator === 'sameItem' || !seed) this.sameItem(claim);
    else if (operator === 'reschedule') this.reschedule(seed);
    else if (operator === 'someCargo') this.someCargo(booking, seed);
    else {
      const { to, from, fleet } = seed.lane;
      const lanes =
        operator === 'sameDestination'
          ? lanesInto[to]
          : operator === 'sameOrigin'
            ? lanesOutOf[from]
            : this.fleetLanes(fleet);
      this.empty(seed);
      for (const dispatch of this.near(lanes, seed.depart, random.below(4))) this.emptyIfSmall(dispatch);
    }
    if (operator === 'shortage' || random.fraction() < RETRIES) this.addOpenClaims(claim);
  }

  /** Mostly the last leg: an earlier one has many shipments, each of which would lead to it. */
  private legOf({ legs }: Booking): PlannedDispatch | undefined {
    const leg = legs.length ? this.random.pick(legs) : undefined;
    return leg && this.random.below(leg.bookings.length) < MOST_BOOKINGS / 4 ? leg : legs.at(-1);
  }

  private fleetLanes(fleet: number): Lane[] {
    return this.lanesOfFleet.get(fleet) ?? [];
  }

  /** Loaded dispatches on some lanes that leave at about a time. */
  private near(lanes: readonly Lane[], period: number, count: number): PlannedDispatch[] {
    const { solution, random } = this;
    const found: { dispatch: PlannedDispatch; distance: number }[] = [];
    for (let turn = 0; count && turn < lanes.length; turn++) {
      const dispatches = solution.dispatchesOn[lanes[turn].index];
      if (!dispatches.length) continue;
      const middle = solution.firstFrom(lanes[turn], period);
      for (let place = Math.max(0, middle - 2); place < Math.min(dispatches.length, middle + 2); place++) {
        const dispatch = dispatches[place];
        if (!dispatch.units) continue;
        const distance = (Math.abs(dispatch.depart - period) + dispatch.lane.travel) * (0.1 + random.fraction());
        if (found.length === count && distance >= found[count - 1].distance) continue;
        let rank = Math.min(found.length, count - 1);
        for (; rank && found[rank - 1].distance > distance; rank--) found[rank] = found[rank - 1];
        found[rank] = { dispatch, distance };
      }
    }
    return found.map(({ dispatch }) => dispatch);
  }

  private someCargo(booking: Booking, seed: PlannedDispatch): void {
    const { random } = this;
    const { lanesInto, lanesOutOf } = this.solution.network;
    const leg = random.below(2) ? seed : random.pick(booking.legs);
    this.remove(booking);
    const lanes = random.below(2) ? lanesInto[leg.lane.to] : lanesOutOf[leg.lane.from];
    for (const dispatch of [leg, ...this.near(lanes, leg.depart, 1 + random.below(3))]) this.thin(dispatch);
  }

  /** Shipments that may compete for the same stock. */
  private sameItem(claim: Claim): void {
    this.reopened.withRivals(claim, (one) => this.reopen(one));
  }

  /** Frees what a late or unmet claim may lack: a vehicle, room on one, or stock. */
  private makeWayFor(claim: Claim): void {
    const { random, solution } = this;
    const { lanesInto } = solution.network;
    const late = solution.servers[claim.index].filter(({ at, legs }) => at > claim.due && legs.length);
    const own = late.length && random.below(2) ? random.pick(late) : undefined;
    this.reopen(claim);
    if (own) return this.clearAheadOf(own);
    if (!random.below(3)) this.sameItem(claim);
    for (let [node, period] = [claim.node, claim.due], depth = 0; lanesInto[node].length && depth < 4; depth++) {
      const lane = random.pick(lanesInto[node]);
      period = Math.max(0, period - lane.travel);
      const lanes = random.below(2) ? this.fleetLanes(lane.fleet) : lanesInto[node];
      for (const dispatch of this.near(lanes, period, random.below(3))) this.emptyIfSmall(dispatch);
      if (random.below(2)) break;
      node = lane.from;
    }
  }

  /** Frees the vehicles, or the room on them, that a late shipment has waited for. */
  private clearAheadOf({ legs }: Booking): void {
    const { random } = this;
    for (let leg = legs.length - 1; leg >= 0; leg--) {
      const dispatch = legs[leg];
      const { lane, depart } = dispatch;
      this.emptyIfSmall(dispatch);
      const lanes = random.below(3) ? this.fleetLanes(lane.fleet) : this.solution.network.lanesInto[lane.to];
      const sooner = depart - lane.roundTrip * (1 + random.below(3));
      for (const other of this.near(lanes, sooner, 1 + random.below(2))) this.emptyIfSmall(other);
      if (random.below(2)) return;
    }
  }

  /** Moves a dispatch to another time, or to another fleet between the same nodes, with the cargo that can follow. */
  private reschedule(dispatch: PlannedDispatch): void {
    const { random, solution } = this;
    const { from, to, travel } = dispatch.lane;
    const parallel = random.below(4) ? [] : solution.network.lanesInto[to].filter((lane) => lane.from === from);
    const lane = parallel.length ? random.pick(parallel) : dispatch.lane;
    const bookings = dispatch.bookings.slice();
    this.empty(dispatch);
    const reach = Math.ceil(4 * travel * random.fraction() * random.fraction());
    let depart = Math.max(0, dispatch.depart + (random.below(2) ? reach : -reach));
    if (solution.capacities.spare(lane, depart, 'vehicles') < 1 && random.below(2))
      for (const other of this.near(this.fleetLanes(lane.fleet), depart, 1)) this.emptyIfSmall(other);
    const earlier = depart < dispatch.depart;
    depart = earlier
      ? solution.capacities.nextDeparture(lane, depart)
      : solution.capacities.previousDeparture(lane, depart);
    if (depart < 0 || depart === Infinity) return;
    rebook(solution, bookings, dispatch, { lane, depart });
  }

  /** Unmet claims at the nodes that the ruin has touched may now find a way. */
  private addOpenClaims(seed: Claim): void {
    const { open } = this.solution;
    const touched = this.claims.length;
    let last = -1;
    for (let turn = -1; turn < touched && this.claims.length < touched + MOST_OPEN_CLAIMS; turn++) {
      const { node, due } = turn < 0 ? seed : this.claims[turn];
      if (node === last) continue;
      const claims = this.claimsAt.get((last = node)) ?? [];
      const middle = firstDueFrom(claims, due);
      for (let place = Math.max(0, middle - 20); place < Math.min(claims.length, middle + 40); place++)
        if (open[claims[place].index] > 1e-9) this.reopened.add(claims[place]);
    }
  }

  private empty({ bookings }: PlannedDispatch): void {
    while (bookings.length) this.remove(bookings[bookings.length - 1]);
  }

  private emptyIfSmall(dispatch: PlannedDispatch): void {
    if (this.removed + dispatch.bookings.length <= MOST_BOOKINGS) this.empty(dispatch);
    else this.thin(dispatch);
  }

  private thin({ bookings }: PlannedDispatch): void {
    for (let count = 1 + this.random.below(4); count && bookings.length; count--)
      this.remove(this.random.pick(bookings));
  }

  private reopen(claim: Claim): void {
    const servers = this.solution.servers[claim.index];
    this.reopened.add(claim);
    for (let count = 0; count < 3 && servers.length; count++) this.remove(this.random.pick(servers));
  }

  private remove(booking: Booking): void {
    this.solution.cancel(booking);
    this.removed++;
    for (const { claim } of booking.allotments) this.reopened.add(claim);
  }
}
