import type { Random } from '#optimize';
import type { Claim } from '../network/types.js';
import type { Allotment } from './allocation.js';
import type { BaseSolution } from './base-solution.js';

const ROUNDS_PER_LIST = 100;
const TRIES_FOR_CHANGES = 12;

/** Chooses the claim that a round of ruin and recreate starts from. */
export class Seeds<Server extends { allotments: readonly Allotment[] }> {
  /** The claims that are served later than they could be, or not in full, and what that loses. */
  private short: { claim: Claim; loss: number }[] = [];
  private age = Infinity;

  /** `soonest` is by claim: the first period in which it could be served. */
  constructor(
    private readonly solution: BaseSolution<Server>,
    private readonly soonest: readonly number[],
    private readonly random: Random,
    private readonly view: { arrivalOf(server: Server): number; hasChanged(server: Server): boolean },
  ) {}

  any(): Claim {
    const { claims, catalog } = this.solution.network;
    const claim = this.random.pick(claims);
    // What lies beyond the window will be planned again before it matters.
    const end = catalog.problem.endPeriod - catalog.problem.firstPeriod;
    return claim.due < end ? claim : claims[this.random.below(claim.index)];
  }

  /** One whose cargo is on a dispatch that differs from the previous plan, if such are not too rare. */
  changed(): Claim {
    const { network, servers } = this.solution;
    for (let tried = 0; tried < TRIES_FOR_CHANGES; tried++) {
      const claim = this.random.pick(network.claims);
      if (servers[claim.index].some((server) => this.view.hasChanged(server))) return claim;
    }
    return this.any();
  }

  /** One that is due about as soon as a short one, or sooner: those are its rivals for vehicles and stock. */
  rivalOf({ index }: Claim): Claim {
    const { claims } = this.solution.network;
    return claims[this.random.below(Math.min(claims.length, 1.3 * index + 10))];
  }

  /** The worst of a few short claims; undefined where there is none. */
  shortOne(): Claim | undefined {
    if (++this.age > ROUNDS_PER_LIST) this.listShort();
    let worst: Seeds<Server>['short'][number] | undefined;
    for (let tried = this.short.length && 1 + this.random.below(3); tried; tried--) {
      const other = this.random.pick(this.short);
      if (!worst || other.loss > worst.loss) worst = other;
    }
    return worst?.claim;
  }

  private listShort(): void {
    const { network, open, servers, ranking } = this.solution;
    this.age = 0;
    this.short = [];
    for (const claim of network.claims) {
      const best = Math.max(ranking.margin.targetOf(claim), this.soonest[claim.index]);
      if (best === Infinity) continue;
      let late = open[claim.index] * (network.periods - best);
      for (const server of servers[claim.index]) {
        const delay = this.view.arrivalOf(server) - best;
        if (delay > 0) late += (server.allotments.find((one) => one.claim === claim)?.items ?? 0) * delay;
      }
      if (late > 1e-6) this.short.push({ claim, loss: late * claim.priority });
    }
  }
}
