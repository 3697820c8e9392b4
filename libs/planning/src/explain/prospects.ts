import { sumOf } from '#collections';
import { type Demand, HOUR_MS } from '#domain';
import { stagesOf, weigh } from '../objective/ranking.js';
import type { Catalog } from '../network/catalog.js';
import { type Outlook, priceOf, type Step, type Way, type Ways } from './ways.js';

/** What a demand lacks, with its times in periods. */
export interface Shortfall {
  demand: Demand;
  priority: number;
  due: number;
  late: number;
  unmet: number;
  lastServed: number;
}

/** The search for one more load for a demand: for its late part, or for its unmet part. */
export interface LoadRequest {
  lack: Shortfall;
  isLate: boolean;
  units: number[];
  node: number;
  span: [first: number, last: number];
}

export interface Prospects {
  /** The way with the fewest obstacles of those that would be worth their price. */
  paying?: Way & { price: number };
  /** The way with the fewest obstacles, if it is not worth its price. */
  dear?: Way & { price: number };
}

/** An idle helicopter is no obstacle, but if it is too dear, what matters is why no truck goes. Undefined if there is no way at all. */
export function prospectsOf(
  catalog: Catalog,
  ways: Ways,
  request: LoadRequest,
  outlook: Outlook,
): Prospects | undefined {
  let dear: Prospects['dear'];
  for (let avoids: number[] = []; ;) {
    const way = ways.best(request.units, request.node, request.span, { ...outlook, avoids });
    if (!way) return dear && { dear };
    const { pays, prices } = appraise(catalog, request, way);
    const priced = { ...way, price: sumOf(prices.values(), (price) => price) };
    if (pays) return { paying: priced, dear };
    dear ??= priced;
    const [dearest] = way.steps.toSorted((a, b) => (prices.get(b) ?? 0) - (prices.get(a) ?? 0)) as [Step?];
    if (!dearest) return { dear };
    avoids = [...avoids, dearest.lane.mode].sort();
  }
}

/** Weighs one load on a way against what it serves, by the scenario's objective. */
function appraise(
  { scenario, units, periods, calendar }: Catalog,
  { lack, isLate }: LoadRequest,
  { unit, steps, arrives }: Way,
) {
  const [short, each] = [isLate ? lack.late : lack.unmet, units[unit].contents[lack.demand.item]];
  const loaded = steps.filter(({ empty }) => !empty);
  const count = Math.min(
    Math.ceil(short / each),
    ...loaded.map(({ lane: { rig } }) => Math.max(1, Math.floor(1 / rig.vehicleShare[unit] + 1e-9))),
  );
  const served = lack.priority * Math.min(short, count * each);
  const periodsSaved = (isLate ? lack.lastServed : periods) - Math.max(arrives, lack.due);
  const prices = new Map(steps.map((step) => [step, priceOf(step, unit, count)]));
  const change = {
    cost: sumOf(prices.values(), (price) => price),
    co2Kg: sumOf(loaded, ({ lane }) => lane.tariff.co2PerVehicle),
    lateness: (-served * periodsSaved * calendar.periodMs) / HOUR_MS,
    unmet: isLate ? 0 : -served,
  };
  const verdict =
    stagesOf(scenario.objective)
      .map((stage) => weigh(stage, change))
      .find(Boolean) ?? 0;
  return { pays: verdict < 0, prices };
}
