import type { Network } from '../network/network.js';

/** The two ends of a dispatch, as slots. */
export interface Call {
  mode: number;
  tail: number;
  head: number;
}

/** What nodes charge for dispatches: `activeCost` for a period with an arrival, and the `crossDock` costs. */
export class NodeCharges {
  /** The dispatches that arrive, by slot; and those that arrive and leave, by slot × modes + mode. */
  private readonly arrivals = new Map<number, number>();
  private readonly arrivalsByMode = new Map<number, number>();
  private readonly departuresByMode = new Map<number, number>();
  private readonly modeCount: number;

  constructor(
    private readonly network: Pick<Network, 'periods' | 'crossDocks' | 'catalog' | 'lots'> & {
      sites: { activeCost: number }[];
    },
    /** Whether stock that is carried into a slot makes it active anyway. */
    private readonly isStocked: (slot: number) => boolean = () => false,
    /** How many of the problem's periods make one of the network's. */
    step = 1,
  ) {
    const { catalog, periods, lots } = network;
    this.modeCount = catalog.modes.length;
    for (const { destination, arrive, mode } of catalog.underWay) {
      const period = Math.ceil(arrive / step);
      if (arrive < 0 || period >= periods) continue;
      tally(this.arrivalsByMode, (destination * periods + period) * this.modeCount + catalog.modes.indexOf(mode), 1);
    }
    // Landed cargo makes its first period active whatever the plan does.
    for (const { node, from, landed } of lots) if (landed) tally(this.arrivals, node * periods + from, 1);
  }

  static apply({ crossDocks, sites }: Pick<Network, 'crossDocks'> & { sites: { activeCost: number }[] }): boolean {
    return crossDocks.length > 0 || sites.some(({ activeCost }) => activeCost);
  }

  hasArrival(slot: number, mode?: number): boolean {
    return mode === undefined ? this.arrivals.has(slot) : this.arrivalsByMode.has(slot * this.modeCount + mode);
  }

  /** Counts a dispatch in (1) or out (-1), and returns what that adds to the cost. */
  count(call: Call, change: 1 | -1): number {
    const before = change > 0 ? this.costOfNew(call) : 0;
    tally(this.arrivals, call.head, change);
    tally(this.arrivalsByMode, call.head * this.modeCount + call.mode, change);
    tally(this.departuresByMode, call.tail * this.modeCount + call.mode, change);
    return change > 0 ? before : -this.costOfNew(call);
  }

  /** What the nodes at its ends would charge for one more dispatch. */
  costOfNew({ head, tail, mode }: Call): number {
    const { arrivalsByMode: arriving, departuresByMode: leaving, modeCount, network } = this;
    const { activeCost } = network.sites[Math.floor(head / network.periods)];
    let cost = activeCost && !this.arrivals.has(head) && !this.isStocked(head) ? activeCost : 0;
    for (const rule of network.crossDocks) {
      if (rule.from === mode && leaving.has(head * modeCount + rule.to) && !arriving.has(head * modeCount + mode))
        cost += rule.cost;
      if (rule.to === mode && arriving.has(tail * modeCount + rule.from) && !leaving.has(tail * modeCount + mode))
        cost += rule.cost;
    }
    return cost;
  }

  /** What the nodes charge for a dispatch that has been counted in. */
  costOfCounted(call: Call): number {
    this.count(call, -1);
    return this.count(call, 1);
  }
}

function tally(counts: Map<number, number>, key: number, change: number): void {
  const count = (counts.get(key) ?? 0) + change;
  if (count) counts.set(key, count);
  else counts.delete(key);
}
