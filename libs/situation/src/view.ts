import type { SituationReport, SituationSection, SituationView } from '#domain';
import { figure, localTime, tonnage } from './wording.js';

type Cell = SituationSection['rows'][number][number];
type Column<Row> = [title: string, cell: (row: Row) => Cell | string];

const NO_WEIGHT: Cell = { value: 'no weight', text: 'not known' };
const NO_FIGURE: Cell = { value: '', text: '–' };

const amount = (value: number): Cell => ({ value: Math.round(value * 1e6) / 1e6, text: figure(value) });

/** Rounded down, so that 100% means all. */
function share(part: number, whole: number): Cell {
  const value = Math.floor((100 * part) / whole + 1e-6);
  return whole ? { value, text: `${value}%` } : NO_FIGURE;
}

function sectionOf<Row>(
  words: Pick<SituationSection, 'title' | 'remark' | 'empty'>,
  rows: Row[],
  columns: Column<Row>[],
): SituationSection {
  const cells = rows.map((row) => columns.map(([, cell]) => cell(row)));
  return {
    ...words,
    columns: columns.map(([title], column) => ({ title, isFigure: typeof cells.at(0)?.[column] === 'object' })),
    rows: cells.map((row) => row.map((cell) => (typeof cell === 'string' ? { value: cell, text: cell } : cell))),
  };
}

/** The report in words and tables. */
export function viewOf(report: SituationReport): SituationView {
  const { name, headline, day, firstDay, lastDay, warnings, tonnes, timeZone, version, asOf } = report;
  const time = (at: string | null, otherwise = '') => (at ? localTime(at, timeZone, 'yyyy-MM-dd HH:mm') : otherwise);
  const weight = (value: number) => `${tonnage(value)} t`;
  const losses = tonnes.day.damaged + tonnes.day.lost;
  return {
    title: `Situation report for ${day}: ${name}`,
    headline,
    day,
    firstDay,
    lastDay,
    warnings,
    facts: [
      { label: 'Delivered that day', value: weight(tonnes.day.delivered) },
      { label: 'Sent that day', value: weight(tonnes.day.sent) },
      ...(losses ? [{ label: 'Damaged or lost that day', value: weight(losses) }] : []),
      { label: 'Delivered to date', value: weight(tonnes.toDate.delivered) },
    ],
    sections: [
      cargoSection(report),
      sectionOf({ title: 'Blocked', remark: 'At any time of the day.', empty: 'Nothing is blocked.' }, report.blocked, [
        ['What', ({ what }) => what],
        ['Effect', ({ effect }) => effect],
        ['From', ({ from }) => time(from)],
        [
          'Until',
          ({ kind, until, lasts }) =>
            time(until, kind === 'closure' || (kind === 'dispatch' && lasts) ? 'further notice' : ''),
        ],
      ]),
      sectionOf(
        {
          title: 'Running out',
          remark: 'All stock, wherever it is, against the open needs as they fall due.',
          empty: 'The stock covers every need that is stated.',
        },
        report.runningOut,
        [
          ['Item', ({ item }) => item],
          ['Runs out', ({ runsOut }) => time(runsOut)],
          ['In stock or aboard', ({ stock }) => amount(stock)],
          ['Expected', ({ expected }) => amount(expected)],
          ['Needed', ({ needed }) => amount(needed)],
          ['To procure', ({ short }) => amount(short)],
        ],
      ),
      ...(report.emptied.length
        ? [
            sectionOf(
              { title: 'Stock that the plan uses up', remark: 'By place, the soonest first.', empty: '' },
              report.emptied,
              [
                ['Place', ({ place }) => place],
                ['Cargo', ({ unit }) => unit],
                ['In stock', ({ stock }) => amount(stock)],
                ['Empty from', ({ at }) => time(at)],
              ],
            ),
          ]
        : []),
      // It comes last, since it can fill pages.
      sectionOf(
        {
          title: 'Need met',
          remark: "All that is due by the day's end, the least met first.",
          empty: 'No need is stated.',
        },
        report.needs,
        [
          ['Place', ({ place }) => place],
          ['Item', ({ item }) => item],
          ['Due', ({ due }) => amount(due)],
          ['Met', ({ met }) => amount(met)],
          ['Met, %', ({ met, due }) => share(met, due)],
          ['Short', ({ due, met }) => amount(Math.max(0, due - met))],
          ['Delivered that day', ({ deliveredThatDay }) => amount(deliveredThatDay)],
          ['Open, due later', ({ later }) => amount(later)],
        ],
      ),
    ],
    method:
      `As of ${time(asOf)}; times are in ${timeZone}. It rests on plan version ${version}, with needs as last stated. ` +
      'A dispatch that nobody has reported on is taken to have run as planned, so a late report changes a past day.',
  };
}

function cargoSection({ cargo }: SituationReport): SituationSection {
  type Row = SituationReport['cargo'][number];
  const weighed = ({ weightKg }: Row, units: number): Cell =>
    weightKg === null ? NO_WEIGHT : { value: (units * weightKg) / 1000, text: tonnage((units * weightKg) / 1000) };
  const mishaps = (['damaged', 'lost'] as const).filter((kind) => cargo.some(({ toDate }) => toDate[kind]));
  return sectionOf(
    {
      title: 'Cargo moved',
      remark: 'Cargo is sent each time that it is put aboard a vehicle, and delivered once, where it is needed.',
      empty: 'Nothing has been sent yet.',
    },
    cargo,
    [
      ['Cargo', ({ unit }) => unit],
      ['Sent', ({ day }) => amount(day.sent)],
      ['Sent, t', (row) => weighed(row, row.day.sent)],
      ['Delivered', ({ day }) => amount(day.delivered)],
      ['Delivered, t', (row) => weighed(row, row.day.delivered)],
      ...mishaps.map((kind): Column<Row> => [kind === 'lost' ? 'Lost' : 'Damaged', ({ day }) => amount(day[kind])]),
      ['Delivered to date', ({ toDate }) => amount(toDate.delivered)],
      ['To date, t', (row) => weighed(row, row.toDate.delivered)],
    ],
  );
}
