import { groupBy, range, sumOf } from '#collections';
import { HOUR_MS, type Measures } from '#domain';
import type { Problem } from '../problem.js';
import { Spending } from '../rules/budget.js';
import { openTimeline } from '../rules/open-hours.js';
import type { Capacities } from './capacities.js';
import type { Catalog } from './catalog.js';
import { groupIntoNeeds } from './needs.js';
import { type Parts, partsOf } from './parts.js';
import { earliestArrivals, lanesByNode, latestUses } from './shortest-paths.js';
import type { Timeline } from './timeline.js';
import type { Claim, Departure, Lane, Lot, Need, Site, Yield } from './types.js';

export interface CrossDock {
  from: number;
  to: number;
  cost: number;
}

/** A problem in the planner's numbers, on the scenario's own clock. Nothing in it is laid out period by period. */
export class Network {
  readonly catalog: Catalog;
  /** Until the scenario ends, whatever the window. */
  readonly periods: number;
  readonly unitCount: number;
  readonly periodHours: number;
  /** With the periods in which routed vehicles can load and unload, where those are limited. */
  readonly sites: (Site & { open?: Timeline })[];
  readonly lots: Lot[];
  readonly claims: Claim[];
  readonly needs: Need[];
  readonly idleClaims: Parts['idleClaims'];
  readonly fromOpenedStock: Parts['fromOpenedStock'];
  /** By `Lane.index`. */
  readonly allLanes: Lane[];
  /** The lanes that cargo can reach and that lead on to some need; and those by node. */
  readonly lanes: Lane[];
  readonly lanesOutOf: Lane[][];
  readonly lanesInto: Lane[][];
  /** How many departures their rules leave open. */
  readonly departureCount: number;
  readonly capacities: Capacities;
  readonly spending: Spending;
  readonly crossDocks: CrossDock[];
  readonly fixed: Parts['fixed'];
  readonly vehicles: Parts['vehicles'];
  /** The lateness and the unmet demand of a plan that delivers nothing. */
  readonly shortage: Pick<Measures, 'lateness' | 'unmet'>;
  private readonly lotsByPlace: Map<number, Lot[]>;

  constructor(source: Problem | Parts) {
    const parts = 'lots' in source ? source : partsOf(source);
    const { scenario, periods, modes, units, calendar } = (this.catalog = parts.catalog);
    this.periods = periods;
    this.unitCount = units.length;
    this.periodHours = calendar.periodMs / HOUR_MS;
    this.lots = parts.lots;
    this.capacities = parts.capacities;
    this.spending = new Spending(scenario);
    this.fixed = parts.fixed;
    this.vehicles = parts.vehicles;
    this.fromOpenedStock = parts.fromOpenedStock;
    this.claims = parts.claims;
    this.claims.forEach((claim, index) => (claim.index = index));
    this.idleClaims = parts.idleClaims;
    this.allLanes = parts.lanes;
    this.lanes = this.usefulLanes();
    this.lanesOutOf = lanesByNode(scenario.nodes.length, this.lanes, 'from');
    this.lanesInto = lanesByNode(scenario.nodes.length, this.lanes, 'to');
    this.departureCount = sumOf(this.lanes, ({ open }) => open.sum(0, periods, (level) => Math.max(0, level)));
    this.needs = groupIntoNeeds(this.claims);
    this.sites = this.buildSites(parts.storage);
    this.shortage = this.shortageOf([...this.claims, ...this.idleClaims]);

    const landedThenLatest = (a: Lot, b: Lot) => Number(b.landed) - Number(a.landed) || b.from - a.from;
    this.lotsByPlace = groupBy(
      this.lots.filter(({ aboard }) => aboard === undefined).sort(landedThenLatest),
      ({ node, unit }) => node * this.unitCount + unit,
    );
    this.crossDocks = (scenario.crossDock ?? [])
      .map(({ from, to, cost }) => ({ from: modes.indexOf(from), to: modes.indexOf(to), cost }))
      .filter(({ from, to, cost }) => from >= 0 && to >= 0 && cost > 0);
  }

  /** A number for each departure, for use as a key. */
  keyOf({ lane, depart }: Departure): number {
    return lane.index * this.periods + depart;
  }

  departureOf(key: number): Departure {
    return { lane: this.allLanes[Math.floor(key / this.periods)], depart: key % this.periods };
  }

  /** The lots of a unit at a node in the order to draw on them: landed cargo first, then the latest to become available. */
  lotsAt(node: number, unit: number): readonly Lot[] {
    return this.lotsByPlace.get(node * this.unitCount + unit) ?? NO_LOTS;
  }

  /** The hours of lateness that serving one item of a claim in a period saves, times its priority. */
  latenessSaved(claim: Claim, period: number): number {
    return claim.priority * (this.periods - Math.max(period, claim.due)) * this.periodHours;
  }

  private usefulLanes(): Lane[] {
    const byNode = (end: 'from' | 'to') => lanesByNode(this.catalog.scenario.nodes.length, this.allLanes, end);
    const stocked = this.lots.map(({ node, from }): [number, number] => [node, from]);
    const wanted = [...this.claims, ...this.fixed.requirements].map(({ node }): [number, number] => [
      node,
      this.periods - 1,
    ]);
    const first = earliestArrivals(byNode('from'), this.capacities, stocked);
    const last = latestUses(byNode('to'), this.capacities, wanted);
    return this.allLanes.filter(
      (lane) =>
        first[lane.from] < Infinity &&
        this.capacities.nextDeparture(lane, first[lane.from]) + lane.travel <= last[lane.to],
    );
  }

  private shortageOf(claims: Claim[]): Network['shortage'] {
    const { calendar, problem } = this.catalog;
    const periodsLate = ({ demand }: Claim) => this.periods + problem.firstPeriod - calendar.roundDown(demand.due);
    return {
      lateness: sumOf(claims, (claim) => claim.quantity * claim.priority * periodsLate(claim) * this.periodHours),
      unmet: sumOf(claims, ({ quantity, priority }) => quantity * priority),
    };
  }

  private buildSites(storage: Timeline[]): Network['sites'] {
    const needsAt = groupBy(this.needs, (need) => need.node);
    const { units, scenario } = this.catalog;
    const contents = units.flatMap((own, unit) =>
      Object.entries(own.contents).map(([item, items]) => ({ item, items, unit })),
    );
    const holding = groupBy(contents, ({ item }) => item);
    return scenario.nodes.map((node, index) => {
      const yields = range(units.length).map((): Yield[] => []);
      for (const need of needsAt.get(index) ?? [])
        for (const { unit, items } of holding.get(need.item) ?? []) yields[unit].push({ need, items });
      const holdingCost = ((node.holdingCostPerDay ?? 0) * this.periodHours) / 24;
      return {
        node,
        open: node.openHours && this.vehicles.length ? openTimeline(this.catalog, node.openHours) : undefined,
        storage: storage[index],
        holdingCost,
        activeCost: node.activeCost ?? 0,
        yields,
      };
    });
  }
}

const NO_LOTS: readonly Lot[] = [];
