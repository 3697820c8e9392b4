import { isUnsolved } from '#design';
import type { Study } from '#domain';
import type { Sheet } from '#report';
import { printable, table } from '../../terminal.js';
import type { Outcome } from './design.js';
import { networkSheets } from './network-sheets.js';
import {
  conflictSheet,
  frontSheet,
  goalSheet,
  measureSheet,
  payoffSheet,
  sweepFailures,
  sweepSheet,
} from './sheets.js';
import type { Sweep } from './sweep.js';
import { headline, titleOf } from './wording.js';

const MOST_ROWS = 15;

export function sheetLines({ title, header, rows }: Sheet, most = Infinity): string[] {
  if (!rows.length) return [];
  const rest = rows.length > most ? [`… and ${rows.length - most} more; --json and --html list them all`] : [];
  return ['', printable(title), ...table([header, ...rows.slice(0, most)]).map((line) => `  ${line}`), ...rest];
}

export function noteLines(notes: string[], kind = 'note'): string[] {
  return notes.length ? ['', ...notes.map((note) => `${kind}: ${printable(note)}`)] : [];
}

export function studyLines(study: Study, outcome: Outcome): string[] {
  const first = printable(`${titleOf(study)}: ${headline(study, outcome)}`);
  if (isUnsolved(outcome))
    return [first, '', printable(outcome.message), ...sheetLines(conflictSheet(outcome), 4 * MOST_ROWS)];
  const overview = [measureSheet(study, outcome), goalSheet(outcome), payoffSheet(outcome), frontSheet(outcome.front)];
  return [
    first,
    ...(outcome.openNodes.length ? [printable(`Open: ${outcome.openNodes.join(', ')}`)] : []),
    ...noteLines(outcome.notes),
    ...overview.flatMap((one) => sheetLines(one)),
    ...Object.values(networkSheets(study, outcome)).flatMap((one) => sheetLines(one, MOST_ROWS)),
  ];
}

export function sweepLines(study: Study, sweep: Sweep): string[] {
  return [printable(titleOf(study)), ...sheetLines(sweepSheet(study, sweep)), ...noteLines(sweepFailures(sweep))];
}
