import { sumOf } from '#collections';
import type { Measures } from '#domain';
import type { Network } from '../network/network.js';
import type { Claim } from '../network/types.js';

// An hour of margin counts for this share of an hour of lateness.
const SHARE_OF_LATENESS = 0.1;

/** `margin` is what a plan keeps of it: items × priority × hours, as lateness is counted. */
export type Service = Pick<Measures, 'lateness' | 'unmet'> & { margin?: number };

/** The periods of margin that serving one item of a claim in a period keeps, times its priority. */
export const marginKept = ({ aim, due, priority }: Claim, period: number) =>
  period < due ? priority * (due - Math.max(aim, period)) : 0;

/** The same for what some items lose of it. */
export function marginLost(allotments: readonly { claim: Claim; items: number }[], period: number): number {
  let lost = 0;
  for (const { claim, items } of allotments) lost += items * (marginKept(claim, 0) - marginKept(claim, period));
  return lost;
}

const servesWorse = (a: Service, b: Service) =>
  a.lateness > b.lateness * (1 + 1e-10) + 1e-6 || a.unmet > b.unmet * (1 + 1e-10) + 1e-6;

/** How much less margin one plan has than another. What is had by serving worse counts for nothing. */
export function lessMargin(a: Service, b: Service): number {
  const less = (b.margin ?? 0) - (a.margin ?? 0);
  return Math.abs(less) < 1e-6 + 1e-10 * (a.margin ?? 0) || (less < 0 ? servesWorse(a, b) : servesWorse(b, a))
    ? 0
    : less;
}

/** The scenario's `marginHours`. A search first plans without it, and then spends on it but never serves worse. */
export class Margin {
  /** What an hour of it counts for against one of lateness: nothing until the search heeds it. */
  share = 0;
  /** The stage of the objective that it follows or is part of, and its price there; -1 and 0 where it has none. */
  readonly stage: number;
  readonly price: number;
  /** What a plan would keep that served everything at once. */
  readonly most: number;
  private ceiling?: Service;

  constructor({ claims, periodHours }: Network, stages: readonly Measures[]) {
    this.most = periodHours * sumOf(claims, (claim) => claim.quantity * marginKept(claim, 0));
    this.stage = claims.some(({ aim, due }) => aim < due) ? stages.findIndex(({ lateness }) => lateness) : -1;
    this.price = this.stage < 0 ? 0 : SHARE_OF_LATENESS * stages[this.stage].lateness;
  }

  /** From now on, no plan may serve worse than `best`. */
  heed(best?: Service): void {
    if (this.price) [this.share, this.ceiling] = [SHARE_OF_LATENESS, best];
  }

  forbids(plan: Service): boolean {
    return !!this.ceiling && servesWorse(plan, this.ceiling);
  }

  /** The last period in which serving a claim loses nothing. */
  targetOf({ aim, due }: Claim): number {
    return this.share ? aim : due;
  }
}
