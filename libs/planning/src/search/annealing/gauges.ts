// How far a limit's two prices start from the relaxation's.
const SPREAD = { ofPrice: 0.3, ofWorth: 0.03 };
// A price learns in proportion to itself, plus this share of a step's worth, so that it can rise from nothing.
const LEAST_LEARNT = 0.25;

/**
 * Levels that should not fall below zero: stock, spare vehicles, items delivered less items due. A shortfall has a
 * price and slack has a reward. For a need the price is its lateness. For a limit both are learnt: they start close
 * to the relaxation's price, which lets a move borrow what it needs, and drift apart until the limit holds.
 */
export class Gauges {
  level = new Float64Array(1024);
  shortfallPrice = new Float64Array(1024);
  slackReward = new Float64Array(1024);
  /** The most slack that a gauge passes on to the next: items that come before a claim opens are lost to it. */
  mostKept = new Float64Array(1024);
  /** What the last `trickle` passed on. */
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
    const gauge = this.addNeed(level, price + margin);
    this.slackReward[gauge] = Math.max(0, price - margin);
    this.limits.push(gauge);
    this.steps.push(step);
    this.worths.push(worth);
    return gauge;
  }

  /** What it would cost to add to the levels of a run of gauges. */
  priceOf(first: number, end: number, change: number): number {
    const { level, shortfallPrice, slackReward } = this;
    let price = 0;
    for (let gauge = first; gauge < end; gauge++) {
      const before = level[gauge];
      const after = before + change;
      price +=
        before * (before < 0 ? shortfallPrice[gauge] : slackReward[gauge]) -
        after * (after < 0 ? shortfallPrice[gauge] : slackReward[gauge]);
    }
    return price;
  }

  add(first: number, end: number, change: number): void {
    const { level } = this;
    for (let gauge = first; gauge < end; gauge++) level[gauge] += change;
  }

  /** Like `priceOf`, for the gauges of a need that pass on only so much. */
  trickle(first: number, end: number, change: number): number {
    const { level, shortfallPrice, mostKept } = this;
    let price = 0;
    for (let gauge = first; gauge < end && change !== 0; gauge++) {
      const before = level[gauge];
      const after = before + change;
      price += shortfallPrice[gauge] * (Math.min(0, before) - Math.min(0, after));
      if (mostKept[gauge] < Infinity) change = Math.min(mostKept[gauge], after) - Math.min(mostKept[gauge], before);
    }
    this.passedOn = change;
    return price;
  }

  /** Like `add`, for those. */
  pour(first: number, end: number, change: number): void {
    const { level, mostKept } = this;
    for (let gauge = first; gauge < end && change !== 0; gauge++) {
      const before = level[gauge];
      level[gauge] += change;
      if (mostKept[gauge] < Infinity)
        change = Math.min(mostKept[gauge], level[gauge]) - Math.min(mostKept[gauge], before);
    }
  }

  broken(): number[] {
    return this.limits.filter((gauge) => this.level[gauge] < 0);
  }

  /** Raises the price of each broken limit and lowers the reward of each slack one. The other follows part of the way. */
  learn(rate: number, coupling: number): void {
    const { level, shortfallPrice, slackReward, limits, steps, worths } = this;
    for (let limit = 0; limit < limits.length; limit++) {
      const gauge = limits[limit];
      const off = Math.min(2, Math.abs(level[gauge]) / steps[limit]);
      const change = rate * (shortfallPrice[gauge] + (LEAST_LEARNT * worths[limit]) / steps[limit]);
      if (level[gauge] < 0) {
        shortfallPrice[gauge] += change * Math.max(1, off);
        slackReward[gauge] += coupling * change * off;
      } else {
        const fall = Math.min(slackReward[gauge], change * off);
        slackReward[gauge] -= fall;
        shortfallPrice[gauge] -= coupling * fall;
      }
    }
  }

  /** Moves every limit towards a hard one, which forbids a shortfall and pays nothing for slack. */
  harden(factor: number): void {
    for (const gauge of this.limits) {
      this.shortfallPrice[gauge] += (factor - 1) * (this.shortfallPrice[gauge] - this.slackReward[gauge]);
      this.slackReward[gauge] /= Math.sqrt(factor);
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
