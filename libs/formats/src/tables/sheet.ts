/** A workbook's date cell holds a time on the local clock; a fault is a cell with no usable value. */
export type Cell = string | number | boolean | { date: string } | { fault: string; timeOfDay?: string };

export interface Row {
  /** As a spreadsheet numbers it. */
  number: number;
  cells: (Cell | undefined)[];
}

/** A sheet of a workbook or a CSV file as it was read, without its empty rows. */
export interface Sheet {
  name: string;
  /** How errors name it. */
  label: string;
  /** Undefined in a workbook. */
  delimiter?: string;
  rows: Row[];
}

/** A table that is to be written. */
export interface Table {
  name: string;
  header: string[];
  rows: (string | number | boolean | undefined)[][];
  /** In a workbook, by column. */
  dropDowns?: Record<string, DropDown>;
  /** In a workbook, what is typed in these keeps its leading zeros. */
  textColumns?: string[];
  isHidden?: boolean;
}

/** Fixed choices, or a column of another table. An open list only suggests. */
export type DropDown = { choices: string[] } | { table: string; column: string; isOpen?: boolean };

export const MOST_COLUMNS = 1000;
export const MOST_CELLS = 3_000_000;

/** Marks the header of a column that holds the rest of a text too long for one of Excel's cells. */
export const CONTINUED = ' (continued)';

/** Without the spaces around it, including those that cannot be seen. */
export function trimmed(text: string): string {
  const isSpace = (index: number) => /[\s\u200B\u200E\u200F]/.test(text[index]);
  let [start, end] = [0, text.length];
  while (start < end && isSpace(start)) start++;
  while (start < end && isSpace(end - 1)) end--;
  return text.slice(start, end);
}

export const isBlank = (cell: Cell | undefined): cell is undefined =>
  cell === undefined || (typeof cell === 'string' && !trimmed(cell));

export function textOf(cell: Cell | undefined): string {
  if (typeof cell === 'object') return 'date' in cell ? cell.date : '';
  return trimmed(String(cell ?? ''));
}

export const isHashtag = (text: string) => /^#[a-z]\w*(\s*\+\s*\w+)*$/i.test(text);

/** The row of tags that the Humanitarian Exchange Language puts below the header. */
export const isHxlRow = ({ cells }: Row) => cells.every((cell) => isBlank(cell) || isHashtag(textOf(cell)));

export function columnLetters(index: number): string {
  return (index < 26 ? '' : columnLetters(Math.floor(index / 26) - 1)) + String.fromCharCode(65 + (index % 26));
}

export function placeOf({ label }: Sheet, row: number, column?: number, name?: string): string {
  const parts = [label, `row ${row}`, column === undefined ? '' : `column ${columnLetters(column)}`];
  return parts.filter(Boolean).join(', ') + (name ? ` (${name})` : '');
}
