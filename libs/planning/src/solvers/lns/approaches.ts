import { entryOf, groupBy } from '#collections';
import type { Network } from '../../network/network.js';
import { leastLabels } from '../../network/shortest-paths.js';
import type { Lane, Lot } from '../../network/types.js';

/** The part of the network that leads to one node. */
export class Approach {
  /** By node: the fewest periods from there; infinite where there is no way. */
  readonly periodsFrom: Float64Array;
  private readonly lanes = new Map<number, Lane[]>();
  private readonly lots = new Map<number, Lot[]>();

  constructor(
    private readonly network: Network,
    node: number,
    private readonly lotsByUnit: Map<number, Lot[]>,
  ) {
    this.periodsFrom = leastLabels(network.lanesInto, [[node, 0]], ({ travel }, periods) => periods + travel);
  }

  /** Those that end at the node come first, as they bound the others. */
  lanesOutOf(node: number): Lane[] {
    return (
      this.lanes.get(node) ??
      entryOf(this.lanes, node, () =>
        this.network.lanesOutOf[node]
          .filter(({ to }) => this.periodsFrom[to] < Infinity)
          .sort((a, b) => this.periodsFrom[a.to] - this.periodsFrom[b.to]),
      )
    );
  }

  lotsOf(unit: number): Lot[] {
    return (
      this.lots.get(unit) ??
      entryOf(this.lots, unit, () =>
        (this.lotsByUnit.get(unit) ?? []).filter(({ node }) => this.periodsFrom[node] < Infinity),
      )
    );
  }
}

/** Works out each node's approach when it is first asked for. */
export class Approaches {
  private readonly known: (Approach | undefined)[];
  private readonly lotsByUnit: Map<number, Lot[]>;

  constructor(private readonly network: Network) {
    this.known = network.sites.map(() => undefined);
    this.lotsByUnit = groupBy(
      network.lots.toSorted((a, b) => a.from - b.from),
      ({ unit }) => unit,
    );
  }

  to(node: number): Approach {
    return (this.known[node] ??= new Approach(this.network, node, this.lotsByUnit));
  }
}
