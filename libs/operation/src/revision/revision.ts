import { createHash } from 'node:crypto';
import { groupBy, sumOf } from '#collections';
import {
  Calendar,
  EventValidator,
  formatTime,
  InputError,
  type LifelineEvent,
  readAll,
  readEvent,
  type Scenario,
  SETTINGS,
  TABLE_NAMES,
} from '#domain';
import { stockAtHand } from '#planning';
import { type Operation, problemOf } from '../operation.js';
import { compareNeeds } from './compare-needs.js';
import { compareRows } from './compare-rows.js';
import { compareStock } from './compare-stock.js';
import { type Change, Comparison, isSame } from './comparison.js';
import { statedTables } from './stated-tables.js';
import { wordingFor } from './wording.js';

const SOURCE = 'revised-tables';

/** Whether an event was made from a revised file. */
export const isRevision = ({ source }: LifelineEvent) => source.startsWith(SOURCE);

export interface Revision {
  /** The same for the same changes, until some revision is applied. */
  digest: string;
  /** Each with the event that makes it. */
  changes: (Pick<Change, 'text' | 'caution'> & { event: object })[];
  kept: string[];
}

/** What a revised scenario changes in an operation with its whole history. `log` has all its events, as they were stored. */
export function revisionOf(
  operation: Operation,
  log: readonly LifelineEvent[],
  read: Scenario,
  time: number,
): Revision {
  const { scenario: stated, progress } = operation;
  // A file that is no download is taken to stem from the one that started the operation.
  const asOf = read.id === stated.id && read.asOfEvent !== stated.asOfEvent ? read.asOfEvent : undefined;
  // What was applied from the same file before is part of what it was made from.
  const source = asOf === undefined ? SOURCE : `${SOURCE}/${asOf}`;
  const baseEvents = log.filter((event, position) => position < (asOf ?? 0) || event.source === source);
  const [revised, now] = [statedTables(read, []), statedTables(stated, log, progress.periods)];
  const words = wordingFor(now.file, revised.file);
  const comparison = new Comparison(revised, statedTables(stated, baseEvents), now, words, time);

  compareSettings(comparison, stated, asOf !== undefined);
  for (const table of TABLE_NAMES) compareRows(table, comparison, read);
  const problem = problemOf(operation);
  const stock = stockAtHand(problem);
  compareStock(comparison, ({ node, unit }) =>
    sumOf(stock, (own) => (own.node === node && own.unit === unit ? (own.quantity ?? Infinity) : 0)),
  );
  const served = [...groupBy(problem.past.served, ({ demand }) => demand)];
  compareNeeds(comparison, new Map(served.map(([id, own]) => [id, sumOf(own, ({ quantity }) => quantity)])));
  if (comparison.mistakes.length) throw new InputError(comparison.mistakes);

  // A need that is ended names the present moment, which is another by the time that the preview is applied.
  const timeless = JSON.stringify(comparison.changes).replaceAll(`"repeatUntil":"${formatTime(time)}"`, '');
  const digest = createHash('sha256')
    .update(`${log.filter(isRevision).length} ${timeless}`)
    .digest('hex')
    .slice(0, 20);
  const envelope = { specversion: '1.0', source, subject: stated.id, time: formatTime(time) };
  const changes = comparison.changes.map(({ text, caution, type, data }, turn) => ({
    text,
    ...(caution && { caution }),
    event: { ...envelope, id: `${digest}-${turn + 1}`, type, data },
  }));
  const locate = (error: InputError, turn: number) => error.within(changes[turn].text, ' ');
  const events = readAll(
    changes,
    ({ event }) => readEvent(event),
    (error, _, turn) => locate(error, turn),
  );
  const validator = new EventValidator(stated, [...log, ...events]);
  readAll(
    events,
    (event) => validator.check(event),
    (error, _, turn) => locate(error, turn),
  );
  return { digest, changes, kept: comparison.kept };
}

function compareSettings(comparison: Comparison, stated: Scenario, isDownload: boolean): void {
  const { words, changes, kept } = comparison;
  const [revised, base, now] = [comparison.revised.file, comparison.base.file, comparison.now.file];
  if (revised.id !== now.id)
    kept.push(`The file is for ${JSON.stringify(revised.id)}, and this operation stays ${JSON.stringify(now.id)}.`);
  const fixed = ({ name, currency, timeZone, objective, time: { start, periodMinutes, window } }: typeof now) =>
    Object.entries({ name, currency, timeZone, objective, start, periodMinutes, window });
  fixed(revised).forEach(([field, value], turn) => {
    if (!isSame(field, value, fixed(now)[turn][1]))
      kept.push(`The ${words.field(field)} cannot be changed in a running operation.`);
  });
  if (revised.roads && revised.roads.digest !== now.roads?.digest)
    kept.push('The road network cannot be changed in a running operation.');
  if (revised.threats && !isSame('threats', revised.threats, now.threats))
    kept.push('Likely closures are not read from a revised file; mark them on the map.');

  const [end, present] = [revised, now].map(({ time }) => new Calendar(time).startOf(time.periods));
  if (end > present)
    changes.push({
      text: `Extend the operation from ${words.time(present)} to ${words.time(end)}.`,
      type: 'lifeline.horizon.extended',
      data: { until: formatTime(end) },
    });
  else if (
    revised.time.periods < base.time.periods &&
    revised.time.periods !== stated.time.periods &&
    !now.planAheadHours
  )
    kept.push(`The end stays at ${words.time(present)}; it can only move later.`);

  // The page turns the moving end on for a file that does not mention it.
  const fields = SETTINGS.filter((field) => field !== 'planAheadHours' || isDownload || revised.planAheadHours);
  const { edited, ...settings } = comparison.edits('Settings', fields, [revised, base, now]);
  if (edited.length) changes.push({ ...settings, type: 'lifeline.settings.changed' });
  const { edited: isEdited, ...fairness } = comparison.edits('Settings', ['fairness'], [revised, base, now]);
  if (isEdited.length)
    changes.push({ ...fairness, type: 'lifeline.fairness.changed', data: { fairness: revised.fairness ?? 0 } });
}
