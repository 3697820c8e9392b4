import { entryOf, groupBy, lowerBound, sumOf } from '#collections';
import type { Link } from '#domain';
import type { Rig } from '../../loading/rig.js';
import type { Network } from '../../network/network.js';
import type { Lane } from '../../network/types.js';
import type { Weights } from '../../objective/ranking.js';
import { type Arc, Path, RoadGraph } from './road-graph.js';

/** What a period on the road counts for in the choice of a path, as a share of what one usually costs. */
const TIME_PRICES = { balanced: 0.1, quickest: 1000, cheapest: 1e-6 };
export type Pace = keyof typeof TIME_PRICES;
export const PACES = Object.keys(TIME_PRICES) as Pace[];

/** The paths that one rig takes at one pace, and its ways round closures. */
export class Router {
  readonly graph: RoadGraph;
  /** What a period of driving usually adds to the objective. */
  readonly periodPrice: number;
  /** Whether its legs share a limit or a price with other dispatches. */
  readonly isShared: boolean;
  /** The limits of one vehicle. */
  readonly kg: number;
  readonly m3: number;
  readonly slots: number;
  /** The routers for this rig, by pace. */
  siblings!: Record<Pace, Router>;
  private readonly timePrice: number;
  private readonly byLink: Map<Link, Arc>;
  private readonly singles = new Map<Link, Path>();
  /** The periods from which other links are closed, or have other terms. */
  private readonly epochs: number[];
  private readonly hasTimetables: boolean;
  private readonly detourGraphs = new Map<number, RoadGraph[]>();

  constructor(
    private readonly network: Network,
    private readonly weights: Weights,
    readonly rig: Rig,
    lanes: readonly Lane[],
    pace: Pace,
  ) {
    const usable = lanes.filter((lane) => network.capacities.nextDeparture(lane, 0) < Infinity);
    this.periodPrice = sumOf(usable, (lane) => this.priceOf(lane)) / sumOf(usable, ({ travel }) => travel) || 1e-3;
    this.timePrice = TIME_PRICES[pace] * this.periodPrice;
    const arcs = [...groupBy(usable, ({ link }) => link).values()].map((own) => this.arcOf(own, own[0]));
    this.graph = new RoadGraph(network.sites.length, arcs);
    this.byLink = new Map(arcs.map((arc) => [arc.lane.link, arc]));
    const unsteady = arcs.flatMap(({ isSteady, lanes }) => (isSteady ? [] : lanes));
    const edges = unsteady.flatMap(({ first, end, bans }) => [
      first,
      end,
      ...newsIn(bans).flatMap(({ from, until }) => [from, until]),
    ]);
    this.epochs = [...new Set([0, ...edges])].filter((period) => period >= 0).sort((a, b) => a - b);
    this.hasTimetables = unsteady.some(({ link }) => link.departures);
    const charges = network.crossDocks.length > 0 || network.sites.some(({ activeCost }) => activeCost);
    this.isShared = charges || usable.some(({ uses, tariff }) => uses.length || tariff.perDispatch);
    const { holdKg, holdM3, holdSlots, holdsPerVehicle, vehicleKg, vehicleM3 } = rig.stowage;
    this.kg = Math.min(holdsPerVehicle * holdKg, vehicleKg);
    this.m3 = Math.min(holdsPerVehicle * holdM3, vehicleM3);
    this.slots = holdsPerVehicle * holdSlots;
  }

  along(link: Link): Path | undefined {
    const arc = this.byLink.get(link);
    return arc && entryOf(this.singles, link, () => new Path([arc]));
  }

  /** The best paths over the links that are open in a period: with timetabled ones, and without. */
  detours(from: number, to: number, period: number): Path[] {
    const epoch = this.epochs[lowerBound(this.epochs, Number, period + 1) - 1];
    const graphs = entryOf(this.detourGraphs, epoch, () => {
      const isOpen = ({ first, end, bans }: Lane) =>
        first <= epoch && epoch < end && !newsIn(bans).some((ban) => ban.from <= epoch && epoch < ban.until);
      const arcs = this.graph.arcs.flatMap((arc) => {
        const lane = arc.isSteady ? arc.lane : arc.lanes.find(isOpen);
        return lane ? [lane === arc.lane ? arc : this.arcOf(arc.lanes, lane)] : [];
      });
      const choices = this.hasTimetables ? [arcs, arcs.filter(({ lane }) => !lane.link.departures)] : [arcs];
      return choices.map((own) => new RoadGraph(this.network.sites.length, own));
    });
    return graphs.flatMap((graph) => graph.path(from, to) ?? []);
  }

  private priceOf({ tariff }: Lane): number {
    return this.weights.cost * (tariff.perDispatch + tariff.perVehicle) + this.weights.co2Kg * tariff.co2PerVehicle;
  }

  private arcOf(lanes: readonly Lane[], lane: Lane): Arc {
    const { alone, holdsPerVehicle } = this.rig.stowage;
    const unit = alone.findIndex(Boolean);
    const fullFreight =
      holdsPerVehicle * (lane.tariff.perHold + lane.tariff.perUnit[unit] * Math.min(alone[unit], 1000));
    const price = this.priceOf(lane);
    const isSteady =
      !lane.link.departures &&
      lanes.every(
        ({ first, end, travel, bans }) => !first && end + travel >= this.network.periods && !newsIn(bans).length,
      );
    return {
      lanes,
      lane,
      price,
      // A vehicle is half full on average.
      weight: price + (this.weights.cost * fullFreight) / 2 + this.timePrice * lane.travel,
      isSteady,
      isPlain: isSteady && lanes.length === 1 && !lane.bans.length && !lane.uses.length,
    };
  }
}

const newsIn = (bans: Lane['bans']) => bans.filter(({ recurs }) => !recurs);

/** By `Vehicle.laneOwner`: a router at the balanced pace for each rig. Paces that choose the same paths share one. */
export function routersOf(network: Network, weights: Weights): Map<number, Router[]> {
  const routed = network.allLanes.filter((lane) => lane.routed);
  const routers = [...groupBy(routed, ({ fleet }) => fleet)].map(([owner, own]) => {
    const bases = [...new Set(network.vehicles.flatMap(({ laneOwner, base }) => (laneOwner === owner ? [base] : [])))];
    const ofRig = ([rig, lanes]: [Rig, Lane[]]) => {
      const [balanced, ...others] = PACES.map((pace) => new Router(network, weights, rig, lanes, pace));
      const [quickest, cheapest] = others.map((other) => (isAlike(balanced, other, bases) ? balanced : other));
      for (const router of [balanced, quickest, cheapest]) router.siblings = { balanced, quickest, cheapest };
      return balanced;
    };
    return [owner, [...groupBy(own, ({ rig }) => rig)].map(ofRig)] as const;
  });
  return new Map(routers);
}

// Beyond so many nodes, only the paths from the bases are compared.
const FEW_NODES = 30;

function isAlike({ graph: one }: Router, { graph: other }: Router, bases: number[]): boolean {
  const nodes = new Set(one.arcs.map(({ lane }) => lane.from));
  return (nodes.size > FEW_NODES ? bases : [...nodes]).every((root) => {
    const [own, theirs] = [one.outOf(root), other.outOf(root)];
    return own.periods.every((periods, node) => periods === theirs.periods[node]);
  });
}
