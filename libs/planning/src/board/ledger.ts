import type { Network } from '../network/network.js';
import type { Claim, Need } from '../network/types.js';
import type { Weights } from '../ranking.js';
import { assignBest } from './assignment.js';

export type OnServe = (claim: Claim, period: number, quantity: number) => void;

/** The items delivered for one need, and the best way to share them among its claims (rule 6). */
export class Ledger {
  readonly delivered: Float64Array;
  /** What the deliveries save of the two measures. */
  lateness = 0;
  unmet = 0;
  /** By claim, in the need's order: what is left unserved. */
  readonly open: number[];
  private readonly order: number[];
  private readonly evenPriority: boolean;
  private readonly scratch: number[];
  private worthInTurn = 0;

  constructor(
    private readonly network: Network,
    readonly need: Need,
    private readonly weights: Weights,
  ) {
    const { claims } = need;
    this.delivered = new Float64Array(network.periods);
    this.open = claims.map((claim) => claim.quantity);
    this.scratch = [...this.open];
    this.evenPriority = claims.every((claim) => claim.priority === claims[0].priority);
    this.order = [...claims.keys()].sort((a, b) => claims[b].priority - claims[a].priority || a - b);
  }

  /** What serving one item of a claim in a period is worth. */
  worth(claim: Claim, period: number): number {
    return this.weights.lateness * this.network.latenessSaved(claim, period) + this.weights.unmet * claim.priority;
  }

  deliver(period: number, items: number): void {
    this.delivered[period] += items;
    if (this.delivered[period] < 1e-9) this.delivered[period] = 0;
    this.lateness = this.unmet = 0;
    this.allocate(this.credit);
  }

  /** Shares out the deliveries in the best way. */
  allocate(onServe: OnServe): void {
    const { claims } = this.need;
    this.worthInTurn = this.serveInTurn(this.open, -1, 0, this.evenPriority ? onServe : undefined);
    if (this.evenPriority) return;
    claims.forEach((claim, index) => (this.open[index] = claim.quantity));
    for (const [index, period, quantity] of assignBest(claims, this.delivered, (claim, at) => this.worth(claim, at))) {
      this.open[index] -= quantity;
      onServe(claims[index], period, quantity);
    }
  }

  /** What more items in a period would be worth; an estimate where the claims differ in priority. */
  gain(period: number, items: number): number {
    return this.serveInTurn(this.scratch, period, items) - this.worthInTurn;
  }

  /** The open part of the claim that is next in turn. */
  nextOpen(): number {
    for (const index of this.order) if (this.open[index] > 1e-9) return this.open[index];
    return 0;
  }

  private readonly credit: OnServe = (claim, period, quantity) => {
    this.lateness += quantity * this.network.latenessSaved(claim, period);
    this.unmet += quantity * claim.priority;
  };

  /** Each delivery goes to the claims by priority, then soonest due first, which is best when priorities are even. */
  private serveInTurn(open: number[], extraAt: number, extra: number, onServe?: OnServe): number {
    const { delivered, order } = this;
    const { claims } = this.need;
    for (let index = 0; index < claims.length; index++) open[index] = claims[index].quantity;
    let worth = 0;
    let first = 0;
    for (let period = 0; period < delivered.length && first < order.length; period++) {
      let items = delivered[period] + (period === extraAt ? extra : 0);
      for (let turn = first; items > 0 && turn < order.length; turn++) {
        const index = order[turn];
        if (open[index] <= 0 || claims[index].earliest > period) continue;
        const quantity = Math.min(items, open[index]);
        items -= quantity;
        open[index] -= quantity;
        worth += quantity * this.worth(claims[index], period);
        onServe?.(claims[index], period, quantity);
        while (first < order.length && open[order[first]] <= 0) first++;
      }
    }
    return worth;
  }
}
