import { type Delivery, type Load, loadWithout, type Schedule, type Service, sumOfLoads, unitsOf } from '#domain';
import { type Problem, stockAtHand } from '#planning';

const NOISE = 1e-9;

/** The deliveries of a plan that is never revised. What is late is handed out when it comes. */
export class Promises {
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
    return { deliveries, served: deliveries.flatMap((delivery) => this.shareOut(problem, delivery)) };
  }

  /** The items go where the plan promised them, and the rest to the node's other open demands, soonest due first. */
  private shareOut({ conditions: { scenario }, past }: Problem, { node, at, load }: Delivery): Service[] {
    const items = new Map<string, number>();
    for (const { id, contents } of unitsOf(scenario).filter((unit) => Object.hasOwn(load, unit.id)))
      for (const [item, each] of Object.entries(contents)) items.set(item, (items.get(item) ?? 0) + each * load[id]);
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
    for (const { id } of demands) give(id, Infinity);
    return [...shares].flatMap(([demand, { quantity }]) => (quantity > NOISE ? { demand, at, quantity } : []));
  }
}
