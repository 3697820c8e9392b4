import { sumOf } from '#collections';
import type { Measures } from '#domain';
import { dot } from '../loading/hold.js';
import { laneFinder } from '../network/lanes.js';
import type { Network } from '../network/network.js';
import { type PreviousPlan, previousPlan } from '../network/previous-plan.js';
import type { Flows } from '../network/types.js';

// The default price of a change, as a share of what the previous plan's mean dispatch adds to a measure.
const SHARE_OF_A_DISPATCH = 0.1;
const HALF_LIFE_HOURS = 48;
// Or else the later weeks of a long plan would be shuffled at every re-plan, for next to no gain.
const LEAST_WEIGHT = 0.2;

/** The price of departing from the previous plan: so much for each dispatch or trip that is added, altered or cancelled. */
export class ChangePenalty {
  readonly previous: PreviousPlan;
  /** By stage of the objective: the price of one change to a dispatch that is about to leave. */
  readonly prices: number[];
  /** How many dispatches of shuttles and trips of routed vehicles the previous plan has. */
  private readonly size: number;
  private readonly decay: number;
  private readonly leastWeight: number;

  constructor(network: Network, stages: readonly Measures[]) {
    const { pricePerChange, halfLifeHours = HALF_LIFE_HOURS } = network.catalog.scenario.stability ?? {};
    this.leastWeight = network.catalog.scenario.stability?.halfLifeHours ? 0 : LEAST_WEIGHT;
    this.previous = previousPlan(network);
    this.decay = (-Math.LN2 * network.periodHours) / halfLifeHours;
    const trips = previousTrips(network);
    this.size = this.previous.loads.size + trips.count;
    const { cost, co2Kg, lateness } = meanDispatch(network, this.previous, trips, this.size);
    // A dispatch adds no lateness, so in a stage of its own that is priced by what an hour's delay of it would add.
    const shares = stages.map(
      (own) => SHARE_OF_A_DISPATCH * (own.cost * cost + own.co2Kg * co2Kg || own.lateness * lateness),
    );
    // Where dispatches add nothing to the score, a token price still settles ties in favour of the previous plan.
    const usual = shares[shares.length - 1] || 1e-3;
    const factor = this.size ? (pricePerChange ?? usual) / usual : 0;
    this.prices = shares.with(-1, usual).map((price) => factor * price);
  }

  /** How much a change counts, by when its dispatch leaves. */
  weightAt(depart: number): number {
    return this.size ? Math.max(this.leastWeight, Math.exp(this.decay * depart)) : 0;
  }
}

function previousTrips({ catalog, allLanes, vehicles }: Network) {
  const lanesOf = laneFinder(catalog, vehicles.length ? allLanes.filter(({ routed }) => routed) : []);
  const [trips, sums] = [new Set<string>(), { cost: 0, co2Kg: 0 }];
  for (const dispatch of vehicles.length ? catalog.problem.previous.dispatches : []) {
    const tariff = lanesOf(dispatch).at(0)?.tariff;
    if (!tariff) continue;
    for (const { trip = dispatch.id } of dispatch.manifests ?? []) trips.add(trip);
    sums.cost +=
      tariff.perDispatch + tariff.perVehicle * dispatch.vehicles + dot(catalog.countsOf(dispatch.load), tariff.perUnit);
    sums.co2Kg += tariff.co2PerVehicle * dispatch.vehicles;
  }
  return { ...sums, count: trips.size };
}

function meanDispatch(
  network: Network,
  { loads, opened }: Flows,
  trips: Pick<Measures, 'cost' | 'co2Kg'>,
  size: number,
): Omit<Measures, 'unmet'> {
  const mean = { cost: trips.cost / (size || 1), co2Kg: trips.co2Kg / (size || 1), lateness: 0 };
  for (const [key, load] of loads) {
    const { rig, tariff } = network.departureOf(key).lane;
    const { holds, vehicles } = rig.footprint(load, sumOf(load, Number));
    const freight = tariff.perHold * holds + dot(load, tariff.perUnit);
    mean.cost += (tariff.perDispatch + tariff.perVehicle * vehicles + freight) / size;
    mean.co2Kg += (tariff.co2PerVehicle * vehicles) / size;
  }
  for (const [slot, counts] of size ? opened : []) {
    network.sites[Math.floor(slot / network.periods)].yields.forEach((yields, unit) => {
      for (const { need, items } of yields) mean.lateness += (counts[unit] * items * need.claims[0].priority) / size;
    });
  }
  return mean;
}
