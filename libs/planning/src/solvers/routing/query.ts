import type { Random } from '#optimize';
import type { Requirement } from '../../network/pins/pinned-legs.js';
import { NEVER } from '../../network/timeline.js';
import type { Departure, Lot } from '../../network/types.js';
import type { Vehicle } from '../../network/vehicles.js';
import { marginLost } from '../../objective/margin.js';
import type { Policy, Request } from '../../solution/request.js';
import type { RoutedSolution } from './routed-solution.js';
import type { Pace, Router } from './router.js';
import type { Size, Stop } from './stop.js';
import type { TripHandle } from './trip.js';

export interface RoutingPolicy extends Policy {
  /** The pace of new trips. */
  pace: Pace;
  /** Whether a trip may get a further stop to load at, and whether minor hubs count. */
  fetches: boolean;
  isWide: boolean;
  /** A base from which no new trip may deliver; or -1. */
  closedBase: number;

  /** From 0, where only cargo for the same node shares the price of a new trip, to 1, where all pending cargo does. */
  pooling: number;
  /** Where in its slack a transfer is fixed: 0 leaves the slack to the vehicle that takes over, and 1 to the other. */
  handover: number;
}

/** A pickup and a drop among some stops, which are those of a trip with any new ones that they need. */
export interface Ride {
  vehicle: Vehicle;
  router: Router;
  /** Undefined for a new trip, which then has this place among its vehicle's. */
  handle: TripHandle | undefined;
  place: number;
  stops: readonly Stop[];
  pickup: number;
  drop: number;
}

/** A way to have some of a request's units at a node by a period. */
export interface Label {
  node: number;
  ready: number;
  /** For each unit. */
  price: number;
  quantity: number;
  lot: Lot;
  /** The leg that led here, when it left, and the label that it left from. */
  leg: Departure | Ride | undefined;
  depart: number;
  parent: Label | undefined;
  /** Whether the leg is a new trip or dispatch, which could as well come later. */
  isNew: boolean;
}

export const isRide = (leg: Departure | Ride): leg is Ride => 'stops' in leg;

export const labelOf = (lot: Lot, quantity: number, ready = lot.from): Label => ({
  node: lot.node,
  ready,
  price: 0,
  quantity,
  lot,
  leg: undefined,
  depart: ready,
  parent: undefined,
  isNew: false,
});

/** The search for the best label at one node: the request's own, or a hub on the way there. */
export interface Target {
  node: number;
  /** The periods that it takes from there to where the units are wanted. */
  rest: number;
  /** The first period to arrive in. */
  earliest: number;
  isFinal: boolean;
  best: Label | undefined;
  /** What each unit loses with `best`, or may lose at most while there is none. */
  loss: number;
}

// What settles ties between times, as a share of the price of a trip.
const TIE = 1e-4;

/** One request under one policy: what its units lose by each price, delay and split. */
export class Query {
  request!: Request;
  requirement: Requirement | undefined = undefined;
  policy!: RoutingPolicy;
  /** Of one unit. */
  each!: Size;
  /** For each unit: what serving it is worth. */
  worth = NaN;
  /** The last period in which arriving loses nothing. */
  due = 0;
  /** What a period's delay of one item of priority 1 costs. */
  delayPrice = NaN;
  /** The rank that a node needs for a transfer, and by node the rank that it has for this unit. */
  leastRank = 0;
  sources!: Uint8Array;
  firstStock = 0;
  /** The trips, fleets and lanes on which this request has been found not to fit after all. */
  readonly barred = new Set<object | number>();
  /** The result of `waitFor`. */
  waitingPrice = NaN;
  /** What each period between a time and the policy's ideal one counts for. */
  tiePrice = NaN;
  /** A loss that only comes of the settling of ties. */
  negligible = NaN;
  private lastPeriod = 0;
  private ideal = NaN;

  constructor(
    private readonly solution: RoutedSolution,
    private readonly random: Random,
  ) {}

  begin(request: Request, policy: RoutingPolicy, requirement?: Requirement): void {
    const { network, ranking } = this.solution;
    const { weights } = policy;
    this.request = request;
    this.policy = policy;
    this.requirement = requirement;
    this.delayPrice = weights.lateness * network.periodHours;
    this.due = this.lastPeriod = requirement ? requirement.period : network.periods - 1;
    let worth = requirement ? Number.MAX_VALUE : 0;
    for (const { claim, items } of request.allotments) {
      worth += items * (weights.lateness * network.latenessSaved(claim, 0) + weights.unmet * claim.priority);
      this.due = Math.min(this.due, Math.max(0, ranking.margin.targetOf(claim)));
    }
    this.worth = (worth + this.marginLoss(Infinity) * this.delayPrice) / request.quantity;
    this.ideal = policy.timing * this.due;
    this.tiePrice = (TIE * ranking.tripPrice) / network.periods / request.quantity;
    this.negligible = this.tiePrice * network.periods;
  }

  /** What each unit loses by being at a target in a period. */
  lateLoss(target: Target, arrive: number): number {
    const period = arrive + target.rest;
    if (period <= this.due) return 0;
    if (period > this.lastPeriod) return Infinity;
    let late = this.marginLoss(period);
    for (const { claim, items } of this.request.allotments)
      if (period > claim.due) late += items * claim.priority * (period - Math.max(0, claim.due));
    return (late * this.delayPrice) / this.request.quantity;
  }

  private marginLoss(period: number): number {
    const { share } = this.solution.ranking.margin;
    return share && share * marginLost(this.request.allotments, period);
  }

  /** What each unit loses by going as one of only so many. */
  splitLoss(quantity: number): number {
    return this.policy.splitPrice * (1 / quantity - 1 / this.request.quantity);
  }

  /** The same with all else but the price. */
  lossOf(target: Target, arrive: number, quantity: number): number {
    const split = this.splitLoss(quantity);
    return split + this.lateLoss(target, arrive) + this.tiePrice * Math.abs(arrive + target.rest - this.ideal);
  }

  /** The part of a detour's price that each of some units pays, where there is room for so many. */
  shareOf({ isFinal }: Target, quantity: number, room: number, isNewTrip: boolean): number {
    const { local, pooled } = this.request;

    const pooling = isFinal ? (isNewTrip ? this.policy.pooling : 0) : 1;
    return Math.max(1 / room, (local.share + pooling * (pooled.share - local.share)) / quantity);
  }

  /** How many of some units can wait at their label's node until a departure. It sets `waitingPrice`. */
  waitFor({ node, ready, leg, lot, isNew }: Label, depart: number, quantity: number): number {
    const { stores, network, waitsFreely } = this.solution;
    this.waitingPrice = 0;
    if (waitsFreely[node] || isNew) return quantity;
    const { cost } = this.policy.weights;
    if (!leg && lot.landed) this.waitingPrice = -cost * network.sites[node].holdingCost * (network.periods - depart);
    if (!leg || depart <= ready) return quantity;
    quantity = Math.min(quantity, stores.room[node]?.least(ready, depart) ?? NEVER);
    if (quantity >= 1) this.waitingPrice = cost * stores.waitingCost(node, ready, depart, quantity);
    return quantity;
  }

  blinks(): boolean {
    return this.policy.blink > 0 && this.random.fraction() < this.policy.blink;
  }
}

/** Finds the best label at a hub, among those that lose less than `bound`. */
export type SupplyAt = (node: number, rest: number, bound: number) => Label | undefined;
