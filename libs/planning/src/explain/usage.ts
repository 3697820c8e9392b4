import { entryOf, groupBy } from '#collections';
import {
  type Dispatch,
  handlingOf,
  haltsOnTheWay,
  isRouted,
  type Leg,
  legsByVehicle,
  type Obstacle,
  type Schedule,
} from '#domain';
import type { Capacities } from '../network/capacities.js';
import { Catalog, type Trip } from '../network/catalog.js';
import { laneOwners, lanesOf } from '../network/lanes.js';
import { unitsIn } from '../network/pins/bookings.js';
import { storageOf } from '../network/stock.js';
import { StockBook } from '../network/stock-book.js';
import { Timeline } from '../network/timeline.js';
import { type Departure, type Lane, spanOf } from '../network/types.js';
import type { Problem } from '../problem.js';
import { dailyHours, hoursOf } from '../rules/daily-hours.js';
import { BAN_RULES, RESOURCE_RULES, ruleNamed } from '../rules/index.js';
import { openTimeline } from '../rules/open-hours.js';
import { operatingHours } from '../rules/operating-hours.js';
import { type Arc, sampleArcs } from './arcs.js';
import { RoutedFleet } from './routed-fleet.js';

/** An obstacle other than a closure. */
export type Limit = Exclude<Obstacle, { kind: 'route-closed' }>;

export const limitsIn = (obstacles: Obstacle[]) => obstacles.filter((one): one is Limit => one.kind !== 'route-closed');

/** What a node has of a unit after each of the times, when the plan has taken its share. */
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
  /** The periods that are looked at; and by period, the place among them of the first at or after it. */
  readonly times: number[];
  readonly timeOf: Int32Array;
  /** Only of shuttles and hired vehicles. */
  readonly arcs: Arc[];
  readonly routedFleets: RoutedFleet[];
  /** Where it can matter that cargo comes no sooner than some time. */
  readonly timedNodes: number[];
  readonly capacities: Capacities;
  readonly balances: Balance[];
  /** By node × times + time. */
  readonly storageRoom: Float64Array;
  /** By arc. */
  readonly closed: boolean[];
  private readonly running: (Dispatch | undefined)[];
  /** By arc, and then without and with borrowing. */
  private readonly limits: (readonly Limit[])[][];
  private readonly inHours = new Map<Lane['bans'], Timeline>();
  private readonly storage: Timeline[];
  /** By node: above 0 where vehicles may be loaded; undefined if they always may. */
  private readonly open: (Timeline | undefined)[];

  constructor(problem: Problem, schedule: Schedule) {
    const { scenario } = problem.conditions;
    const catalog = (this.catalog = new Catalog({ ...problem, past: schedule, firstPeriod: 0 }));
    this.trips = catalog.departedTrips();
    // With the whole plan as their past, the rules give what it leaves of each resource.
    const { lanes: real, capacities } = lanesOf(catalog);
    const lanes = [...real, ...withoutHalts(catalog, real)];
    this.capacities = capacities;
    const chains = legsByVehicle(scenario, schedule.dispatches);
    this.routedFleets = this.routedFleetsOn(lanes, chains);
    const timed = [
      ...scenario.nodes.flatMap(({ id, openHours }) => (openHours ? [id] : [])),
      ...scenario.demands.flatMap(({ node, earliest }) => (earliest ? [node] : [])),
      ...scenario.fleets.map(({ base }) => base),
    ];
    this.timedNodes = [...new Set(timed)].map(catalog.nodeIndex);
    this.open = scenario.nodes.map(({ openHours }) => openHours && openTimeline(catalog, openHours));
    const sources = new Map(
      scenario.supplies.map(({ node, at }) => [
        `${node} ${at}`,
        [catalog.nodeIndex(node), catalog.periodOf(at)] as [number, number],
      ]),
    );
    const marks = [
      problem.firstPeriod,
      ...scenario.supplies.map(({ at }) => catalog.periodOf(at)),
      ...scenario.demands.map(({ due }) => catalog.calendar.roundDown(due)),
      ...(this.routedFleets.length ? this.open.flatMap((open) => open?.changes ?? []) : []),
    ];
    ({
      arcs: this.arcs,
      times: this.times,
      timeOf: this.timeOf,
    } = sampleArcs(catalog, lanes, this.trips, [...sources.values()], marks));

    this.storage = storageOf(catalog);
    this.storageRoom = Float64Array.from(
      this.storage.flatMap((storage) => this.times.map((period) => storage.at(period))),
    );
    this.balances = this.followStock(problem, schedule, chains);
    const leaving = groupBy(this.trips, ({ dispatch, depart }) => `${depart} ${dispatch.link}`);
    this.running = this.arcs.map(({ lane, depart }) =>
      leaving
        .get(`${depart} ${lane.link.id}`)
        ?.filter(({ arrive }) => arrive === depart + lane.travel || !haltsOnTheWay(lane.rig.vehicleType, lane.hours))
        .map(({ dispatch }) => dispatch)
        .find(
          (one) =>
            one.fleet === scenario.fleets[lane.fleet].id && one.container === lane.rig.container?.id && !one.pinned,
        ),
    );
    const obstacles = this.arcs.map((arc) => [false, true].map((borrows) => this.allObstaclesOn(arc, borrows)));
    this.closed = obstacles.map(([own]) => own.some(({ kind }) => kind === 'route-closed'));
    this.limits = obstacles.map((both) => both.map((own) => (own.length ? limitsIn(own) : NONE)));
  }

  /** What keeps one more unit off an arc, closures apart. To borrow is to take a vehicle that is home, though booked for later. */
  obstaclesOn(arc: Arc, unit: number, borrows: boolean): readonly Limit[] {
    const limits = this.limits[arc.index][Number(borrows)];
    return !limits.length || this.hasSpareRoom(arc, unit) ? NONE : limits;
  }

  /** Whether a unit that has reached its demand can wait there opened, which takes no room. */
  keepsOpened(slot: number): boolean {
    const { times } = this;
    return this.storage[Math.floor(slot / times.length)].at(times[slot % times.length]) > 0;
  }

  /** Whether one more unit fits on vehicles that leave anyway. */
  hasSpareRoom({ index, lane, depart }: Arc, unit: number): boolean {
    const dispatch = this.running[index];
    if (!dispatch) return false;
    const load = this.catalog.countsOf(dispatch.load);
    const holds = (dispatch.containers ?? dispatch.vehicles) + this.capacities.spare(lane, depart, 'holds');
    return lane.rig.room(load, unitsIn(load), unit, { holds, vehicles: dispatch.vehicles }, 1) > 0;
  }

  /** The first period from one on in which neither daily hours nor a timetable ban a lane. */
  nextInHours({ bans }: Lane, from: number): number {
    const free = entryOf(this.inHours, bans, () => {
      const timeline = new Timeline(1);
      for (const { recurs, from: first, until } of bans) if (recurs) timeline.add(first, until, -1);
      return timeline;
    });
    return free.nextRun(from, 1);
  }

  isShut(node: number, period: number): boolean {
    return (this.open[node]?.at(period) ?? 1) < 1;
  }

  isClosed(departure: Departure): boolean {
    return this.allObstaclesOn(departure, false).some(({ kind }) => kind === 'route-closed');
  }

  allObstaclesOn({ lane, depart }: Departure, borrows: boolean): Obstacle[] {
    const bans =
      lane.open.at(depart) > 0 ? [] : lane.bans.filter(({ from, until }) => from <= depart && depart < until);
    const short = lane.uses.filter((use) => {
      const from = depart + use.offset;
      return this.capacities.resources[use.resource].room.least(from, from + (borrows ? 1 : spanOf(use, depart))) < 1;
    });
    return [
      ...bans.map((ban) => ruleNamed(BAN_RULES, ban.rule).obstacle(lane, this.catalog, ban)),
      ...short.map(({ rule }) => ruleNamed(RESOURCE_RULES, rule).obstacle(lane, this.catalog)),
      ...(!bans.some(({ rule }) => rule === dailyHours.name) &&
      this.capacities.rosters[lane.fleet]?.lacksHours({ lane, depart })
        ? [hoursOf(this.catalog.scenario.fleets[lane.fleet].id)]
        : []),
    ];
  }

  private routedFleetsOn(lanes: Lane[], chains: Leg[][]): RoutedFleet[] {
    const [owners, byOwner] = [laneOwners(this.catalog), groupBy(lanes, ({ fleet }) => fleet)];
    const byFleet = groupBy(chains, ([{ dispatch }]) => dispatch.fleet);
    return this.catalog.scenario.fleets.flatMap((fleet, index) => {
      const own = isRouted(fleet) && byOwner.get(owners[index]);
      return own ? [new RoutedFleet(this, fleet, own, byFleet.get(fleet.id) ?? [])] : [];
    });
  }

  private followStock(
    { conditions, firstPeriod, terms }: Problem,
    { dispatches, deliveries }: Schedule,
    chains: Leg[][],
  ): Balance[] {
    const { catalog, times, timeOf } = this;
    const { calendar } = catalog;
    const book = new StockBook(conditions, firstPeriod, terms, handlingOf(chains));
    const sources = new Set(book.stores);
    for (const dispatch of dispatches) book.land(dispatch);
    const takings = groupBy(book.takingsOf(dispatches, deliveries), ({ time }) => timeOf[calendar.roundUp(time)]);
    const { stores } = book;
    const balances = stores.map((store) => ({
      node: catalog.nodeIndex(store.node),
      unit: catalog.unitIndex(store.unit),
      undrawn: new Float64Array(times.length),
      unused: new Float64Array(times.length),
      supplied: sources.has(store),
      lastSupply: catalog.calendar.roundUp(store.ahead.findLast(({ kind }) => kind === 'supplied')?.time),
    }));
    times.forEach((period, turn) => {
      for (const taking of takings.get(turn) ?? []) book.take(taking);
      balances.forEach(({ node, undrawn, unused }, index) => {
        const { landed, supply } = stores[index].moveTo(catalog.startOf(period));
        [undrawn[turn], unused[turn]] = [supply, landed + supply];
        this.storageRoom[node * times.length + turn] -= landed;
      });
    });
    for (const { unused } of balances)
      for (let turn = times.length - 2; turn >= 0; turn--) unused[turn] = Math.min(unused[turn], unused[turn + 1]);
    return balances;
  }
}

/** What a drive that halts overnight would be if it did not: a lane that its operating hours always ban. */
function withoutHalts({ calendar }: Catalog, lanes: Lane[]): Lane[] {
  const halting = lanes.filter(({ rig, hours }) => haltsOnTheWay(rig.vehicleType, hours));
  const keyOf = ({ link, fleet, rig, first }: Lane) => JSON.stringify([link.id, fleet, rig.container?.id, first]);
  return [...groupBy(halting, keyOf).values()].map(([lane]) => {
    const always = { rule: operatingHours.name, from: lane.first, until: lane.end, recurs: false };
    const bans = [...lane.bans.filter(({ rule }) => rule !== always.rule), always];
    return { ...lane, travel: calendar.travel(lane.hours), bans, open: new Timeline(0) };
  });
}
