import { sumOf } from '#collections';
import { Calendar, HOUR_MS } from '../calendar.js';
import { occurrenceIn } from '../recurring.js';
import type { Demand, Scenario } from '../scenario.js';
import type { FieldChanges } from '../table-events.js';
import type { References } from './references.js';
import { inFigures, MOST_ROWS } from './size-limits.js';

/** `recurs` says whether an earlier statement has made it recur. */
export function checkRecurrence(
  demand: FieldChanges<Demand>,
  field: string,
  references: References,
  recurs = false,
): void {
  const { id = '', everyDays, repeatUntil, due } = demand;
  if (repeatUntil && !everyDays && !recurs)
    references.refuse(`${field}.repeatUntil`, 'has a meaning only with everyDays');
  if (everyDays && occurrenceIn(id))
    references.refuse(
      `${field}.everyDays`,
      `an id that ends like ${JSON.stringify(id)} names one occurrence, which cannot recur`,
    );
  if (!recurs) references.expectOrder(`${field}.repeatUntil`, due, repeatUntil ?? undefined);
}

/** A few rows can ask for millions of demands. */
export function checkOccurrenceCount(
  demands: Iterable<FieldChanges<Demand>>,
  time: Scenario['time'],
  field: string,
  references: References,
): void {
  const end = new Calendar(time).startOf(time.periods);
  const count = sumOf(demands, ({ everyDays, repeatUntil, due = time.start }) => {
    const last = repeatUntil ? Math.min(end, Date.parse(repeatUntil)) : end;
    return everyDays ? Math.max(0, Math.ceil((last - Date.parse(due)) / (everyDays * 24 * HOUR_MS))) : 0;
  });
  if (count > MOST_ROWS)
    references.refuse(
      field,
      `the recurring demands would occur ${inFigures(count)} times; the most is ${inFigures(MOST_ROWS)}`,
    );
}
