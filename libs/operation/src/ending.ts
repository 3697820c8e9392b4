import { Calendar, type Closure, type Conditions } from '#domain';

/**
 * The conditions that a plan is made under. Once an operation has ended, no link takes a departure and no order stands,
 * so the planner cancels what has not left, and still hands out what has arrived or is on its way.
 */
export function untilTheEnd(conditions: Conditions & { endedAt?: number }, nextPeriod: number): Conditions {
  const { endedAt, scenario, closures } = conditions;
  if (endedAt === undefined) return conditions;
  const from = Math.min(endedAt, new Calendar(scenario.time).startOf(nextPeriod));
  const end: Closure = { from, until: Infinity, underway: 'continue' };
  return {
    ...conditions,
    closures: new Map(scenario.links.map(({ id }) => [id, [...(closures.get(id) ?? []), end]])),
    orders: new Map(),
  };
}
