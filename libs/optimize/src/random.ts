import { xoroshiro128plus } from 'pure-rand/generator/xoroshiro128plus';

/** Seeded draws, the same on every machine. */
export class Random {
  private state: number;

  constructor(seed: number) {
    const generator = xoroshiro128plus(seed);
    // Neighbouring seeds start from nearly the same state.
    generator.jump();
    this.state = generator.next() | 1;
  }

  /** Marsaglia's xorshift: the annealing draws tens of millions of times a second, too often for a better generator. */
  private next(): number {
    let { state } = this;
    state ^= state << 13;
    state ^= state >>> 17;
    this.state = state ^= state << 5;
    return state >>> 1;
  }

  fraction(): number {
    return this.next() * (1 / 0x80000000);
  }

  /** A whole number from 0 up to a limit of at most 2³¹. */
  below(limit: number): number {
    return (this.fraction() * limit) | 0;
  }

  pick<Item>(items: readonly Item[]): Item {
    return items[this.below(items.length)];
  }

  shuffle<Item>(items: Item[]): Item[] {
    for (let last = items.length - 1; last > 0; last--) {
      const other = this.below(last + 1);
      [items[last], items[other]] = [items[other], items[last]];
    }
    return items;
  }
}
