import { Calendar } from '../calendar.js';
import { hasGoals } from '../objective.js';
import { MOST_PERIODS, type Scenario } from '../scenario.js';
import type { References } from './references.js';
import { inFigures } from './size-limits.js';

/** Goals concern the whole operation, and are solved exactly, which an ever longer horizon would outgrow. */
export function checkMovingEnd({ planAheadHours, objective }: Scenario, field: string, references: References): void {
  if (planAheadHours && hasGoals(objective))
    references.refuse(field, `works with "lexicographic" and "weighted", not with "${objective.method}"`);
}

export function checkExtension({ time }: Scenario, until: string, references: References): void {
  const calendar = new Calendar(time);
  const periods = calendar.roundUp(until);
  if (periods <= MOST_PERIODS) return;
  references.refuse(
    'data.until',
    `would need ${inFigures(periods)} periods of ${time.periodMinutes} minutes; ` +
      `the most is ${inFigures(MOST_PERIODS)}, which end at ${calendar.format(MOST_PERIODS)}`,
  );
}
