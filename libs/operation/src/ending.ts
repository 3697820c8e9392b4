import { Calendar, type Closure, type Conditions, type Schedule } from '#domain';

/**
 * The conditions that a plan is made under. Once an operation has ended, no link takes a departure and no order stands,
 * so the planner cancels what has not left, and still hands out what has arrived or is on its way.
 */
export function untilTheEnd(conditions: Conditions, nextPeriod: number): Conditions {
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

/** Whether an operation has ended and handed out all that it will, so that only a report can give the planner work. */
export function isAtRest({
  conditions,
  progress,
}: {
  conditions: Conditions;
  progress: { future: Schedule };
}): boolean {
  const { dispatches, deliveries, served } = progress.future;
  return conditions.endedAt !== undefined && !dispatches.length && !deliveries.length && !served.length;
}
