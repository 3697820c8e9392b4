import { Calendar, HOUR_MS } from './calendar.js';
import type { LifelineEvent } from './events.js';
import { hasGoals } from './objective.js';
import { MOST_PERIODS, type Scenario } from './scenario.js';

/** The periods that the horizon needs for the start of a period to lie `planAheadHours` before its end, day by day. */
export function periodsAhead(
  { time, planAheadHours }: Pick<Scenario, 'time' | 'planAheadHours'>,
  period: number,
): number {
  if (!planAheadHours || period <= 0) return 0;
  const calendar = new Calendar(time);
  const ahead = Math.max(2, calendar.travel(planAheadHours));
  // Each move calls for a new plan, so the end does not move with every period.
  const stride = Math.min(calendar.travel(24), ahead >> 1);
  return Math.min(MOST_PERIODS, period - (period % stride) + ahead);
}

/** How many periods there are once some events, in order of time, have happened. */
export function periodsAfter(stated: Scenario, events: readonly LifelineEvent[]): number {
  const { time } = stated;
  const calendar = new Calendar(time);
  let [periods, planAheadHours] = [time.periods, stated.planAheadHours];
  const moveOn = (moment: string) => {
    periods = Math.max(periods, periodsAhead({ time, planAheadHours }, calendar.roundUp(moment)));
  };
  for (const { type, data, time: moment } of events) {
    if (type === 'lifeline.horizon.extended') periods = Math.max(periods, calendar.roundUp(data.until));
    if (type !== 'lifeline.settings.changed' || data.planAheadHours === undefined) continue;
    moveOn(moment);
    planAheadHours = data.planAheadHours ?? undefined;
  }
  if (events.length) moveOn(events[events.length - 1].time);
  return Math.min(MOST_PERIODS, periods);
}

/** Keeps the end as far ahead as it is at the start, unless the scenario says how far, or has goals for the whole. */
export function withMovingEnd<Stated extends Pick<Scenario, 'time' | 'planAheadHours' | 'objective'>>(
  scenario: Stated,
): Stated {
  if (scenario.planAheadHours || hasGoals(scenario.objective)) return scenario;
  const { periods, periodMs } = new Calendar(scenario.time);
  return { ...scenario, planAheadHours: Math.min(1e6, (periods * periodMs) / HOUR_MS) };
}
