import { fold } from '../reading.js';
import { CONTINUED, isBlank, isHxlRow, type Row, type Sheet, textOf } from './sheet.js';

const MOST_TITLE_ROWS = 30;

export interface Headed {
  header: Row;
  /** The HXL tags, if there is a row of them. */
  tags?: Row;
  body: Row[];
}

/** Finds the header below any titles: the first row in which the most cells are known names. */
export function splitAtHeader({ rows }: Sheet, isKnown: (name: string) => boolean): Headed | undefined {
  const top = rows.slice(0, MOST_TITLE_ROWS);
  const scores = top.map((row) => (isHxlRow(row) ? 0 : new Set(row.cells.map(textOf).filter(isKnown)).size));
  const best = Math.max(0, ...scores);
  if (!best) return undefined;
  const index = scores.indexOf(best);
  const header = rows[index];
  const tags = [rows[index + 1], rows[index - 1]].find((row) => row && isHxlRow(row));
  // Tables that were pasted together repeat their header.
  const repeats = ({ cells }: Row, { cells: model }: Row) =>
    model.length > 1 && model.every((cell, column) => textOf(cell) === textOf(cells[column]));
  const body = rows
    .slice(index + 1)
    .filter((row) => !repeats(row, header) && !(tags && repeats(row, tags)) && row !== tags);
  return rejoined({ header, tags, body });
}

/** Puts the texts that were continued in further columns together again. */
function rejoined(table: Headed): Headed {
  const continued = table.header.cells.flatMap((cell, column) =>
    column && textOf(cell).endsWith(CONTINUED) ? [column] : [],
  );
  if (!continued.length) return table;
  const join = ({ number, cells: given }: Row) => {
    const cells = [...given];
    for (const column of continued.toReversed()) {
      if (!isBlank(cells[column])) cells[column - 1] = textOf(cells[column - 1]) + textOf(cells[column]);
      cells[column] = undefined;
    }
    return { number, cells };
  };
  const cells = table.header.cells.map((cell, column) => (continued.includes(column) ? undefined : cell));
  return { ...table, header: { ...table.header, cells }, body: table.body.map(join) };
}

/** A sheet or column that is there for people only. */
export function isRemark(name: string): boolean {
  return name.startsWith('_') || /^(readme|about|notes?|comments?|remarks?)$/.test(fold(name));
}
