import {
  Calendar,
  type Conditions,
  departurePeriods,
  hasGoals,
  type Link,
  type Scenario,
  termsAt,
  unitsOf,
} from '#domain';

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

/** The longest time that the quickest way from a supply to a demand takes, when it has to use any one link. */
function longestHaul(conditions: Conditions, period: number): number {
  const { scenario } = conditions;
  const calendar = new Calendar(scenario.time);
  const modes = new Map(scenario.vehicleTypes.map(({ id, mode }) => [id, mode]));
  const served = new Set(
    scenario.fleets.map(({ base, vehicleType }) => JSON.stringify([base, modes.get(vehicleType)])),
  );
  const legs = scenario.links
    .filter(({ from, mode }) => served.has(JSON.stringify([from, mode])))
    .map((link) => ({
      from: link.from,
      to: link.to,
      periods:
        calendar.travel(termsAt(conditions, link, calendar.startOf(period)).hours) +
        longestWait(scenario, link, period),
    }));
  const backwards = legs.map((leg) => ({ ...leg, from: leg.to, to: leg.from }));

  let longest = 0;
  for (const { id, contents } of unitsOf(scenario)) {
    const demands = scenario.demands.filter(({ item }) => Object.hasOwn(contents, item));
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
