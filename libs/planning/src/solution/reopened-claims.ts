import { groupBy, lowerBound } from '#collections';
import type { Random } from '#optimize';
import type { Claim } from '../network/types.js';

/** The claims that one round of ruin has reopened, each listed once. */
export class ReopenedClaims {
  claims: Claim[] = [];
  private readonly listedIn: Int32Array;
  private round = 0;
  private readonly claimsFor: Map<string, Claim[]>;

  constructor(
    all: readonly Claim[],
    private readonly random: Random,
  ) {
    this.listedIn = new Int32Array(all.length);
    this.claimsFor = groupBy(all, ({ demand }) => demand.item);
  }

  beginRound(): void {
    this.claims = [];
    this.round++;
  }

  add(claim: Claim): void {
    if (this.listedIn[claim.index] === this.round) return;
    this.listedIn[claim.index] = this.round;
    this.claims.push(claim);
  }

  /** Calls `reopen` for a claim, and for a few that may compete for the same stock. */
  withRivals(claim: Claim, reopen: (claim: Claim) => void): void {
    const { random } = this;
    const rivals = this.claimsFor.get(claim.demand.item) ?? [];
    reopen(claim);
    const [middle, reach] = [firstDueFrom(rivals, claim.due), 1 + random.below(rivals.length) * random.fraction()];
    for (let count = 1 + random.below(6); count; count--) {
      const rival = rivals.at(Math.max(0, Math.round(middle + (2 * random.fraction() - 1) * reach)));
      if (rival) reopen(rival);
    }
  }
}

export function firstDueFrom(claims: readonly Claim[], due: number): number {
  return lowerBound(claims, (claim) => claim.due, due);
}
