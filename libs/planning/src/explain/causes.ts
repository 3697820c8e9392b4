import { limitsAt, type Obstacle } from '#domain';
import { RULES, ruleNamed } from '../rules/index.js';
import { withRoomAt, withRow, withSettings } from '../rules/lifting.js';
import type { Cause } from '../rules/rule.js';

// The obstacles that ban no departure and take no resource, and so have no rule file.

const noStock: Cause<'no-stock' | 'stock-late'> = {
  kind: 'no-stock',
  sentence: ({ node, unit }, _, words) => `No stock of ${unit} is left at ${words.place(node)}.`,
  remedy: ({ node, unit }, words) => `One more unit of ${unit} at ${words.place(node)}`,
  lift(conditions, { node, unit }, now) {
    const supply = { node, unit, quantity: 1, at: new Date(now).toISOString() };
    return withSettings(conditions, { supplies: [...conditions.scenario.supplies, supply] });
  },
};

const stockLate: typeof noStock = {
  ...noStock,
  kind: 'stock-late',
  sentence({ node, unit }, period, words) {
    const { catalog } = words;
    const own = catalog.scenario.supplies.filter((supply) => supply.node === node && supply.unit === unit);
    const next = Math.min(...own.map(({ at }) => catalog.periodOf(at)).filter((from) => from > period));
    return `${words.place(node)} has no ${unit} to spare before more comes on ${words.period(next)}.`;
  },
};

const storeFull: Cause<'store-full'> = {
  kind: 'store-full',
  sentence({ node }, period, words) {
    const { catalog } = words;
    return limitsAt(catalog.problem.conditions, words.nodeOf(node), catalog.startOf(period)).storage
      ? `The store at ${words.place(node)} is full on ${words.period(period)}.`
      : `Cargo would have to wait at ${words.place(node)}, which has no storage.`;
  },
  remedy: ({ node }, words) => `Room for one more unit at ${words.place(node)}`,
  lift: (conditions, { node }) => withRoomAt(conditions, node, 'storage'),
};

const tripLimit: Cause<'trip-limit'> = {
  kind: 'trip-limit',
  sentence({ fleet, limit }, _, words) {
    const { maxStops, maxTripHours } = words.fleetOf(fleet);
    return limit === 'maxStops'
      ? `Fetching and bringing it takes two stops, and the ${words.vehicles(fleet)} may make ${maxStops} on a trip.`
      : `The trip is too long for the ${words.vehicles(fleet)}, which must be back within ${maxTripHours} h.`;
  },
  remedy: ({ fleet, limit }, words) =>
    `Trips ${limit === 'maxStops' ? 'with any number of stops' : 'of any length'} for the ${words.vehicles(fleet)}`,
  lift: (conditions, { fleet, limit }) => withRow(conditions, 'fleets', fleet, () => ({ [limit]: undefined })),
};

const noWayHome: Cause<'no-way-home'> = {
  kind: 'no-way-home',
  sentence: ({ fleet, node }, period, words) =>
    `The ${words.vehicles(fleet)} have no way home from ${words.place(node)} between ${words.period(period)} and the end of the plan.`,
  remedy: ({ fleet }, words) => `Letting the ${words.vehicles(fleet)} stay away`,
  lift: (conditions, { fleet }) =>
    withRow(conditions, 'fleets', fleet, () => ({
      movement: 'free' as const,
      maxTripHours: undefined,
      maxStops: undefined,
    })),
};

const CAUSES: readonly Cause[] = [...RULES, noStock, stockLate, storeFull, tripLimit, noWayHome];

/** What words an obstacle, and lifts it. */
export function causeOf(obstacle: Obstacle): Cause {
  if (obstacle.kind === 'limit') return ruleNamed(RULES, obstacle.rule);
  const cause = CAUSES.find(({ kind }) => kind === obstacle.kind);
  if (!cause) throw new Error(`unknown obstacle ${obstacle.kind}`);
  return cause;
}
