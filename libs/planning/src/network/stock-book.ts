import { entryOf, groupBy } from '#collections';
import {
  Calendar,
  type Conditions,
  type Delivery,
  type Dispatch,
  type Handling,
  handlingOf,
  type Link,
  type Load,
  type StockChange,
  unitsOf,
} from '#domain';
import { Store } from './store.js';
import { tripTimes } from './trip-times.js';

/** A departure or a delivery, as it bears on a node's stock. */
export interface Taking {
  step: Dispatch | Delivery;
  /** What it takes: not what a vehicle has aboard already. */
  load: Load;
  node: string;
  time: number;
  /** Only for a reported departure: the period start by which its cargo must have been there. */
  until?: number;
}

/** Follows the stock of every node through an operation's past, in order of exact time. */
export class StockBook {
  private readonly byNode = new Map<string, Map<string, Store>>();
  private readonly calendar: Calendar;
  private readonly links: Map<string, Link>;
  private readonly changesAt: Map<string, StockChange[]>;
  /** What happened up to this time is in the opening balance. */
  private readonly settledUntil: number;

  /** `terms` are those that dispatches left on, by id. `handling` is needed for the legs of routed vehicles. */
  constructor(
    private readonly conditions: Conditions,
    private readonly nextPeriod: number,
    private readonly terms: ReadonlyMap<string, { hours: number }>,
    private readonly handling: (dispatch: Dispatch) => Handling = handlingOf([]),
  ) {
    const { scenario, stockChanges, opening } = conditions;
    this.settledUntil = opening?.until ?? -Infinity;
    this.calendar = new Calendar(scenario.time);
    this.links = new Map(scenario.links.map((link) => [link.id, link]));
    this.changesAt = groupBy(stockChanges, ({ node }) => node);
    const start = this.calendar.startOf(0);
    scenario.supplies.forEach(({ node, unit, quantity = Infinity, at }, turn) =>
      this.storeOf(node, unit).expect({
        kind: 'supplied',
        time: Math.max(start, at ? Date.parse(at) : start),
        turn,
        quantity,
      }),
    );
    for (const { node, unit, lots } of opening?.stock ?? [])
      for (const { count: quantity } of lots)
        this.storeOf(node, unit).expect({ kind: 'landed', time: this.settledUntil, turn: Number.MAX_VALUE, quantity });
    const units = new Set(unitsOf(scenario).map(({ id }) => id));
    for (const change of stockChanges.filter(({ unit, time }) => units.has(unit) && time > this.settledUntil)) {
      const { kind, node, unit, quantity, time, suppliesKnown } = change;
      this.storeOf(node, unit).expect({ kind, time: this.byNow(time), turn: suppliesKnown - 0.5, quantity, change });
    }
  }

  get stores(): Store[] {
    return [...this.byNode.values()].flatMap((byUnit) => [...byUnit.values()]);
  }

  /** On the wall clock, news can come just after a period start that has yet to be passed. It counts before it. */
  byNow(time: number, period = this.nextPeriod): number {
    return Math.max(this.calendar.startOf(0), Math.min(time, this.calendar.startOf(period)));
  }

  /** Enters a dispatch's arrival. */
  land(dispatch: Dispatch): void {
    if (dispatch.arrive === null) return;
    const { from, to, reaches } = this.tripOf(dispatch);
    const node = dispatch.status === 'recalled' ? from : to;
    const [time, reached] = [Date.parse(dispatch.arrive), this.inLogOrder(dispatch, node, reaches)];
    for (const { at, load } of this.handling(dispatch).unloads) {
      const entry =
        at === undefined
          ? { time, turn: Number.MAX_VALUE, reached }
          : { time: Math.max(time, Date.parse(at)), turn: Infinity, isReplanned: true };
      if (entry.time <= this.settledUntil) continue;
      for (const [unit, quantity] of Object.entries(load))
        this.storeOf(node, unit).expect({ kind: 'landed', ...entry, quantity });
    }
  }

  /** In the order in which they must be taken. A dispatch that was reported on has first call on the stock. */
  takingsOf(dispatches: readonly Dispatch[], deliveries: readonly Delivery[]): Taking[] {
    const last = Math.min(this.nextPeriod, this.calendar.periods - 1);
    const departures = dispatches.map((step): Taking => {
      const { from: node, leaves, leftBy } = this.tripOf(step);
      const load = this.handling(step).loaded;
      if (!this.conditions.reports.has(step.id)) return { step, load, node, time: Date.parse(step.depart) };
      const until = this.byNow(this.calendar.startOf(this.calendar.roundUp(leftBy)), last);
      return { step, load, node, time: this.byNow(this.inLogOrder(step, node, leaves), last), until };
    });
    return [
      ...departures.filter(({ until }) => until !== undefined),
      ...deliveries.map((step) => ({ step, load: step.load, node: step.node, time: Date.parse(step.at) })),
      ...departures.filter(({ until }) => until === undefined),
    ].sort((a, b) => a.time - b.time);
  }

  /** Returns the part of the load that was there to take: all of it, where a report says so. */
  take({ load, node, time, until }: Taking, reserved: Load = {}): Load {
    if (time <= this.settledUntil) return load;
    const kept = new Map(Object.entries(reserved));
    const lines = Object.entries(load).map(([unit, count]) => {
      const store = this.storeOf(node, unit).moveTo(time);
      if (until === undefined) return [unit, store.take(count, kept.get(unit))] as const;
      store.overdraw(count, time, until);
      return [unit, count] as const;
    });
    return Object.fromEntries(lines.filter(([, count]) => count));
  }

  /** How much of a loss was not found among the unopened units. Ask only after the last taking. */
  excessOf(loss: StockChange): number {
    const store = this.byNode.get(loss.node)?.get(loss.unit);
    return store?.moveTo(this.byNow(loss.time)).excessLosses.get(loss) ?? loss.quantity;
  }

  private tripOf(dispatch: Dispatch) {
    const link = this.links.get(dispatch.link);
    if (!link) throw new Error(`dispatch ${dispatch.id} names link ${dispatch.link}, which the scenario lacks`);
    const { hours } = this.terms.get(dispatch.id) ?? link;
    return { from: link.from, to: link.to, ...tripTimes(this.conditions, dispatch, hours) };
  }

  /** Puts a report just ahead of a count or a loss of the same moment that came after it. */
  private inLogOrder({ id }: Dispatch, node: string, time: number): number {
    const cameFirst = this.changesAt.get(node)?.some((one) => one.time === time && one.reportedBefore?.includes(id));
    return cameFirst ? time - 0.5 : time;
  }

  private storeOf(node: string, unit: string): Store {
    return entryOf(
      entryOf(this.byNode, node, () => new Map()),
      unit,
      () => new Store(node, unit),
    );
  }
}
