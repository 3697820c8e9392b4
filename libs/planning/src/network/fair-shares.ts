import { groupBy, sumOf } from '#collections';
import type { Catalog } from './catalog.js';
import { type Claim, firstTwin, type Lot } from './types.js';

// A place's fair share is split into this many steps, each worth so many times the next. That evens out a shortage of
// transport too, which no sum of the stock can foresee.
const STEPS = 4;
const STEP_RATIO = 3;
// The most that the last item inside a fair share outweighs the first one beyond it.
const STEEPEST_EDGE = 40;

/** One place's need for one item. */
interface NodeNeed {
  claims: Claim[];
  /** All that it has asked for so far, and the part of that which is served. */
  whole: number;
  served: number;
  /** The nodes whose stock can reach it, and the first period in which any can. */
  sources: Set<number>;
  soonest: number;
}

/**
 * Splits claims into tranches of falling priority, so that every place gets the first part of its need before any gets
 * more. The stock is shared out so that the lowest share is highest, and `fairness` is the part of that to favour.
 */
export function inFairShares(
  catalog: Catalog,
  claims: Claim[],
  lots: Lot[],
  arrivalsFrom: (node: number, period: number) => Float64Array,
): Claim[] {
  const { fairness = 0, demands } = catalog.scenario;
  if (!fairness) return claims;
  // By the node of a lot, then by node: the first period in which cargo from there can be here.
  const arrivals = new Map(
    [...groupBy(lots, ({ node }) => node)].map(([source, own]) => [
      source,
      arrivalsFrom(source, Math.min(...own.map(({ from }) => from))),
    ]),
  );
  const served = groupBy(catalog.problem.past.served, ({ demand }) => demand);
  const tranches = [...groupBy(claims, ({ demand }) => demand.item)].flatMap(([item, wanted]) => {
    const inside = catalog.units.map(({ contents }) => (Object.hasOwn(contents, item) ? contents[item] : 0));
    const holding = groupBy(
      lots.filter((lot) => inside[lot.unit] && firstTwin(lot) === lot.index),
      ({ node }) => node,
    );
    const stock = new Map(
      [...holding].map(([node, own]) => [node, sumOf(own, (lot) => lot.quantity * inside[lot.unit])]),
    );
    const stated = groupBy(
      demands.filter((demand) => demand.item === item),
      ({ node }) => node,
    );
    const places = [...groupBy(wanted, ({ demand }) => demand.node)].map(([node, own]): NodeNeed => {
      const reach = (source: number) => arrivals.get(source)?.[catalog.nodeIndex(node)] ?? Infinity;
      const sources = [...stock.keys()].filter((source) => reach(source) < Infinity);
      const settled = catalog.problem.conditions.opening?.served.find((one) => one.node === node && one.item === item);
      const past =
        (settled?.quantity ?? 0) +
        sumOf(stated.get(node) ?? [], ({ id }) => sumOf(served.get(id) ?? [], ({ quantity }) => quantity));
      const whole = past + sumOf(own, ({ quantity }) => quantity);
      return { claims: own, whole, served: past, sources: new Set(sources), soonest: Math.min(...sources.map(reach)) };
    });
    const reachable = places.filter(({ sources }) => sources.size);
    const shares = evenShares(reachable, stock);
    const edge = [...shares.values()].some((share) => share < 1) ? edgeRatio(catalog, reachable) : 1;
    return places.flatMap((place) => split(place, fairness * (shares.get(place) ?? 0), edge));
  });
  return tranches.sort((a, b) => a.due - b.due || b.priority - a.priority);
}

/** Settles the places that depend on the scarcest sources first; the others share what is left. */
function evenShares(places: NodeNeed[], stock: Map<number, number>): Map<NodeNeed, number> {
  const shares = new Map<NodeNeed, number>();
  const left = new Map(stock);
  for (let open = places; open.length; open = open.filter((place) => !shares.has(place))) {
    const sourcesOf = new Map(open.map((place) => [place, [...place.sources].filter((source) => left.has(source))]));
    const pools = new Map([[...left.keys()], ...sourcesOf.values()].map((pool) => [pool.join(), new Set(pool)]));
    const [tightest] = [...pools.values()]
      .map((pool) => {
        const members = open.filter((place) => sourcesOf.get(place)?.every((source) => pool.has(source)));
        return {
          pool,
          members,
          share: levelOf(
            members,
            sumOf(pool, (source) => left.get(source) ?? 0),
          ),
        };
      })
      .sort((a, b) => a.share - b.share);
    for (const place of tightest.members) shares.set(place, tightest.share);
    for (const source of tightest.pool) left.delete(source);
  }
  return shares;
}

/** The share of their need that so many items bring all of these places up to. */
function levelOf(places: NodeNeed[], items: number): number {
  let [whole, level] = [0, 1];
  for (const place of places.toSorted((a, b) => a.served / a.whole - b.served / b.whole)) {
    if (place.served / place.whole >= level) break;
    whole += place.whole;
    items += place.served;
    level = Math.min(1, items / whole);
  }
  return level;
}

/** Enough for an item at the least rewarding place to outweigh one at the most rewarding. */
function edgeRatio({ scenario, problem }: Catalog, places: NodeNeed[]): number {
  const end = scenario.time.periods - problem.firstPeriod;
  const worths = places.flatMap(({ claims, soonest }) =>
    claims.map(({ priority, due, earliest }) => priority * (end - Math.max(due, earliest, soonest))),
  );
  return Math.min(STEEPEST_EDGE, (STEP_RATIO * Math.max(...worths)) / Math.min(...worths));
}

function split({ claims, whole, served }: NodeNeed, share: number, edge: number): Claim[] {
  const tops = Array.from({ length: STEPS }, (_, step) => (whole * share * (step + 1)) / STEPS);
  const lastStep = share < 1 ? Math.max(edge, STEP_RATIO) : edge;
  let reached = served;
  return claims.flatMap((claim) => {
    const [from, until] = [reached, (reached += claim.quantity)];
    return [...tops, Infinity]
      .map((top, step) => ({
        ...claim,
        quantity: Math.min(until, top) - Math.max(from, tops[step - 1] ?? 0),
        priority: claim.priority * (step < STEPS ? lastStep * STEP_RATIO ** (STEPS - 1 - step) : 1),
      }))
      .filter(({ quantity }) => quantity > 1e-9);
  });
}
