import { Calendar, type Conditions, type Load } from '#domain';
import { entryOf } from '../collections.js';

interface Entry {
  kind: 'supplied' | 'lost' | 'counted' | 'landed';
  time: number;
  /** The order of entries at one time. */
  turn: number;
  quantity: number;
}

/** The units of one kind at one node. */
export class Store {
  /** Cargo that was shipped here, and supply that is not yet drawn. */
  landed = 0;
  supply = 0;
  /** What is still to come, soonest first. */
  readonly ahead: Entry[] = [];

  constructor(
    readonly node: string,
    readonly unit: string,
  ) {}

  expect(entry: Entry): void {
    const after = this.ahead.findLastIndex(({ time, turn }) => (time - entry.time || turn - entry.turn || 0) <= 0);
    this.ahead.splice(after + 1, 0, entry);
  }

  moveTo(time: number): this {
    const due = this.ahead.findIndex((entry) => entry.time > time);
    for (const { kind, quantity } of this.ahead.splice(0, due < 0 ? this.ahead.length : due)) {
      if (kind === 'supplied') this.supply += quantity;
      else if (kind === 'landed') this.landed += quantity;
      else if (kind === 'lost') this.take(quantity);
      else [this.landed, this.supply] = [Math.min(quantity, this.landed), Math.max(0, quantity - this.landed)];
    }
    return this;
  }

  /** Takes landed cargo first, and returns how many of the units were there. */
  take(wanted: number): number {
    const landed = Math.min(wanted, this.landed);
    const drawn = Math.min(wanted - landed, this.supply);
    this.landed -= landed;
    this.supply -= drawn;
    return landed + drawn;
  }
}

/** Follows the stock of every node through an operation's past. Takings must be entered in order of time. */
export class StockBook {
  private readonly byNode = new Map<string, Map<string, Store>>();

  constructor({ scenario, stockChanges }: Conditions, nextPeriod: number) {
    const calendar = new Calendar(scenario.time);
    const [start, now] = [calendar.startOf(0), calendar.startOf(nextPeriod)];
    scenario.supplies.forEach(({ node, unit, quantity = Infinity, at }, turn) =>
      this.storeOf(node, unit).expect({
        kind: 'supplied',
        time: Math.max(start, at ? Date.parse(at) : start),
        turn,
        quantity,
      }),
    );
    for (const { kind, node, unit, quantity, time, suppliesKnown } of stockChanges) {
      // On the wall clock, news can come just after a period start that has yet to be passed.
      const entry = { kind, time: Math.max(start, Math.min(time, now)), turn: suppliesKnown - 0.5, quantity };
      this.storeOf(node, unit).expect(entry);
    }
  }

  get stores(): Store[] {
    return [...this.byNode.values()].flatMap((byUnit) => [...byUnit.values()]);
  }

  land(node: string, time: number, load: Load): void {
    for (const [unit, quantity] of Object.entries(load))
      this.storeOf(node, unit).expect({ kind: 'landed', time, turn: Infinity, quantity });
  }

  /** Returns the part of the load that was there to take. */
  take(node: string, time: number, load: Load): Load {
    const lines = Object.entries(load).map(
      ([unit, count]) => [unit, this.storeOf(node, unit).moveTo(time).take(count)] as const,
    );
    return Object.fromEntries(lines.filter(([, count]) => count));
  }

  private storeOf(node: string, unit: string): Store {
    return entryOf(
      entryOf(this.byNode, node, () => new Map()),
      unit,
      () => new Store(node, unit),
    );
  }
}
