import { type Delivery, type Load, loadWithout, type Schedule, type Service, sumOfLoads, unitsOf } from '#domain';
import { openedAtHand, type Problem, stockAtHand } from '#planning';

const NOISE = 1e-9;

/** The deliveries of a plan that is never revised. What is late is handed out when it comes. */
export class PlannedDeliveries {
  private readonly deliveries: Delivery[];
  private readonly served: Service[];

  constructor({ deliveries, served }: Schedule) {
    [this.deliveries, this.served] = structuredClone([deliveries, served]);
  }

  /** Delivers what is owed by the problem's first period start, `at`, as far as it is there. */
  keep(problem: Problem, at: string): Pick<Schedule, 'deliveries' | 'served'> {
    const owed = new Map<string, Load>();
    const isDue = (promise: { at: string }) => Date.parse(promise.at) <= Date.parse(at);
    for (const { node, load } of this.deliveries.filter(isDue))
      owed.set(node, sumOfLoads([owed.get(node) ?? {}, load]));
    const stock = owed.size ? stockAtHand(problem) : [];
    const deliveries: Delivery[] = [];
    const postponed: Delivery[] = [];
    for (const [node, wanted] of owed) {
      const there = stock.filter((store) => store.node === node);
      const missing = loadWithout(wanted, Object.fromEntries(there.map((one) => [one.unit, one.quantity ?? Infinity])));
      const load = loadWithout(wanted, missing);
      if (Object.keys(load).length) deliveries.push({ node, at, load });
      if (Object.keys(missing).length) postponed.push({ node, at, load: missing });
    }
    this.deliveries.splice(0, Infinity, ...postponed, ...this.deliveries.filter((promise) => !isDue(promise)));
    const opened = openedAtHand(problem);
    const served = [...new Set([...deliveries, ...opened].map(({ node }) => node))].flatMap((node) => {
      const rest = opened.filter((lot) => lot.node === node).map(({ item, quantity }) => ({ [item]: quantity }));
      const items = sumOfLoads([
        ...rest,
        itemsIn(
          problem,
          deliveries.filter((delivery) => delivery.node === node),
        ),
      ]);
      return this.shareOut(problem, node, at, new Map(Object.entries(items)));
    });
    return { deliveries, served };
  }

  /**
   * The items go where the plan promised them. The rest goes to the node's other open demands, soonest due first, as far
   * as later promises do not count on it.
   */
  private shareOut(problem: Problem, node: string, at: string, items: Map<string, number>): Service[] {
    const { conditions, past } = problem;
    const { scenario } = conditions;
    const demands = scenario.demands
      .filter((demand) => demand.node === node && Date.parse(demand.earliest ?? at) <= Date.parse(at))
      .sort((a, b) => Date.parse(a.due) - Date.parse(b.due));
    const shares = new Map(demands.map(({ id, item, quantity }) => [id, { item, open: quantity, quantity: 0 }]));
    for (const { demand, quantity } of past.served) {
      const share = shares.get(demand);
      if (share) share.open -= quantity;
    }
    const give = (demand: string, most: number) => {
      const share = shares.get(demand);
      if (!share) return 0;
      const quantity = Math.max(0, Math.min(most, share.open - share.quantity, items.get(share.item) ?? 0));
      items.set(share.item, (items.get(share.item) ?? 0) - quantity);
      share.quantity += quantity;
      return quantity;
    };
    for (const promise of this.served)
      if (Date.parse(promise.at) <= Date.parse(at)) promise.quantity -= give(promise.demand, promise.quantity);
    for (const { id, item } of demands) {
      const left = items.get(item) ?? 0;
      if (left > NOISE) give(id, left - this.reserved(problem, node, item, at));
    }
    return [...shares].flatMap(([demand, { quantity }]) => (quantity > NOISE ? { demand, at, quantity } : []));
  }

  /** How many of a node's opened items the promises after a time need, beyond what is still to be delivered for them. */
  private reserved(problem: Problem, node: string, item: string, after: string): number {
    const { demands } = problem.conditions.scenario;
    const own = new Set(demands.filter((one) => one.node === node && one.item === item).map(({ id }) => id));
    const changes = [
      ...this.deliveries
        .filter((delivery) => delivery.node === node)
        .map((delivery) => ({ at: delivery.at, quantity: -itemsIn(problem, [delivery])[item] })),
      ...this.served.filter(({ demand }) => own.has(demand)),
    ].filter(({ at }) => Date.parse(at) > Date.parse(after));
    let [short, most] = [0, 0];
    for (const { quantity } of changes.sort((a, b) => Date.parse(a.at) - Date.parse(b.at)))
      most = Math.max(most, (short += quantity));
    return most;
  }
}

/** How many there are of each of the scenario's items. */
function itemsIn({ conditions }: Problem, deliveries: Delivery[]): Load {
  const load = new Map(Object.entries(sumOfLoads(deliveries.map((delivery) => delivery.load))));
  return sumOfLoads(
    unitsOf(conditions.scenario).flatMap(({ id, contents }) =>
      Object.entries(contents).map(([item, each]) => ({ [item]: each * (load.get(id) ?? 0) })),
    ),
  );
}
