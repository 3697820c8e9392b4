import { HOUR_MS } from '#domain';
import { groupBy } from '../collections.js';
import type { Problem } from '../problem.js';
import { usefulArcs } from './arcs.js';
import { Catalog, type Trip } from './catalog.js';
import { inFairShares } from './fair-shares.js';
import { groupIntoNeeds, openClaims } from './needs.js';
import { type Fixed, fixTrips } from './pins/fix-trips.js';
import { rejectionFinder, roomsOf } from './rooms.js';
import { inOneMode } from './single-mode.js';
import type { Arc, Claim, FleetRoom, Lot, Need, Site } from './types.js';

export interface CrossDock {
  from: number;
  to: number;
  cost: number;
}

/** A problem as a time-space network. It never changes while the problem is solved. */
export class Network {
  readonly catalog: Catalog;
  readonly periods: number;
  readonly unitCount: number;
  readonly slotCount: number;
  readonly periodHours: number;
  /** The period until which unmet demand is late: the scenario's end, also when the window ends sooner. */
  readonly lateUntil: number;
  readonly sites: Site[];
  readonly fleets: FleetRoom[];
  readonly lots: Lot[];
  readonly claims: Claim[];
  readonly needs: Need[];
  /** Claims that the plan makes no effort for, though they may take surplus. */
  readonly laterClaims: Claim[];
  readonly arcs: Arc[];
  readonly linkLimits: number[];
  readonly crossDocks: CrossDock[];
  /** The trips that pins have fixed. All else here is what they leave, the catalog's previous plan included. */
  readonly fixed: Pick<Fixed, 'trips' | 'broken'>;
  /** Departed trips that arrive inside the horizon. */
  readonly inbound: Trip[];
  /** By slot: the units that may be held into the next period. */
  readonly storageRoom: Float64Array;
  /** By slot: the containers that may still arrive, the arcs that arrive, and the arcs that leave. */
  readonly gateRoom: Float64Array;
  readonly arcsInto: Arc[][];
  readonly arcsOutOf: Arc[][];
  /** By unit: the most that leaving a landed one where it is can cost. */
  readonly dearestStay: number[];
  private readonly lotsByPlace: (readonly Lot[])[];

  constructor(problem: Problem) {
    const stated = new Catalog(problem);
    const { scenario, periods, modes } = stated;
    const trips = stated.departedTrips();
    this.periods = periods;
    this.unitCount = stated.units.length;
    this.slotCount = scenario.nodes.length * periods;
    this.periodHours = stated.calendar.periodMs / HOUR_MS;
    this.lateUntil = scenario.time.periods - problem.firstPeriod;

    const claims = openClaims(stated);
    const rejectionOf = rejectionFinder(stated);
    const isAllowed = (arc: Arc) => rejectionOf(arc) === undefined;
    const { rooms, previous, ...fixed } = fixTrips(stated, roomsOf(stated, trips), claims, isAllowed);
    const catalog = (this.catalog = fixed.trips.length
      ? new Catalog({ ...problem, previous: { ...problem.previous, dispatches: previous } })
      : stated);
    this.fixed = fixed;
    this.fleets = rooms.fleets;
    this.lots = rooms.lots;
    this.linkLimits = rooms.linkLimits;
    this.gateRoom = rooms.gateRoom;
    this.storageRoom = rooms.storageRoom;
    const arcs = rooms.arcs.filter((arc) => {
      const onLink = arc.linkLimit < 0 ? Infinity : rooms.linkLimits[arc.linkLimit];
      arc.mostVehicles = Math.min(rooms.fleets[arc.fleet].free[arc.depart], onLink);
      return arc.mostVehicles >= 1 && isAllowed(arc);
    });

    const inReach = ({ due, earliest, priority }: Claim) => Math.max(0, due, earliest) < periods && priority > 0;
    this.claims = inFairShares(catalog, claims.filter(inReach), this.lots, arcs).map((claim, index) => ({
      ...claim,
      index,
    }));
    this.laterClaims = claims.filter((claim) => !inReach(claim));
    this.needs = groupIntoNeeds(catalog, this.claims);
    this.sites = this.buildSites();
    const landedThenLatest = (a: Lot, b: Lot) => Number(b.landed) - Number(a.landed) || b.from - a.from;
    const lots = groupBy(this.lots.toSorted(landedThenLatest), ({ node, unit }) => node * this.unitCount + unit);
    this.lotsByPlace = Array.from(
      { length: this.sites.length * this.unitCount },
      (_, place) => lots.get(place) ?? NO_LOTS,
    );
    this.dearestStay = catalog.units.map(() => 0);
    for (const { unit, node, from } of this.lots.filter((lot) => lot.landed)) {
      this.dearestStay[unit] = Math.max(this.dearestStay[unit], this.sites[node].holdingCost * (periods - from));
    }

    this.arcs = usefulArcs(problem.singleMode ? inOneMode(arcs, this.lots, this.needs) : arcs, this.lots, this.needs);
    this.arcsInto = Array.from({ length: this.slotCount }, () => []);
    this.arcsOutOf = Array.from({ length: this.slotCount }, () => []);
    this.arcs.forEach((arc, index) => {
      arc.index = index;
      this.arcsInto[arc.head].push(arc);
      this.arcsOutOf[arc.tail].push(arc);
    });

    this.crossDocks = (scenario.crossDock ?? [])
      .map(({ from, to, cost }) => ({ from: modes.indexOf(from), to: modes.indexOf(to), cost }))
      .filter(({ from, to, cost }) => from >= 0 && to >= 0 && cost > 0);
    this.inbound = trips.filter(({ arrive }) => arrive >= 0 && arrive < periods);
  }

  /** The lots of a unit at a node in the order to draw on them: landed cargo first, then the latest to become available. */
  lotsAt(node: number, unit: number): readonly Lot[] {
    return this.lotsByPlace[node * this.unitCount + unit];
  }

  /** The hours of lateness that serving one item of a claim in a period saves, times its priority. */
  latenessSaved(claim: Claim, period: number): number {
    return claim.priority * (this.lateUntil - Math.max(period, claim.due)) * this.periodHours;
  }

  private buildSites(): Site[] {
    const needsAt = groupBy(this.needs, (need) => need.node);
    const contents = this.catalog.units.map((unit) => new Map(Object.entries(unit.contents)));
    return this.catalog.scenario.nodes.map((node, index) => ({
      node,
      storage: Math.min(...this.storageRoom.subarray(index * this.periods, (index + 1) * this.periods)),
      holdingCost: ((node.holdingCostPerDay ?? 0) * this.periodHours) / 24,
      activeCost: node.activeCost ?? 0,
      yields: contents.map((inside) =>
        (needsAt.get(index) ?? [])
          .map((need) => ({ need, items: inside.get(need.item) ?? 0 }))
          .filter(({ items }) => items),
      ),
    }));
  }
}

const NO_LOTS: readonly Lot[] = [];
