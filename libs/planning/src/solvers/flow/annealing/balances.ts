/** Stands in for no limit, which would make prices of zero undefined. */
export const PLENTY = 1e12;
// How far a limit's two prices start from the relaxation's.
const SPREAD = { ofPrice: 0.3, ofWorth: 0.03 };
// A price learns in proportion to itself, plus this share of a step's worth, so that it can rise from nothing.
const LEAST_LEARNT = 0.25;

/**
 * Levels that should not fall below zero: stock, spare vehicles, items delivered less items due. A shortfall has a
 * price and slack has a reward. For a need the price is its lateness. For a limit both are learnt: they start close
 * to the relaxation's price, which lets a move borrow what it needs, and drift apart until the limit holds.
 */
export class Balances {
  level = new Float64Array(1024);
  shortfallPrice = new Float64Array(1024);
  slackReward = new Float64Array(1024);
  /** The most slack that a balance passes on to the next: items that come before a claim opens are lost to it. */
  mostKept = new Float64Array(1024);
  /** What the last `priceOfCapped` passed on. */
  passedOn = NaN;
  count = 0;
  private readonly limits: number[] = [];
  /** By limit: the smallest usual step of its level, and what that step is worth. */
  private readonly steps: number[] = [];
  private readonly worths: number[] = [];

  addNeed(level: number, latenessPrice: number): number {
    if (this.count === this.level.length) this.grow();
    this.level[this.count] = level;
    this.shortfallPrice[this.count] = latenessPrice;
    this.mostKept[this.count] = Infinity;
    return this.count++;
  }

  addLimit(level: number, price: number, { step, worth }: Grain): number {
    const margin = SPREAD.ofPrice * price + (SPREAD.ofWorth * worth) / step;
    const balance = this.addNeed(level, price + margin);
    this.slackReward[balance] = Math.max(0, price - margin);
    this.limits.push(balance);
    this.steps.push(step);
    this.worths.push(worth);
    return balance;
  }

  /** What it would cost to add to the levels of a run of balances. */
  priceOf(first: number, end: number, change: number): number {
    const { level, shortfallPrice, slackReward } = this;
    let price = 0;
    for (let balance = first; balance < end; balance++) {
      const before = level[balance];
      const after = before + change;
      price +=
        before * (before < 0 ? shortfallPrice[balance] : slackReward[balance]) -
        after * (after < 0 ? shortfallPrice[balance] : slackReward[balance]);
    }
    return price;
  }

  add(first: number, end: number, change: number): void {
    const { level } = this;
    for (let balance = first; balance < end; balance++) level[balance] += change;
  }

  /** Like `priceOf`, for the balances of a need that pass on only so much. */
  priceOfCapped(first: number, end: number, change: number): number {
    const { level, shortfallPrice, mostKept } = this;
    let price = 0;
    for (let balance = first; balance < end && change !== 0; balance++) {
      const before = level[balance];
      const after = before + change;
      price += shortfallPrice[balance] * (Math.min(0, before) - Math.min(0, after));
      if (mostKept[balance] < Infinity)
        change = Math.min(mostKept[balance], after) - Math.min(mostKept[balance], before);
    }
    this.passedOn = change;
    return price;
  }

  /** Like `add`, for those. */
  addCapped(first: number, end: number, change: number): void {
    const { level, mostKept } = this;
    for (let balance = first; balance < end && change !== 0; balance++) {
      const before = level[balance];
      level[balance] += change;
      if (mostKept[balance] < Infinity)
        change = Math.min(mostKept[balance], level[balance]) - Math.min(mostKept[balance], before);
    }
  }

  broken(): number[] {
    return this.limits.filter((balance) => this.level[balance] < 0);
  }

  /** Raises the price of each broken limit and lowers the reward of each slack one. The other follows part of the way. */
  learn(rate: number, coupling: number): void {
    const { level, shortfallPrice, slackReward, limits, steps, worths } = this;
    for (let limit = 0; limit < limits.length; limit++) {
      const balance = limits[limit];
      const off = Math.min(2, Math.abs(level[balance]) / steps[limit]);
      const change = rate * (shortfallPrice[balance] + (LEAST_LEARNT * worths[limit]) / steps[limit]);
      if (level[balance] < 0) {
        shortfallPrice[balance] += change * Math.max(1, off);
        slackReward[balance] += coupling * change * off;
      } else {
        const fall = Math.min(slackReward[balance], change * off);
        slackReward[balance] -= fall;
        shortfallPrice[balance] -= coupling * fall;
      }
    }
  }

  /** Moves every limit towards a hard one, which forbids a shortfall and pays nothing for slack. */
  harden(factor: number): void {
    for (const balance of this.limits) {
      this.shortfallPrice[balance] += (factor - 1) * (this.shortfallPrice[balance] - this.slackReward[balance]);
      this.slackReward[balance] /= Math.sqrt(factor);
    }
  }

  private grow(): void {
    for (const name of ['level', 'shortfallPrice', 'slackReward', 'mostKept'] as const) {
      const larger = new Float64Array(2 * this.count);
      larger.set(this[name]);
      this[name] = larger;
    }
  }
}

/** The smallest usual step of a level, and about what such a step is worth. */
export interface Grain {
  step: number;
  worth: number;
}
