import FlatQueue from 'flatqueue';
import type { Random } from '#optimize';
import type { Claim, Lane, Lot } from '../../network/types.js';
import { marginLost } from '../../objective/margin.js';
import type { PlannedDispatch } from '../../solution/dispatch.js';
import type { Solution } from '../../solution/solution.js';
import { type Approach, Approaches } from './approaches.js';
import { LegPricing } from '../../solution/leg-pricing.js';
import type { Policy, Request as AnyRequest } from '../../solution/request.js';

export type Request = AnyRequest & { claim: Claim };

/** A way to have some of a request's units at a node by a period. */
export class Label {
  node = 0;
  period = 0;
  /** For each unit. */
  price = NaN;
  quantity = 0;
  lot!: Lot;
  /** The leg that led here, and where it left from. */
  lane: Lane | undefined = undefined;
  depart = 0;
  parent: Label | undefined = undefined;
  /** Whether that leg is a new dispatch; and whether all legs are, so that it could as well come later. */
  isNew = false;
  canBeDelayed = false;
  joined: PlannedDispatch | undefined = undefined;
  /** The label that was made before it at the same node. */
  rival: Label | undefined = undefined;
}

/** Finds the cheapest path for a request, over the solution's dispatches and new ones, by label setting. */
export class PathSearch {
  /** The work done, in departures looked at. */
  steps = 0;
  /** For each unit: what the path that was found loses, by its price and its lateness; and what the units are worth. */
  loss = NaN;
  worth = NaN;
  readonly approaches: Approaches;
  private readonly pricing: LegPricing;
  private readonly labels: Label[] = [];
  private labelCount = 0;
  private readonly latestAt: (Label | undefined)[];
  private readonly queue = new FlatQueue<number>();
  private best: Label | undefined = undefined;
  private request!: Request;
  private policy!: Policy;
  private approach!: Approach;
  /** The last period in which arriving loses nothing, and what a period more then costs for each unit of priority. */
  private onTimeUntil = 0;
  private delayPrice = NaN;

  constructor(
    private readonly solution: Solution,
    private readonly random: Random,
  ) {
    this.approaches = new Approaches(solution.network);
    this.pricing = new LegPricing(solution);
    this.latestAt = solution.network.sites.map(() => undefined);
  }

  /** The label at the claim's node, which holds until the next search; none where no path pays. */
  find(request: Request, policy: Policy): Label | undefined {
    const { queue, labels, solution } = this;
    const { network, lotLeft } = solution;
    const { claim, unit, quantity } = request;
    this.begin(request, policy);
    const { periodsFrom } = this.approach;
    for (const lot of this.approach.lotsOf(unit)) {
      if (lotLeft[lot.index] < 1) continue;
      const setsOut =
        lot.node === claim.node
          ? claim.earliest
          : solution.ranking.margin.targetOf(claim) - periodsFrom[lot.node] - policy.lead;
      const period = Math.max(lot.from, setsOut);
      const saved = lot.landed
        ? policy.weights.cost * network.sites[lot.node].holdingCost * (network.periods - period)
        : 0;
      const label = this.reach(lot.node, period, -saved, Math.min(quantity, lotLeft[lot.index]), !lot.landed);
      if (!label) continue;
      label.lot = lot;
      label.lane = label.parent = undefined;
    }
    while ((queue.peekValue() ?? Infinity) < this.loss) {
      const label = labels[queue.pop() ?? 0];
      if (label.quantity) for (const lane of this.approach.lanesOutOf(label.node)) this.extend(label, lane);
    }
    return this.best;
  }

  private begin(request: Request, policy: Policy): void {
    const { network, ranking } = this.solution;
    const { weights } = policy;
    for (let made = 0; made < this.labelCount; made++) this.latestAt[this.labels[made].node] = undefined;
    this.labelCount = 0;
    this.queue.clear();
    this.best = undefined;
    this.request = request;
    this.policy = policy;
    this.approach = this.approaches.to(request.claim.node);
    this.delayPrice = (weights.lateness * network.periodHours) / request.quantity;
    this.onTimeUntil = network.periods - 1;
    let worth = 0;
    for (const { claim, items } of request.allotments) {
      worth += items * (weights.lateness * network.latenessSaved(claim, 0) + weights.unmet * claim.priority);
      this.onTimeUntil = Math.min(this.onTimeUntil, Math.max(0, ranking.margin.targetOf(claim)));
    }
    this.loss = this.worth = worth / request.quantity + this.marginLoss(Infinity) * this.delayPrice;
    this.pricing.begin(request, policy);
    this.steps += 4;
  }

  private lateLoss(period: number): number {
    if (period <= this.onTimeUntil) return 0;
    if (period >= this.solution.network.periods) return Infinity;
    let late = this.marginLoss(period);
    for (const { claim, items } of this.request.allotments)
      late += items * claim.priority * Math.max(0, period - Math.max(0, claim.due));
    return late * this.delayPrice;
  }

  private marginLoss(period: number): number {
    const { share } = this.solution.ranking.margin;
    return share && share * marginLost(this.request.allotments, period);
  }

  /** Tries the lane's dispatches in order of time, until one has room for all, and then a new one. */
  private extend(label: Label, lane: Lane): void {
    const { solution, pricing } = this;
    const { claim, unit } = this.request;
    if (!lane.rig.carries(unit)) return;
    const rest = lane.travel + this.approach.periodsFrom[lane.to];
    const floor = label.price + this.policy.weights.cost * lane.tariff.perUnit[unit];
    const isLast = lane.to === claim.node;
    const from = isLast ? Math.max(label.period, claim.earliest - lane.travel) : label.period;
    this.steps++;
    if (floor + this.lateLoss(from + rest) >= this.loss) return;
    const dispatches = solution.dispatchesOn[lane.index];
    const waitingIsFree = this.waitsFreely(label.node) && (isLast || this.waitsFreely(lane.to));
    let coveredFrom = Infinity;
    for (let turn = solution.firstFrom(lane, from); turn < dispatches.length; turn++) {
      const dispatch = dispatches[turn];
      if (floor + this.lateLoss(dispatch.depart + rest) >= this.loss) break;
      this.steps++;
      if (!pricing.join(dispatch, label.quantity) || this.blinks()) continue;
      this.follow(label, lane, dispatch.depart, false);
      if (pricing.price > 0 || pricing.quantity < label.quantity || !waitingIsFree) continue;
      coveredFrom = dispatch.depart;
      break;
    }
    if (coveredFrom <= from || floor + pricing.least(lane) + this.lateLoss(from + rest) >= this.loss) return;
    this.steps += 3;
    const depart = solution.capacities.nextDeparture(lane, from);
    if (depart >= coveredFrom || floor + this.lateLoss(depart + rest) >= this.loss || this.blinks()) return;
    const own = solution.dispatchOn(lane, depart);
    if (pricing.addVehicle(lane, depart, own, label.quantity))
      this.follow(label, lane, depart, !own?.vehicles && !own?.previous);
  }

  /** Goes on by the leg that has just been priced. */
  private follow(label: Label, lane: Lane, depart: number, isNew: boolean): void {
    const { pricing, policy } = this;
    const { stores, network } = this.solution;
    let { quantity } = pricing;
    let price = label.price + pricing.price + policy.weights.cost * lane.tariff.perUnit[this.request.unit];
    if (depart > label.period && !label.canBeDelayed && !this.waitsFreely(label.node)) {
      // Landed cargo has its place in the store already.
      if (label.lane) quantity = Math.min(quantity, stores.room[label.node]?.least(label.period, depart) ?? Infinity);
      if (quantity < 1) return;
      const waiting = label.lane
        ? stores.waitingCost(label.node, label.period, depart, quantity)
        : network.sites[label.node].holdingCost * (depart - label.period);
      price += policy.weights.cost * waiting;
    }
    const canBeDelayed = isNew && (label.canBeDelayed || !label.lane);
    const next = this.reach(lane.to, depart + lane.travel, price, quantity, canBeDelayed);
    if (!next) return;
    next.lot = label.lot;
    next.lane = lane;
    next.depart = depart;
    next.parent = label;
    next.isNew = isNew;
    next.joined = pricing.joined;
  }

  /** Makes a label, unless it cannot lead to a better path than one that is known. */
  private reach(
    node: number,
    period: number,
    price: number,
    quantity: number,
    canBeDelayed: boolean,
  ): Label | undefined {
    const split = this.policy.splitPrice * (1 / quantity - 1 / this.request.quantity);
    const estimate = price + split + this.lateLoss(period + this.approach.periodsFrom[node]);
    if (estimate >= this.loss) return undefined;
    const waitsFreely = this.waitsFreely(node);
    for (let rival = this.latestAt[node]; rival; rival = rival.rival) {
      const canWait = waitsFreely || rival.canBeDelayed || rival.period === period;
      if (rival.period <= period && rival.price <= price && rival.quantity >= quantity && canWait) return undefined;
    }
    const label = (this.labels[this.labelCount] ??= new Label());
    label.node = node;
    label.period = period;
    label.price = price;
    label.quantity = quantity;
    label.canBeDelayed = canBeDelayed;
    label.rival = this.latestAt[node];
    this.latestAt[node] = label;
    if (node === this.request.claim.node) {
      this.best = label;
      this.loss = estimate;
    } else this.queue.push(this.labelCount, estimate);
    this.labelCount++;
    this.steps += 2;
    return label;
  }

  private waitsFreely(node: number): boolean {
    return this.solution.stores.isFree[node];
  }

  private blinks(): boolean {
    return this.policy.blink > 0 && this.random.fraction() < this.policy.blink;
  }
}
