import { createHash } from 'node:crypto';
import { randomExponential, randomLcg, randomLogNormal } from 'd3-random';
import type { Quantity } from '#domain';

// How many standard deviations the 90th percentile lies above the median.
const P90_DEVIATIONS = 1.2815515655446004;

/** The chances of one thing in one draw. They follow from its name alone, so every alternative meets the same ones. */
export class RandomStream {
  readonly next: () => number;

  constructor(...name: (string | number)[]) {
    this.next = randomLcg(createHash('sha256').update(JSON.stringify(name)).digest().readUInt32BE() / 2 ** 32);
  }

  draw(quantity: Quantity): number {
    if (typeof quantity === 'number') return quantity;
    if ('mean' in quantity) return quantity.mean * randomExponential.source(this.next)(1)();
    if ('median' in quantity) {
      const deviation = Math.log(quantity.p90 / quantity.median) / P90_DEVIATIONS;
      return randomLogNormal.source(this.next)(Math.log(quantity.median), deviation)();
    }
    const { min, mode, max } = quantity;
    const [share, span] = [this.next(), max - min];
    if (mode === undefined) return min + share * span;
    return share * span < mode - min
      ? min + Math.sqrt(share * span * (mode - min))
      : max - Math.sqrt((1 - share) * span * (max - mode));
  }
}
