import FlatQueue from 'flatqueue';
import { sumOf } from '#collections';
import type { Lane } from '../../network/types.js';

/** A link as one rig can drive it: its lanes, and the one whose terms stand for them. */
export interface Arc {
  lanes: readonly Lane[];
  lane: Lane;
  /** What a vehicle's drive adds to the objective. */
  price: number;
  /** What paths are chosen by. */
  weight: number;
  /** Whether it has no closure, change or timetable; and whether it is also open at all hours, with no limit. */
  isSteady: boolean;
  isPlain: boolean;
}

/** The links from one stop to the next, with their totals where nothing holds a vehicle up. */
export class Path {
  readonly isPlain: boolean;
  readonly periods: number;
  readonly cost: number;
  readonly co2Kg: number;
  readonly perPiece: number;
  readonly perKg: number;
  readonly perHold: number;

  constructor(readonly arcs: readonly Arc[]) {
    this.isPlain = arcs.every(({ isPlain }) => isPlain);
    this.periods = sumOf(arcs, ({ lane }) => lane.travel);
    this.cost = sumOf(arcs, ({ lane }) => lane.tariff.perDispatch + lane.tariff.perVehicle);
    this.co2Kg = sumOf(arcs, ({ lane }) => lane.tariff.co2PerVehicle);
    this.perPiece = sumOf(arcs, ({ lane }) => lane.tariff.perPiece);
    this.perKg = sumOf(arcs, ({ lane }) => lane.tariff.perKg);
    this.perHold = sumOf(arcs, ({ lane }) => lane.tariff.perHold);
  }
}

/** The best paths out of one node, or into it, by the node at their other end. Single precision does for estimates. */
export interface Tree {
  price: Float32Array;
  periods: Float32Array;
  via: Int32Array;
}

/** Shortest paths, each worked out when it is first asked for. */
export class RoadGraph {
  private readonly leaving: number[][];
  private readonly entering: number[][];
  private readonly outward: (Tree | undefined)[];
  private readonly inward: (Tree | undefined)[];
  private readonly paths: ((Path | undefined)[] | undefined)[];

  constructor(
    private readonly nodeCount: number,
    readonly arcs: readonly Arc[],
  ) {
    const byNode = <Value>(value: () => Value) => Array.from({ length: nodeCount }, value);
    [this.leaving, this.entering] = [byNode(() => []), byNode(() => [])];
    [this.outward, this.inward, this.paths] = [0, 1, 2].map(() => byNode(() => undefined));
    arcs.forEach(({ lane }, index) => {
      this.leaving[lane.from].push(index);
      this.entering[lane.to].push(index);
    });
  }

  enters(node: number): boolean {
    return this.entering[node].length > 0;
  }

  outOf(node: number): Tree {
    return (this.outward[node] ??= this.grow(node, this.leaving, true));
  }

  into(node: number): Tree {
    return (this.inward[node] ??= this.grow(node, this.entering, false));
  }

  path(from: number, to: number): Path | undefined {
    const known = (this.paths[from] ??= new Array<Path | undefined>(this.nodeCount).fill(undefined));
    return known[to] ?? (known[to] = this.trace(from, to));
  }

  private trace(from: number, to: number): Path | undefined {
    const { via } = this.outOf(from);
    if (via[to] < 0) return undefined;
    const arcs: Arc[] = [];
    for (let node = to; node !== from; node = arcs[0].lane.from) arcs.unshift(this.arcs[via[node]]);
    return new Path(arcs);
  }

  private grow(root: number, arcsAt: number[][], isForward: boolean): Tree {
    const { nodeCount, arcs } = this;
    const [price, periods] = [0, 1].map(() => new Float32Array(nodeCount).fill(Infinity));
    const [weights, via] = [new Float64Array(nodeCount).fill(Infinity), new Int32Array(nodeCount).fill(-1)];
    const queue = new FlatQueue<number>();
    price[root] = periods[root] = weights[root] = 0;
    queue.push(root, 0);
    for (let weight = queue.peekValue(); weight !== undefined; weight = queue.peekValue()) {
      const node = queue.pop() ?? root;
      if (weight > weights[node]) continue;
      for (const index of arcsAt[node]) {
        const arc = arcs[index];
        const next = isForward ? arc.lane.to : arc.lane.from;
        if (weight + arc.weight >= weights[next]) continue;
        queue.push(next, (weights[next] = weight + arc.weight));
        price[next] = price[node] + arc.price;
        periods[next] = periods[node] + arc.lane.travel;
        via[next] = index;
      }
    }
    return { price, periods, via };
  }
}
