import type { RoutedSolution } from './routed-solution.js';

const MOST_NEIGHBOURS = 80;

/** By node: the nodes with claims, nearest first, by the cheapest drive of any routed vehicle. */
export class Neighbours {
  private readonly known: (number[] | undefined)[];
  private readonly needy: number[];

  constructor(private readonly solution: RoutedSolution) {
    const { sites, claims } = solution.network;
    this.known = sites.map(() => undefined);
    this.needy = [...new Set(claims.map(({ node }) => node))].sort((a, b) => a - b);
  }

  /** The node itself comes first. */
  of(node: number): number[] {
    return (this.known[node] ??= [node, ...this.nearest(node)].slice(0, MOST_NEIGHBOURS));
  }

  private nearest(node: number): number[] {
    const trees = [...this.solution.routers.values()].flatMap(([{ graph }]) =>
      graph.enters(node) ? graph.into(node) : [],
    );
    return this.needy
      .map((other) => ({
        other,
        distance: Math.min(...trees.map(({ price, periods }) => price[other] + 1e-6 * periods[other])),
      }))
      .filter(({ other, distance }) => other !== node && distance < Infinity)
      .sort((a, b) => a.distance - b.distance)
      .map(({ other }) => other);
  }
}
