import {
  headline,
  isUnsolved,
  methodOf,
  networkSheets,
  openPlaces,
  overviewOf,
  type StudyOutcome,
  type Sweep,
  titleOf,
} from '#design';
import type { Study } from '#domain';
import type { Sheet } from '#report';
import { printable, table } from '../../terminal.js';

const MOST_ROWS = 15;

export function sheetLines({ title, header, rows }: Sheet, most = Infinity): string[] {
  if (!rows.length) return [];
  const rest = rows.length > most ? [`… and ${rows.length - most} more; --json and --html list them all`] : [];
  return ['', printable(title), ...table([header, ...rows.slice(0, most)]).map((line) => `  ${line}`), ...rest];
}

export function noteLines(notes: string[], kind = 'note'): string[] {
  return notes.length ? ['', ...notes.map((note) => `${kind}: ${printable(note)}`)] : [];
}

export function studyLines(study: Study, outcome: StudyOutcome): string[] {
  const first = printable(`${titleOf(study)}: ${headline(study, outcome)}`);
  const { sheets, remarks } = overviewOf(study, outcome);
  if (isUnsolved(outcome))
    return [
      first,
      '',
      ...remarks.map(printable),
      ...sheets.flatMap((one) => sheetLines(one, 4 * MOST_ROWS)),
      '',
      methodOf(study, outcome),
    ];
  return [
    first,
    ...(outcome.openNodes.length ? [printable(`Open: ${openPlaces(study, outcome).join(', ')}`)] : []),
    ...noteLines(remarks),
    ...sheets.flatMap((one) => sheetLines(one)),
    ...Object.values(networkSheets(study, outcome)).flatMap((one) => sheetLines(one, MOST_ROWS)),
    '',
    methodOf(study, outcome),
  ];
}

export function sweepLines(study: Study, sweep: Sweep): string[] {
  const { sheets, remarks } = overviewOf(study, sweep);
  return [
    printable(`${titleOf(study)}: ${headline(study, sweep)}`),
    ...sheets.flatMap((one) => sheetLines(one)),
    ...noteLines(remarks),
  ];
}
