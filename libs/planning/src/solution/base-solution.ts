import { lowerBound } from '#collections';
import type { Capacities } from '../network/capacities.js';
import type { Network } from '../network/network.js';
import { type Claim, drawOn, type Lane, type Lot } from '../network/types.js';
import { marginKept } from '../objective/margin.js';
import type { Ranking, Tally } from '../objective/ranking.js';
import type { Allotment } from './allocation.js';
import { PlannedDispatch } from './dispatch.js';
import { Stores } from './stores.js';

/** What any plan in the making keeps count of, whatever its shipments look like: dispatches, stock, storage and claims. */
export abstract class BaseSolution<Server = unknown, Change = unknown> {
  readonly network: Network;
  readonly capacities: Capacities;
  readonly stores: Stores;
  /** By lane, in order of time: the dispatches that have a load, or had one in the previous plan. */
  readonly dispatchesOn: PlannedDispatch[][];
  readonly lotLeft: Float64Array;
  /** By claim: the items that it lacks, and the shipments that serve it. */
  readonly open: Float64Array;
  readonly servers: Server[][];
  vehicles = 0;
  /** Whether spending beyond the budget counts as excess, so that insertion stops at it. */
  isCapped = false;
  protected readonly totals: Required<Tally>;
  /** The use of resources and lots beyond what they have. */
  protected overuse = 0;
  protected readonly journal: Change[] = [];
  private readonly emptied: PlannedDispatch[] = [];

  constructor(readonly ranking: Ranking) {
    const network = (this.network = ranking.network);
    this.capacities = network.capacities.copy(true);
    this.stores = new Stores(network);
    this.dispatchesOn = network.allLanes.map(({ routed }) => (routed ? NO_DISPATCHES : []));
    this.lotLeft = Float64Array.from(network.lots, ({ quantity }) => quantity);
    this.open = Float64Array.from(network.claims, ({ quantity }) => quantity);
    this.servers = network.claims.map(() => []);
    this.totals = { cost: 0, ...network.shortage, co2Kg: 0, changes: 0, margin: 0 };
    for (const key of ranking.changes.previous.loads.keys()) {
      const { lane, depart } = network.departureOf(key);
      this.dispatchAt(lane, depart);
      this.totals.changes += ranking.changes.weightAt(depart);
    }
  }

  get measures(): Tally {
    const { cost, lateness, unmet, co2Kg, changes, margin } = this.totals;
    return { cost: cost + this.stores.cost, lateness, unmet, co2Kg, changes, margin };
  }

  get excess(): number {
    return this.overuse + this.capacities.unassigned + this.stores.excess + (this.isCapped ? this.overspend : 0);
  }

  get overspend(): number {
    return this.network.spending.excessOf(this.totals.cost + this.stores.cost);
  }

  get valid(): boolean {
    return this.excess === 0 && this.overspend === 0;
  }

  /** A point to `undo` to. */
  get mark(): { length: number; totals: Tally; storeCost: number } {
    return { length: this.journal.length, totals: { ...this.totals }, storeCost: this.stores.cost };
  }

  undo({ length, totals, storeCost }: BaseSolution['mark']): void {
    const { journal } = this;
    for (let entry = journal.length - 1; entry >= length; entry--) this.revert(journal[entry]);
    journal.length = length;
    // Put back rather than worked out, so that trials leave no rounding errors behind.
    Object.assign(this.totals, totals);
    this.stores.cost = storeCost;
  }

  protected abstract revert(change: Change): void;

  /** The place in `dispatchesOn` of a lane's first dispatch that leaves in or after a period. */
  firstFrom(lane: Lane, period: number): number {
    return lowerBound(this.dispatchesOn[lane.index], ({ depart }) => depart, period);
  }

  dispatchOn(lane: Lane, depart: number): PlannedDispatch | undefined {
    const [dispatches, position] = [this.dispatchesOn[lane.index], this.firstFrom(lane, depart)];
    return position < dispatches.length && dispatches[position].depart === depart ? dispatches[position] : undefined;
  }

  protected dispatchAt(lane: Lane, depart: number): PlannedDispatch {
    const dispatches = this.dispatchesOn[lane.index];
    const position = this.firstFrom(lane, depart);
    if (position < dispatches.length && dispatches[position].depart === depart) return dispatches[position];
    const previous = this.ranking.changes.previous.loads.get(this.network.keyOf({ lane, depart }));
    const dispatch = new PlannedDispatch(lane, depart, previous);
    dispatches.splice(position, 0, dispatch);
    return dispatch;
  }

  /** Gives up the means to undo what has been done so far. */
  commit(): void {
    this.journal.length = 0;
    for (let dispatch = this.emptied.pop(); dispatch; dispatch = this.emptied.pop()) {
      const [dispatches, position] = [
        this.dispatchesOn[dispatch.lane.index],
        this.firstFrom(dispatch.lane, dispatch.depart),
      ];
      if (!dispatch.units && !dispatch.previous && dispatches[position] === dispatch) dispatches.splice(position, 1);
    }
  }

  protected draw(lot: Lot, quantity: number): void {
    const left = this.lotLeft[lot.index];
    drawOn(this.lotLeft, lot, quantity);
    this.overuse += Math.min(0, left) - Math.min(0, left - quantity);
  }

  /** Counts what a shipment serves in a period in (1) or out (-1). */
  protected serve(server: Server, allotments: readonly Allotment[], period: number, sign: number): void {
    for (const { claim, items } of allotments) {
      enlist(this.servers[claim.index], server, sign);
      this.serveClaim(claim, period, sign * items);
    }
  }

  private serveClaim(claim: Claim, period: number, items: number): void {
    const { open, totals } = this;
    open[claim.index] = this.servers[claim.index].length ? open[claim.index] - items : claim.quantity;
    totals.lateness -= items * this.network.latenessSaved(claim, period);
    totals.unmet -= items * claim.priority;
    if (claim.aim < claim.due) totals.margin += items * marginKept(claim, period) * this.network.periodHours;
  }

  protected carry(dispatch: PlannedDispatch, unit: number, quantity: number): void {
    const { totals } = this;
    const { lane, depart, holds: hadHolds, vehicles: hadVehicles, differences } = dispatch;
    const { tariff } = lane;
    dispatch.carry(unit, quantity);
    totals.cost += tariff.perUnit[unit] * quantity;
    const altered = Math.sign(dispatch.differences) - Math.sign(differences);
    if (altered) totals.changes += altered * this.ranking.changes.weightAt(depart);
    const holds = dispatch.holds - hadHolds;
    const vehicles = dispatch.vehicles - hadVehicles;
    if (!holds && !vehicles) return;
    totals.cost += tariff.perHold * holds + tariff.perVehicle * vehicles;
    totals.co2Kg += tariff.co2PerVehicle * vehicles;
    this.vehicles += vehicles;
    this.overuse += this.capacities.take(lane, depart, { holds, vehicles });
    if (hadVehicles && dispatch.vehicles) return;
    totals.cost += Math.sign(vehicles) * tariff.perDispatch;
    this.stores.count(dispatch, vehicles > 0 ? 1 : -1);
    if (vehicles < 0) this.emptied.push(dispatch);
  }
}

const NO_DISPATCHES: PlannedDispatch[] = [];

/** Adds a row to a list (1) or takes it out (-1), without regard to order. */
export function enlist<Row>(list: Row[], row: Row, sign: number): void {
  if (sign > 0) return void list.push(row);
  let position = list.length - 1;
  while (list[position] !== row) position--;
  list[position] = list[list.length - 1];
  list.pop();
}
