import {
  type Conditions,
  type Dispatch,
  driveSpan,
  isClosed,
  limitsAt,
  type Obstacle,
  type Schedule,
  strengthAt,
  termsAt,
} from '#domain';
import { groupBy, range, sumOf } from '../collections.js';
import { possibleArcs } from '../network/arcs.js';
import { Catalog, type Trip } from '../network/catalog.js';
import { fleetRooms } from '../network/fleets.js';
import { unitsIn } from '../network/pins/bookings.js';
import { limitsBySlot, rejectionFinder } from '../network/rooms.js';
import { StockBook } from '../network/stock-book.js';
import type { Arc } from '../network/types.js';
import type { Problem } from '../problem.js';

/** An obstacle other than a closure. */
export type Limit = Exclude<Obstacle, { kind: 'route-closed' }>;

/** What a node has of a unit after each period, when the plan has taken its share. */
export interface Balance {
  node: number;
  unit: number;
  /** Supply that is not yet drawn; and units that the plan never uses. */
  undrawn: Float64Array;
  unused: Float64Array;
  /** Whether the node is a source of the unit, rather than a stop on its way. */
  supplied: boolean;
  /** The period in which the last of its supply comes. */
  lastSupply: number;
}

const NONE: readonly Limit[] = [];

/** What a whole plan, past and future, leaves free of each thing. Its periods count from the scenario's start. */
export class Usage {
  readonly catalog: Catalog;
  readonly trips: Trip[];
  /** Every departure that the links and fleets could make, were nothing closed or busy; in order of time. */
  readonly arcs: Arc[];
  readonly balances: Balance[];
  readonly storageRoom: Float64Array;
  /** By arc. */
  readonly closed: boolean[];
  private readonly limits: Limit[][];
  private readonly running: (Dispatch | undefined)[];
  private readonly gateRoom: Float64Array;
  /** By fleet and period: whether a vehicle is at home, and whether any leaves. */
  private readonly fleetStates: { spare: boolean; leaves: boolean }[][];

  constructor(problem: Problem, schedule: Schedule) {
    const { conditions } = problem;
    const whole = { ...problem, past: schedule, firstPeriod: 0, endPeriod: conditions.scenario.time.periods };
    const catalog = (this.catalog = new Catalog(whole));
    const { periods } = catalog;
    this.trips = catalog.departedTrips();
    const open = new Catalog({ ...whole, conditions: withoutLinkLimits(conditions) });
    const endless = fleetRooms(catalog, []).map((room) => ({ ...room, free: room.free.fill(Infinity) }));
    const { arcs } = possibleArcs(open, endless);
    this.arcs = arcs.map((arc, index) => Object.assign(arc, { index }));
    this.closed = arcs.map(({ link, depart }) => {
      const leaves = catalog.startOf(depart);
      return isClosed(conditions, link.id, driveSpan(leaves, termsAt(conditions, link, leaves)));
    });

    this.gateRoom = limitsBySlot(catalog, 'containersPerPeriod');
    for (const { dispatch, destination, arrive } of this.trips)
      if (arrive < periods) this.gateRoom[destination * periods + arrive] -= dispatch.containers ?? 0;
    this.storageRoom = limitsBySlot(catalog, 'storage');
    this.balances = this.followStock(problem, schedule);

    this.fleetStates = this.followFleets();

    const rejectionOf = rejectionFinder(catalog);
    const onLink = groupBy(this.trips, ({ dispatch }) => dispatch.link);
    const together = arcs.map(
      ({ link, depart }) => onLink.get(link.id)?.filter((trip) => trip.depart === depart) ?? [],
    );
    this.running = arcs.map(({ fleet, rig }, index) =>
      together[index]
        .map(({ dispatch }) => dispatch)
        .find(
          (one) =>
            one.fleet === catalog.scenario.fleets[fleet].id && one.container === rig.container?.id && !one.pinned,
        ),
    );
    this.limits = arcs.map((arc, index) => {
      const [limits, rejected] = [[] as Limit[], rejectionOf(arc)];
      if (rejected !== undefined) limits.push({ kind: 'rejected', dispatch: rejected });
      if (!this.hasVehicle(arc)) limits.push({ kind: 'fleet-busy', fleet: catalog.scenario.fleets[arc.fleet].id });
      const link = catalog.scenario.links[catalog.linkIndex(arc.link.id)];
      const { maxVehicles = Infinity } = termsAt(conditions, link, catalog.startOf(arc.depart));
      if (sumOf(together[index], ({ dispatch }) => dispatch.vehicles) >= maxVehicles)
        limits.push({ kind: 'link-full', link: arc.link.id });
      if (arc.rig.boxed && this.gateRoom[arc.head] < 1) limits.push({ kind: 'gate-full', node: arc.link.to });
      return limits;
    });
  }

  /** What keeps one more unit off an arc, closures apart. To borrow is to take a vehicle that is home, though booked for later. */
  obstaclesOn(arc: Arc, unit: number, borrows: boolean): readonly Limit[] {
    const limits = this.limits[arc.index];
    if (!limits.length || this.hasSpareRoom(arc, unit)) return NONE;
    return borrows && this.fleetStates[arc.fleet][arc.depart].spare
      ? limits.filter(({ kind }) => kind !== 'fleet-busy')
      : limits;
  }

  /** Whether a unit that has reached its demand can wait there opened, which takes no room. */
  keepsOpened(slot: number): boolean {
    const { problem, scenario, periods } = this.catalog;
    const node = scenario.nodes[Math.floor(slot / periods)];
    return limitsAt(problem.conditions, node, this.catalog.startOf(slot % periods)).storage > 0;
  }

  /** Whether one more unit fits on vehicles that leave anyway. */
  hasSpareRoom({ index, rig, head }: Arc, unit: number): boolean {
    const dispatch = this.running[index];
    if (!dispatch) return false;
    const load = this.catalog.countsOf(dispatch.load);
    const holds = rig.boxed ? (dispatch.containers ?? 0) + Math.max(0, this.gateRoom[head]) : Infinity;
    return rig.room(load, unitsIn(load), unit, { holds, vehicles: dispatch.vehicles }, 1) > 0;
  }

  /** A vehicle must be spare when it leaves, and whenever another of its fleet does before it is back. */
  private hasVehicle({ fleet, depart, back }: Arc): boolean {
    const states = this.fleetStates[fleet];
    return states[depart].spare && states.slice(depart, back).every(({ spare, leaves }) => spare || !leaves);
  }

  private followFleets(): Usage['fleetStates'] {
    const { catalog } = this;
    const byFleet = groupBy(this.trips, ({ dispatch }) => dispatch.fleet);
    return catalog.scenario.fleets.map((fleet) =>
      range(catalog.periods).map((period) => {
        const out = (byFleet.get(fleet.id) ?? []).filter(({ depart, back }) => depart <= period && period < back);
        const { count } = strengthAt(catalog.problem.conditions, fleet, catalog.startOf(period));
        return {
          spare: count > sumOf(out, ({ dispatch }) => dispatch.vehicles),
          leaves: out.some(({ depart }) => depart === period),
        };
      }),
    );
  }

  private followStock({ conditions, firstPeriod, terms }: Problem, { dispatches, deliveries }: Schedule): Balance[] {
    const { catalog } = this;
    const { periods, calendar } = catalog;
    const book = new StockBook(conditions, firstPeriod, terms);
    const sources = new Set(book.stores);
    for (const dispatch of dispatches) book.land(dispatch);
    const takings = groupBy(book.takingsOf(dispatches, deliveries), ({ time }) => calendar.roundUp(time));
    const { stores } = book;
    const balances = stores.map((store) => ({
      node: catalog.nodeIndex(store.node),
      unit: catalog.unitIndex(store.unit),
      undrawn: new Float64Array(periods),
      unused: new Float64Array(periods),
      supplied: sources.has(store),
      lastSupply: catalog.calendar.roundUp(store.ahead.findLast(({ kind }) => kind === 'supplied')?.time),
    }));
    for (let period = 0; period < periods; period++) {
      for (const taking of takings.get(period) ?? []) book.take(taking);
      balances.forEach(({ node, undrawn, unused }, index) => {
        const { landed, supply } = stores[index].moveTo(catalog.startOf(period));
        [undrawn[period], unused[period]] = [supply, landed + supply];
        this.storageRoom[node * periods + period] -= landed;
      });
    }
    for (const { unused } of balances)
      for (let period = periods - 2; period >= 0; period--)
        unused[period] = Math.min(unused[period], unused[period + 1]);
    return balances;
  }
}

/** So that a link that is closed, or takes no vehicles, still has departures for an obstacle to stand on. */
function withoutLinkLimits(conditions: Conditions): Conditions {
  const { scenario, linkChanges } = conditions;
  const unlimited = <Terms>(terms: Terms) => ({ ...terms, maxVehicles: undefined });
  return {
    ...conditions,
    scenario: { ...scenario, links: scenario.links.map(unlimited) },
    closures: new Map(),
    linkChanges: new Map(
      [...linkChanges].map(([link, own]) => [
        link,
        own.map((change) => ({ ...change, terms: unlimited(change.terms) })),
      ]),
    ),
  };
}
