import FlatQueue from 'flatqueue';
import { entryOf, groupBy, sumOf } from '#collections';
import type { Network } from '../../network/network.js';
import { leastLabels } from '../../network/shortest-paths.js';
import type { Lane, Lot } from '../../network/types.js';
import type { RoutedSolution } from './routed-solution.js';
import type { Router } from './router.js';

/** Where cargo may change vehicles: only in a wide search, or in any. Other nodes have 0. */
export const MINOR_HUB = 1;
export const HUB = 2;

// How many of the nearest places of each kind a vehicle may drive to for its cargo.
const NEAREST = { hubs: 2, stock: 2, wide: 4 };

// A stock is a main one if it has this share of the largest.
const MAIN_STOCK = 0.25;

/** The places where a vehicle can be loaded. Trying every node for a transfer would cost far more than it gains. */
export class Hubs {
  readonly rank: Uint8Array;
  private readonly stocked: Map<number, Lot[]>;
  private readonly byUnit: (Uint8Array | undefined)[] = [];
  private readonly places: number[];
  private readonly distances: (Float64Array | undefined)[] = [];
  private readonly byPlaces = new Map<string, Float64Array>();
  private readonly nearest = new Map<Router, (number[] | undefined)[]>();

  constructor(private readonly solution: RoutedSolution) {
    const { network } = solution;
    const { sites, vehicles, lanes, claims, lots, fixed } = network;
    this.rank = new Uint8Array(sites.length);
    for (const node of transfersOnCheapestPaths(solution)) this.rank[node] = MINOR_HUB;
    const needy = new Set(claims.map(({ node }) => node));
    const [entering, leaving] = [groupBy(lanes, ({ to }) => to), groupBy(lanes, ({ from }) => from)];
    for (const [node, own] of entering)
      if (!needy.has(node) && leaving.get(node)?.some((next) => own.some((lane) => isTransfer(lane, next))))
        this.rank[node] = HUB;
    for (const { base } of vehicles) this.rank[base] = HUB;
    for (const { routed, from } of lanes) if (!routed) this.rank[from] = HUB;
    for (const { node, aboard } of lots) if (aboard !== undefined) this.rank[node] ||= MINOR_HUB;
    for (const { node } of fixed.requirements) this.rank[node] ||= MINOR_HUB;
    this.stocked = groupBy(
      lots.toSorted((a, b) => a.from - b.from),
      ({ unit }) => unit,
    );
    const withStock = new Set(lots.map(({ node }) => node));
    this.places = [...sites.keys()].filter((node) => this.rank[node] || withStock.has(node));
  }

  /** The first period in which any of a unit is left to take. */
  firstStock(unit: number): number {
    const { lotLeft } = this.solution;
    for (const lot of this.stocked.get(unit) ?? []) if (lotLeft[lot.index] >= 1) return lot.from;
    return Infinity;
  }

  /** How far a node is from the main stocks of a unit, by the price of full loads. */
  distanceOf(node: number, unit: number): number {
    return (this.distances[unit] ??= this.distancesFrom(this.mainStocksOf(unit)))[node];
  }

  private mainStocksOf(unit: number): number[] {
    const stocks = [...groupBy(this.stocked.get(unit) ?? [], ({ node }) => node)].map(([node, lots]) => ({
      node,
      quantity: sumOf(lots, (lot) => lot.quantity),
    }));
    const most = Math.max(...stocks.map(({ quantity }) => quantity));
    return stocks.filter(({ quantity }) => quantity >= MAIN_STOCK * most).map(({ node }) => node);
  }

  private distancesFrom(places: number[]): Float64Array {
    const starts = places.map((place): [number, number] => [place, 0]);
    return entryOf(this.byPlaces, places.join(), () =>
      leastLabels(this.solution.network.lanesOutOf, starts, (lane, sum) => sum + fullLoadPrice(lane)),
    );
  }

  /** By node: its rank, or that of a hub where it has stock of a unit. */
  sourcesOf(unit: number): Uint8Array {
    const known = this.byUnit[unit];
    if (known) return known;
    const sources = (this.byUnit[unit] = this.rank.slice());
    for (const { node, aboard } of this.stocked.get(unit) ?? []) if (aboard === undefined) sources[node] = HUB;
    return sources;
  }

  /** The nearest places from which a router could bring a unit to a node: some with stock, and so many hubs. */
  near(router: Router, node: number, unit: number, leastRank: number, withHubs: boolean): number[] {
    const sources = this.sourcesOf(unit);
    const sorted = (entryOf(this.nearest, router, () => [])[node] ??= this.byPrice(router, node));
    let stock = leastRank < HUB ? NEAREST.wide : NEAREST.stock;
    let hubs = !withHubs ? 0 : leastRank < HUB ? NEAREST.wide : NEAREST.hubs;
    const found: number[] = [];
    for (const place of sorted) {
      const hasStock = stock > 0 && sources[place] === HUB && this.hasStock(place, unit);
      if (hasStock) stock--;
      if (hasStock || (this.rank[place] >= leastRank && hubs-- > 0)) found.push(place);
      if (hubs <= 0 && !stock) break;
    }
    return found;
  }

  hasStock(node: number, unit: number): boolean {
    const { network, lotLeft } = this.solution;
    for (const lot of network.lotsAt(node, unit)) if (lotLeft[lot.index] >= 1) return true;
    return false;
  }

  private byPrice({ graph }: Router, node: number): number[] {
    const { price } = graph.into(node);
    return this.places.filter((place) => place !== node && price[place] < Infinity).sort((a, b) => price[a] - price[b]);
  }
}

const fullLoadPrice = ({ tariff, travel, rig }: Lane) =>
  (tariff.perVehicle + tariff.perDispatch + 1e-6 * travel) * (rig.usualVehicleShare || 1e-6);

const isTransfer = (lane: Lane, next: Lane) =>
  !lane.routed || !next.routed || lane.rig.vehicleType !== next.rig.vehicleType;

/** Where cargo changes vehicles on its cheapest way from any stock, were every vehicle full. */
function transfersOnCheapestPaths({ network, routers }: RoutedSolution): number[] {
  const reached = reachedByVehicles(network, routers);
  const prices = new Float64Array(network.sites.length).fill(Infinity);
  const via = new Map<number, Lane>();
  const queue = new FlatQueue<number>();
  for (const { node } of network.lots) queue.push(node, (prices[node] = 0));
  for (let price = queue.peekValue(); price !== undefined; price = queue.peekValue()) {
    const node = queue.pop() ?? 0;
    if (price > prices[node]) continue;
    for (const lane of network.lanesOutOf[node]) {
      const next = price + fullLoadPrice(lane);
      if (next >= prices[lane.to] || (lane.routed && !reached.get(lane.fleet)?.has(node))) continue;
      queue.push(lane.to, (prices[lane.to] = next));
      via.set(lane.to, lane);
    }
  }
  return [...via.values()].flatMap((next) => {
    const lane = via.get(next.from);
    return lane && isTransfer(lane, next) ? [next.from] : [];
  });
}

/** By lane owner: the nodes that its vehicles can drive to. */
function reachedByVehicles({ vehicles }: Network, routers: RoutedSolution['routers']): Map<number, Set<number>> {
  const owners = [...groupBy(vehicles, ({ laneOwner }) => laneOwner)].map(([owner, own]) => {
    const starts = [...new Set(own.map(({ base, position }) => position?.node ?? base))];
    const trees = starts.flatMap((start) => routers.get(owner)?.[0].graph.outOf(start) ?? []);
    return [
      owner,
      new Set(trees.flatMap(({ periods }) => [...periods.keys()].filter((node) => periods[node] < Infinity))),
    ] as const;
  });
  return new Map(owners);
}
