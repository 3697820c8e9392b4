import { entryOf, groupBy } from '#collections';
import type { Counts } from '../../loading/hold.js';
import type { Rig } from '../../loading/rig.js';
import type { Network } from '../../network/network.js';
import { earliestArrivals, latestUses } from '../../network/shortest-paths.js';
import {
  type Claim,
  type Flows,
  type Lane,
  type Lot,
  type Need,
  type Site,
  spanOf,
  type Tariff,
} from '../../network/types.js';
import { type Ranking, type Weights, weigh } from '../../objective/ranking.js';

/** A lane's departure in one period of the grid. */
export interface Arc {
  index: number;
  lane: Lane;
  rig: Rig;
  tariff: Tariff;
  from: number;
  to: number;
  mode: number;
  depart: number;
  /** When it leaves on the real clock: as its period starts, unless a ban holds it back. */
  leaves: number;
  arrive: number;
  tail: number;
  head: number;
  uses: CellUse[];
  /** The most vehicles that its resources allow, were it the only dispatch. */
  mostVehicles: number;
}

/** A lane's use of a resource, whose cells are one for each period of the grid. See `firstCell` and `endCell`. */
export interface CellUse {
  perHold: boolean;
  /** The first cell that a departure in period 0 uses, and the one after the resource's last. */
  base: number;
  limit: number;
  span: number;
}

export const firstCell = (use: CellUse, { depart }: Arc) => use.base + depart;
export const endCell = (use: CellUse, { depart }: Arc) => Math.min(use.limit, use.base + depart + use.span);

/** A route on the grid. */
export interface Path {
  lot: Lot;
  arcs: Arc[];
  node: number;
  at: number;
}

export const drawnAt = ({ arcs, at }: Path) => (arcs.length ? arcs[0].depart : at);

export interface PathFlow {
  route: Path;
  quantity: number;
}

/** What each arc carries, and what is opened in each slot. */
export interface ArcFlows {
  loads: Map<Arc, Counts>;
  opened: Map<number, Counts>;
}

/**
 * A network laid out period by period. One of its periods is `step` of the problem's, and every time is rounded to
 * the safe side, so that a plan on the grid can be run on the real clock. It may end sooner than the problem.
 */
export class TimeSpaceNetwork {
  readonly step: number;
  readonly periods: number;
  readonly unitCount: number;
  readonly slotCount: number;
  readonly periodHours: number;
  /** When the scenario ends, in periods of the grid. */
  readonly lateUntil: number;
  readonly catalog;
  readonly crossDocks;
  readonly sites: Site[];
  readonly lots: Lot[];
  readonly claims: Claim[];
  readonly needs: Need[];
  /** In order of time. */
  readonly arcs: Arc[] = [];
  /** By cell: what a use that begins there may bring it to, and the most that any plan can use. */
  readonly capacity: Float64Array;
  readonly ceiling: Float64Array;
  /** By slot: the units that may be held into the next period. */
  readonly storageRoom: Float64Array;
  readonly weights: Weights;
  private readonly lotsByPlace: Map<number, Lot[]>;

  constructor(
    readonly ranking: Ranking,
    { step, span }: { step: number; span: number },
    readonly factors = ranking.gentleFactors,
  ) {
    const { network } = ranking;
    const periods = (this.periods = Math.ceil(span / step));
    this.step = step;
    const up = (period: number) => Math.ceil(period / step);
    ({ unitCount: this.unitCount, catalog: this.catalog, crossDocks: this.crossDocks } = network);
    this.slotCount = network.sites.length * periods;
    this.periodHours = network.periodHours * step;
    this.lateUntil = network.periods / step;
    this.weights = ranking.blend(factors);

    this.lots = network.lots.map((lot) =>
      up(lot.from) < periods ? { ...lot, from: up(lot.from) } : { ...lot, from: periods - 1, quantity: 0 },
    );
    const landedThenLatest = (a: Lot, b: Lot) => Number(b.landed) - Number(a.landed) || b.from - a.from;
    this.lotsByPlace = groupBy(this.lots.toSorted(landedThenLatest), ({ node, unit }) => node * this.unitCount + unit);
    this.claims = network.claims.map((claim) => ({
      ...claim,
      earliest: up(claim.earliest),
      due: Math.floor(claim.due / step),
    }));
    this.needs = network.needs.map((need) => ({ ...need, claims: need.claims.map(({ index }) => this.claims[index]) }));
    this.sites = network.sites.map((site) => ({
      ...site,
      holdingCost: site.holdingCost * step,
      yields: site.yields.map((own) => own.map(({ need, items }) => ({ need: this.needs[need.index], items }))),
    }));

    const byCell = <Row>(rows: readonly Row[], valueOf: (row: Row, from: number) => number) => {
      const values = new Float64Array(rows.length * periods);
      for (let cell = 0; cell < values.length; cell++)
        values[cell] = valueOf(rows[Math.floor(cell / periods)], (cell % periods) * step);
      return values;
    };
    const { resources } = network.capacities;
    this.storageRoom = byCell(network.sites, ({ storage }, from) => storage.least(from, from + step));
    this.capacity = byCell(resources, ({ room }, from) => Math.max(0, room.least(from, from + step)));
    this.ceiling = step > 1 ? this.capacity : byCell(resources, (resource, from) => resource.ceiling(from));
    this.layArcs(network);
  }

  /** The weighted measures of a plan that does nothing. Nodes may charge more for landed cargo than is counted here. */
  get doingNothing(): number {
    const holding = this.lots.reduce(
      (sum, { landed, node, from, quantity }) =>
        landed ? sum + quantity * this.sites[node].holdingCost * (this.periods - from) : sum,
      0,
    );
    return weigh(this.weights, { cost: holding, co2Kg: 0, ...this.ranking.network.shortage });
  }

  /** The lots of a unit at a node in the order to draw on them. */
  lotsAt(node: number, unit: number): readonly Lot[] {
    return this.lotsByPlace.get(node * this.unitCount + unit) ?? [];
  }

  latenessSaved(claim: Claim, period: number): number {
    return claim.priority * (this.lateUntil - Math.max(period, claim.due)) * this.periodHours;
  }

  /** The price of adding, altering or cancelling the dispatch on an arc. */
  changePriceOn({ depart }: Arc): number {
    const { changes } = this.ranking;
    return (changes.prices.at(-1) ?? 0) * changes.weightAt(depart * this.step);
  }

  /** The part of some flows on the real clock that lies on the grid. */
  onGrid({ loads, opened }: Flows): ArcFlows {
    const { network } = this.ranking;
    const flows: ArcFlows = { loads: new Map(), opened: new Map() };
    for (const arc of loads.size ? this.arcs : []) {
      const load = loads.get(this.keyOf(arc));
      if (load) flows.loads.set(arc, load);
    }
    for (const [slot, counts] of opened) {
      const [node, at] = [Math.floor(slot / network.periods), slot % network.periods];
      if (at % this.step === 0 && at / this.step < this.periods)
        flows.opened.set(node * this.periods + at / this.step, counts);
    }
    return flows;
  }

  onClock({ loads, opened }: ArcFlows): Flows {
    const slotOf = (slot: number) =>
      Math.floor(slot / this.periods) * this.ranking.network.periods + (slot % this.periods) * this.step;
    return {
      loads: new Map(Array.from(loads, ([arc, load]) => [this.keyOf(arc), load])),
      opened: new Map(Array.from(opened, ([slot, counts]) => [slotOf(slot), counts])),
    };
  }

  private keyOf({ lane, leaves }: Arc): number {
    return this.ranking.network.keyOf({ lane, depart: leaves });
  }

  private layArcs(network: Network): void {
    const { periods, step, capacity, arcs } = this;
    const first = earliestArrivals(
      network.lanesOutOf,
      network.capacities,
      network.lots.map(({ node, from }) => [node, from]),
    );
    const last = latestUses(
      network.lanesInto,
      network.capacities,
      network.needs.map(({ node }) => [node, network.periods - 1]),
    );
    const usesOf = (lane: Lane, leaves: number) =>
      lane.uses.map((use): CellUse => {
        const { resource, per, offset } = use;
        const [delay, span] = [leaves % step, spanOf(use, leaves)];
        const begins = Math.floor((delay + offset) / step);
        const cells = { base: resource * periods + begins, limit: (resource + 1) * periods };
        return { perHold: per === 'holds', ...cells, span: Math.ceil((delay + offset + span) / step) - begins };
      });
    const undelayed = network.lanes.map((lane) =>
      lane.uses.some(({ spanAt }) => spanAt) ? undefined : usesOf(lane, 0),
    );
    for (let depart = 0; depart < periods; depart++) {
      network.lanes.forEach((lane, turn) => {
        const { rig, tariff, from, to, mode } = lane;
        const leaves = lane.open.nextRun(depart * step, 1);
        const [delay, arrive] = [leaves - depart * step, Math.ceil((leaves + lane.travel) / step)];
        if (delay >= step || arrive >= periods || leaves < first[from] || leaves + lane.travel > last[to]) return;
        const uses = (delay ? undefined : undelayed[turn]) ?? usesOf(lane, leaves);
        let mostVehicles = Infinity;
        for (const use of uses) {
          const room = capacity[use.base + depart];
          if (!use.perHold || room < 1) mostVehicles = Math.min(mostVehicles, room);
        }
        if (mostVehicles < 1) return;
        const [tail, head] = [from * periods + depart, to * periods + arrive];
        arcs.push({
          index: arcs.length,
          lane,
          rig,
          tariff,
          from,
          to,
          mode,
          depart,
          leaves,
          arrive,
          tail,
          head,
          uses,
          mostVehicles,
        });
      });
    }
  }
}

export function arcFlowsOf({ periods, unitCount }: TimeSpaceNetwork, paths: readonly PathFlow[]): ArcFlows {
  const flows: ArcFlows = { loads: new Map(), opened: new Map() };
  const nothing = () => new Array<number>(unitCount).fill(0);
  for (const { route, quantity } of paths) {
    for (const arc of route.arcs) entryOf(flows.loads, arc, nothing)[route.lot.unit] += quantity;
    entryOf(flows.opened, route.node * periods + route.at, nothing)[route.lot.unit] += quantity;
  }
  return flows;
}
