import { entryOf, groupBy } from '#collections';
import type { StudyLink } from '#domain';

/** Who can reach whom over some links. */
export class LinkGraph {
  private readonly leaving;
  private readonly entering;
  private readonly reaches = new Map<string, Set<string>>();

  constructor(readonly links: readonly StudyLink[]) {
    this.leaving = groupBy(links, (link) => link.from);
    this.entering = groupBy(links, (link) => link.to);
  }

  from(node: string): StudyLink[] {
    return this.leaving.get(node) ?? [];
  }

  /** The nodes themselves, and all that can be reached from them. */
  downstream(nodes: Iterable<string>): Set<string> {
    const found = new Set(nodes);
    for (const node of found) for (const link of this.from(node)) found.add(link.to);
    return found;
  }

  upstream(nodes: Iterable<string>): Set<string> {
    const found = new Set(nodes);
    for (const node of found) for (const link of this.entering.get(node) ?? []) found.add(link.from);
    return found;
  }

  reach(node: string): Set<string> {
    return entryOf(this.reaches, node, () => this.downstream([node]));
  }

  onLoop(link: StudyLink): boolean {
    return this.reach(link.to).has(link.from);
  }

  /** The shortest way to each node that can be reached, by Dijkstra's method. */
  shortestWays(origin: string, length: (link: StudyLink) => number): Map<string, Way> {
    const settled = new Map<string, Way>();
    const open = new Map<string, Way>([[origin, { length: 0, links: [] }]]);
    while (open.size) {
      const [node, way] = [...open].reduce((a, b) => (b[1].length < a[1].length ? b : a));
      open.delete(node);
      settled.set(node, way);
      for (const link of this.from(node)) {
        const further = way.length + length(link);
        if (!settled.has(link.to) && further < (open.get(link.to)?.length ?? Infinity))
          open.set(link.to, { length: further, links: [...way.links, link] });
      }
    }
    return settled;
  }
}

export interface Way {
  length: number;
  links: StudyLink[];
}

/** The shortest distance between two nodes by any links; undefined where there is no way. */
export function shortestKm(links: readonly StudyLink[]): (from: string, to: string) => number | undefined {
  const graph = new LinkGraph(links);
  const ways = new Map<string, Map<string, Way>>();
  return (from, to) => entryOf(ways, from, () => graph.shortestWays(from, (link) => link.km ?? 0)).get(to)?.length;
}
