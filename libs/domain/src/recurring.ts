import { entryOf, range } from '#collections';
import { Calendar, formatTime } from './calendar.js';
import type { LifelineEvent } from './events.js';
import type { Demand, Scenario } from './scenario.js';
import { type FieldChanges, withChanges } from './table-events.js';
import { offsetsIn } from './timetable.js';

const DAY_MS = 86_400_000;

type Rule = Demand & { everyDays: number };

/** A recurring demand. A change to it holds from its time on, so what was due before is kept as it was. */
interface Series {
  past: Demand[];
  /** The next occurrence, and its number. */
  rule: Rule;
  number: number;
  /** A demand that was made to recur later keeps its id, by which its deliveries are known. */
  firstId?: string;
}

/** The recurring demand that an id such as `ration#3` would be an occurrence of. */
export function occurrenceIn(id: string): { series: string; number: number } | undefined {
  const [, series, number] = /^(.+)#([1-9]\d{0,8})$/s.exec(id) ?? [];
  return series === undefined ? undefined : { series, number: Number(number) };
}

/** The ids of the demands that a scenario or its events have made recur. */
export function recurringIn({ demands }: Scenario, events: readonly LifelineEvent[]): Set<string> {
  const updates = events.flatMap(({ type, data }) => (type === 'lifeline.demand.updated' ? [data] : []));
  return new Set([...demands, ...updates].flatMap(({ id, everyDays }) => (everyDays ? [id] : [])));
}

/** A change to a new demand can be older than the event that states it in full, and is then taken in first. */
export function isStatedInFull(demand: FieldChanges<Demand>): demand is Demand {
  return [demand.node, demand.item, demand.quantity, demand.due].every((field) => field !== undefined);
}

/** The scenario with the occurrences inside its horizon in place of each recurring demand. */
export function withOccurrences(scenario: Scenario): Scenario {
  if (!scenario.demands.some(({ everyDays }) => everyDays)) return scenario;
  const end = new Calendar(scenario.time).startOf(scenario.time.periods);
  return { ...scenario, demands: new DemandTable(scenario).dueBefore(end) };
}

/** The demands of an operation, as updates in order of time leave them. */
export class DemandTable {
  private readonly stated = new Map<string, Partial<Demand>>();
  private readonly series = new Map<string, Series>();

  /** With `settled`, it does not list the occurrences that were due before that time, but for the first and those named. */
  constructor(
    private readonly scenario: Pick<Scenario, 'demands' | 'timeZone'>,
    private readonly settled?: { before: number; named: readonly string[] },
  ) {
    for (const demand of scenario.demands) {
      this.stated.set(demand.id, demand);
      if (demand.everyDays) this.series.set(demand.id, { past: [], rule: demand as Rule, number: 1 });
    }
  }

  update(changes: FieldChanges<Demand> & { id: string }, time: number): void {
    const before = this.stated.get(changes.id) ?? {};
    const row = withChanges(before, changes);
    this.stated.set(changes.id, row);
    if (!row.everyDays || !isStatedInFull(row)) return;
    const series = this.series.get(row.id);
    if (series) return this.restate(series, changes, time);
    const begun: Series = { past: [], rule: row as Rule, number: 1 };
    this.series.set(row.id, begun);
    if (!isStatedInFull(before)) return;
    begun.firstId = row.id;
    if (Date.parse(before.due) >= time) return;
    Object.assign(begun, { past: [before], number: 2, rule: this.shifted(begun.rule, this.stepsTo(begun.rule, time)) });
  }

  /** As a scenario would state them: a row for each demand, and one for each occurrence that was changed by itself. */
  rows(): Demand[] {
    return [...this.stated].flatMap(([id, row]) => {
      const found = occurrenceIn(id);
      const series = found && this.series.get(found.series);
      const whole = { ...(series && this.occurrence(series, found.number)), ...row };
      return isStatedInFull(whole) ? [whole] : [];
    });
  }

  /** Every demand that does not recur, and the occurrences that are due before a time, or were changed by themselves. */
  dueBefore(end: number): Demand[] {
    const listed = new Map([...this.series].map(([id, series]) => [id, this.occurrences(series, end)]));
    const taken = new Set([...listed.values()].flat().map(({ id }) => id));
    return [...this.stated].flatMap(([id, row]) => {
      const own = listed.get(id);
      if (own) return own;
      const found = this.series.size ? occurrenceIn(id) : undefined;
      const series = found && this.series.get(found.series);
      const usual = series && this.occurrence(series, found.number);
      const whole = usual ? { ...usual, ...row, id: usual.id } : row;
      return isStatedInFull(whole) && !taken.has(whole.id) ? [whole] : [];
    });
  }

  private restate(series: Series, changes: FieldChanges<Demand>, time: number): void {
    const steps = this.stepsTo(series.rule, time);
    for (const step of this.listedSteps(series, steps)) series.past.push(...this.ruled(series, step));
    const next = this.shifted(series.rule, steps);
    const moved = changes.due && next.earliest ? Date.parse(changes.due) - Date.parse(next.due) : 0;
    const earliest = moved && next.earliest ? formatTime(Date.parse(next.earliest) + moved) : next.earliest;
    const rule = withChanges(next, { earliest, ...changes });
    series.number += steps;
    series.rule = series.number > 1 ? this.shifted(rule, this.stepsTo(rule, time)) : rule;
  }

  private occurrences(series: Series, end: number): Demand[] {
    const { rule, past, firstId } = series;
    const last = Math.min(end, rule.repeatUntil ? Date.parse(rule.repeatUntil) + 1 : Infinity);
    // The first is always listed, so that a plan says when the whole series lies beyond its horizon.
    const length = Math.max(this.stepsTo(rule, last), Number(series.number === 1));
    const coming = this.listedSteps(series, length).flatMap((step) => this.ruled(series, step));
    return [...past, ...coming].map((own) => {
      const changes = this.stated.get(own.id === firstId ? `${firstId}#1` : own.id);
      return changes ? { ...own, ...changes, id: own.id } : own;
    });
  }

  private listedSteps({ rule, number }: Series, length: number): number[] {
    const first = this.settled ? Math.min(length, this.stepsTo(rule, this.settled.before)) : 0;
    const named = this.settled?.named.filter((id) => id.startsWith(`${rule.id}#`)).map(occurrenceIn) ?? [];
    const older = [1, ...named.flatMap((own) => (own?.series === rule.id ? own.number : []))]
      .map((own) => own - number)
      .filter((step) => step >= 0 && step < first);
    return [...new Set(older.sort((a, b) => a - b)), ...range(length - first).map((step) => first + step)];
  }

  private occurrence(series: Series, number: number): Demand | undefined {
    if (number >= series.number) return this.ruled(series, number - series.number).at(0);
    return series.past.find(({ id }) => id === idOf(series, number));
  }

  /** The occurrence some steps after the next one, unless the demand has ended or is withdrawn by then. */
  private ruled(series: Series, steps: number): Demand[] {
    const number = series.number + steps;
    // No horizon reaches so far, and a date might not.
    if (steps * series.rule.everyDays > 1e6) return [];
    const { everyDays, repeatUntil, ...demand } = this.shifted(series.rule, steps);
    if (!demand.quantity || (repeatUntil && Date.parse(demand.due) > Date.parse(repeatUntil))) return [];
    // Else a plan could hand out next month's rations today.
    const earliest = demand.earliest ?? (number > 1 ? this.later(demand.due, -everyDays) : undefined);
    return [{ ...demand, id: idOf(series, number), ...(earliest && { earliest }) }];
  }

  /** How many occurrences from the next on are due before a time. */
  private stepsTo({ due, everyDays }: Rule, time: number): number {
    let steps = Math.max(0, Math.floor((time - Date.parse(due)) / (everyDays * DAY_MS)) - 1);
    while (Date.parse(this.later(due, steps * everyDays)) < time) steps++;
    return steps;
  }

  private shifted(rule: Rule, steps: number): Rule {
    const [{ due, earliest }, days] = [rule, steps * rule.everyDays];
    return { ...rule, due: this.later(due, days), ...(earliest && { earliest: this.later(earliest, days) }) };
  }

  /** At the same time of day, also across a change of the clocks. */
  private later(time: string, days: number): string {
    if (!days) return time;
    const [from, { timeZone }] = [Date.parse(time), this.scenario];
    const to = from + Math.round(days * DAY_MS);
    if (!timeZone) return formatTime(to);
    const local = to + offsetIn(timeZone, from);
    return formatTime(local - offsetIn(timeZone, local - offsetIn(timeZone, to)));
  }
}

const idOf = ({ rule, firstId }: Series, number: number) => (number === 1 && firstId) || `${rule.id}#${number}`;

// Looking up a zone's offset is slow, and the demands are listed anew for every event.
const zones = new Map<string, { offsetAt: (time: number) => number; known: Map<number, number> }>();
const MOST_OFFSETS = 20_000;

function offsetIn(timeZone: string, time: number): number {
  const { offsetAt, known } = entryOf(zones, timeZone, () => ({ offsetAt: offsetsIn(timeZone), known: new Map() }));
  if (known.size > MOST_OFFSETS) known.clear();
  return entryOf(known, time, () => offsetAt(time));
}
