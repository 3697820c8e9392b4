import {
  Calendar,
  type Conditions,
  departurePeriods,
  hasGoals,
  isRouted,
  type Link,
  longestSpan,
  type Scenario,
  termsAt,
  unitsOf,
  type VehicleType,
} from '#domain';
import { vehicleTypeOf } from '#planning';

/**
 * The period after the last one that a re-plan covers: the window, and beyond it the time that cargo which leaves
 * inside the window needs to arrive. Without that margin, a trip longer than the window would never be worth starting.
 */
export function windowEnd(conditions: Conditions, firstPeriod: number): number {
  const { periods, window } = conditions.scenario.time;
  // Goals concern the whole operation, so a window would spend on its own periods what the later ones need.
  if (hasGoals(conditions.scenario.objective)) return periods;
  if (window === undefined || firstPeriod + window >= periods) return periods;
  return Math.min(periods, firstPeriod + window + longestHaul(conditions, firstPeriod));
}

interface Leg {
  from: string;
  to: string;
  periods: number;
}

const knownHauls = new WeakMap<Conditions, { legs: string; haul: number }>();

/** It is asked for at every period start, and seldom changes. */
function longestHaul(conditions: Conditions, period: number): number {
  const { scenario, linkChanges } = conditions;
  const varying = linkChanges.size || scenario.links.some(({ departures }) => departures);
  const known = knownHauls.get(conditions);
  if (known && !varying) return known.haul;
  const legs = legsAt(conditions, period);
  const key = legs.map(({ periods }) => periods).join();
  const haul = known?.legs === key ? known.haul : longestHaulBy(conditions, legs);
  knownHauls.set(conditions, { legs: key, haul });
  return haul;
}

/** The links that some fleet serves, each with the most periods that cargo can take to get over it. */
function legsAt(conditions: Conditions, period: number): Leg[] {
  const { scenario } = conditions;
  const calendar = new Calendar(scenario.time);
  const shut = new Map(scenario.nodes.map(({ id, openHours }) => [id, hoursOutside(openHours)]));
  const fleets = scenario.fleets.map((fleet) => ({ ...fleet, type: vehicleTypeOf(scenario, fleet.id) }));
  return scenario.links.flatMap((link) => {
    const serving = fleets.filter(
      (fleet) => fleet.type.mode === link.mode && (isRouted(fleet) || fleet.base === link.from),
    );
    if (!serving.length) return [];
    const { hours } = termsAt(conditions, link, calendar.startOf(period));
    const waits = serving.map(({ type }) => hoursOfWaiting(type, hours));
    const waiting = Math.max(...waits, shut.get(link.from) ?? 0, shut.get(link.to) ?? 0);
    return {
      from: link.from,
      to: link.to,
      periods: calendar.travel(hours + waiting) + longestWait(scenario, link, period),
    };
  });
}

const hoursOutside = (spans: readonly string[] | undefined) => (spans ? 24 - longestSpan(spans) : 0);

/** To load, and for a span to drive in. */
function hoursOfWaiting({ operatingHours, stopMinutes = 0 }: VehicleType, hours: number): number {
  const nights = operatingHours ? Math.ceil(hours / longestSpan(operatingHours)) : 0;
  return stopMinutes / 60 + nights * hoursOutside(operatingHours);
}

/** The longest time that the quickest way from a supply to a demand takes, when it has to use any one link. */
function longestHaulBy(conditions: Conditions, legs: readonly Leg[]): number {
  const { scenario } = conditions;
  const backwards = legs.map((leg) => ({ ...leg, from: leg.to, to: leg.from }));

  let longest = 0;
  for (const { id, contents } of unitsOf(scenario)) {
    const demands = [...scenario.demands, ...(conditions.opening?.served ?? [])].filter(({ item }) =>
      Object.hasOwn(contents, item),
    );
    const toDemand = quickest(
      backwards,
      demands.map(({ node }) => node),
    );
    // Each source counts by itself, since a near one may run dry.
    for (const source of new Set(
      [...scenario.supplies, ...conditions.stockChanges].filter(({ unit }) => unit === id).map(({ node }) => node),
    )) {
      const fromSource = quickest(legs, [source]);
      for (const { from, to, periods } of legs) {
        const haul = (fromSource.get(from) ?? Infinity) + periods + (toDemand.get(to) ?? Infinity);
        if (haul < Infinity) longest = Math.max(longest, haul);
      }
    }
  }
  return longest;
}

/** The most periods that cargo can have to wait for a link's next departure, from a period on. */
function longestWait(scenario: Scenario, { departures = [] }: Link, from: number): number {
  const ahead = departurePeriods(scenario, departures).filter((period) => period >= from);
  return ahead.reduce((most, period, turn) => Math.max(most, period - (turn ? ahead[turn - 1] + 1 : from)), 0);
}

function quickest(legs: readonly Leg[], starts: readonly string[]): Map<string, number> {
  const reached = new Map(starts.map((node) => [node, 0]));
  for (let improved = true; improved;) {
    improved = false;
    for (const { from, to, periods } of legs) {
      const arrival = (reached.get(from) ?? Infinity) + periods;
      if (arrival >= (reached.get(to) ?? Infinity)) continue;
      reached.set(to, arrival);
      improved = true;
    }
  }
  return reached;
}
