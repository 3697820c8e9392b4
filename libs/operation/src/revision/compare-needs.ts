import { byId } from '#collections';
import { type Demand, formatTime, occurrenceIn } from '#domain';
import type { Comparison } from './comparison.js';

const TYPE = 'lifeline.demand.updated';
const FIELDS = ['node', 'item', 'quantity', 'due', 'earliest', 'priority'];

/** `served` has what each demand has had. A need that is dropped keeps that, so that its deliveries stay on record. */
export function compareNeeds(comparison: Comparison, served: ReadonlyMap<string, number>): void {
  const { revised, base, now, words, changes, kept, time } = comparison;
  const [revisedRows, baseRows, nowRows] = [revised, base, now].map(({ file }) => byId(file.demands));
  const stillRecurs = ({ everyDays, repeatUntil }: Demand) => everyDays && !(Date.parse(repeatUntil ?? '') <= time);

  for (const row of revisedRows.values()) {
    const { id } = row;
    const current = nowRows.get(id);
    if (!current) {
      changes.push({
        text: `Add the ${words.row('demands', row)}${words.details('demands', row)}.`,
        type: TYPE,
        data: row,
      });
      continue;
    }
    const name = `The ${words.row('demands', current)}`;
    const fields = row.everyDays ? [...FIELDS, 'everyDays', 'repeatUntil'] : FIELDS;
    const { edited, data, text, caution } = comparison.edits(name, fields, [row, baseRows.get(id), current]);
    // The two times of a recurring need are read against each other.
    const times = row.everyDays &&
      row.earliest &&
      ('due' in data || 'earliest' in data) && { due: row.due, earliest: row.earliest };
    if (edited.length)
      changes.push({
        text: current.everyDays ? `${text} What was due before now stays as it was.` : text,
        caution,
        type: TYPE,
        data: { id, ...times, ...data, ...(data.priority === null && { priority: 1 }) },
      });
    if (row.everyDays || !current.everyDays) continue;
    const last = Math.max(time, Date.parse(row.due));
    if (!baseRows.get(id)?.everyDays) kept.push(`${name} goes on recurring, as an event has set it.`);
    else if (!(Date.parse(current.repeatUntil ?? '') <= last))
      changes.push({ text: `${name} recurs no more.`, type: TYPE, data: { id, repeatUntil: formatTime(last) } });
  }

  for (const row of nowRows.values()) {
    const { id, quantity, everyDays } = row;
    const [name, had, known] = [words.row('demands', row), served.get(id) ?? 0, baseRows.get(id)];
    if (revisedRows.has(id) || now.isWithdrawn('demands', row)) continue;
    if (everyDays ? !stillRecurs(row) : had >= quantity - 1e-6) continue;
    if (!known || base.isWithdrawn('demands', known)) kept.push(`The ${name} stays: an event has stated it since.`);
    else if (revisedRows.get(occurrenceIn(id)?.series ?? '')?.everyDays)
      kept.push(`The ${name} stays as it was changed; to withdraw it, give it the quantity 0.`);
    else if (everyDays)
      changes.push({
        text: `End the ${name}. What was due before now stays.`,
        type: TYPE,
        data: { id, repeatUntil: formatTime(time) },
      });
    else
      changes.push({
        text: `Withdraw the ${name}${had ? `, but for the ${words.value('quantity', had)} delivered` : ''}.`,
        ...(known.quantity !== quantity && { caution: 'An event has changed its quantity since this file was made.' }),
        type: TYPE,
        data: { id, quantity: had },
      });
  }
}
