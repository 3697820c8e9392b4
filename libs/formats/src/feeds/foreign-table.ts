import { InputError, unknownName } from '#domain';
import { fold } from '../reading.js';
import { type Headed, splitAtHeader } from '../tables/header.js';
import { Notation } from '../tables/notation.js';
import { readCell } from '../tables/read-cell.js';
import { type Cell, isBlank, isHashtag, isHxlRow, placeOf, type Row, type Sheet, textOf } from '../tables/sheet.js';
import type { Filter } from './mapping.js';
import type { FeedContext } from './notice.js';
import { mentions } from './road-names.js';

const ASKS_FOR_SETTING = /\bset (timeZone|dateOrder|decimalMark)\b/;
const TEMPLATE = /\{([^{}]+)\}/g;
const partsOf = (tag: string) =>
  tag
    .toLowerCase()
    .split('+')
    .map((part) => part.trim());

/** Someone else's table, whose columns a mapping names by their headers or their HXL tags. */
export class ForeignTable {
  readonly rows: Row[];
  readonly notation: Notation;
  private readonly sheet: Sheet;
  private readonly headers: string[];
  private readonly tags: string[][];
  private readonly columns = new Map<string, number | undefined>();

  constructor(sheets: Sheet[], { mapping, hints }: FeedContext) {
    const named = sheets.filter(({ name }) => !mapping.sheet || fold(name) === fold(mapping.sheet));
    if (!named.length)
      throw InputError.at(
        'mapping: sheet',
        unknownName(
          'sheet',
          mapping.sheet ?? '',
          sheets.map(({ name }) => name),
        ),
      );
    const wanted = JSON.stringify(mapping.closures ?? mapping.needs ?? {})
      .split(/["{}]/)
      .map(fold);
    const found = named.map((sheet) => ({
      sheet,
      table: byTags(sheet) ?? splitAtHeader(sheet, (name) => name !== '' && wanted.includes(fold(name))),
    }));
    const { sheet, table } = found.find((each) => each.table) ?? found[0];
    const { header, tags, body } = table ?? { header: sheet.rows.at(0), body: sheet.rows.slice(1), tags: undefined };
    this.sheet = sheet;
    this.rows = body;
    this.headers = header?.cells.map(textOf) ?? [];
    this.tags = tags?.cells.map((cell) => partsOf(textOf(cell))) ?? [];
    this.notation = new Notation(hints);
  }

  /** The first of these tags that a column has, with no attributes but harmless ones. */
  tagged(...candidates: string[]): string | undefined {
    const isPlain = (candidate: string) => {
      const others = this.tags[this.find(candidate) ?? -1]?.filter((part) => !partsOf(candidate).includes(part));
      return others?.every((part) => /^(name|total|all|ind|num|[vi]_\w+)$/.test(part));
    };
    return candidates.find(isPlain);
  }

  /** Refuses a mapping that names a column which is not there. */
  expect(fields: Record<string, unknown>, filters: Filter[]): void {
    const references = Object.entries(fields).flatMap(([field, given]) =>
      typeof given !== 'string' || this.isConstant(field, given)
        ? []
        : given.includes('{')
          ? [...given.matchAll(TEMPLATE)].map(([, name]) => [field, name])
          : [[field, given]],
    );
    const tested = filters.flatMap(({ where, unless }) =>
      Object.keys({ ...where, ...unless }).map((name) => ['where', name]),
    );
    const known = [...this.headers, ...this.tags.map((parts) => parts.join('+'))].filter(Boolean);
    const issues = [...references, ...tested].filter(([, name]) => this.find(name) === undefined);
    if (issues.length)
      throw new InputError(
        issues.map(([field, name]) => ({ field: `mapping: ${field}`, message: unknownName('column', name, known) })),
      );
  }

  text(row: Row, reference: string | undefined): string {
    return (
      this.read(row, reference, (cell) =>
        typeof cell === 'object' && 'fault' in cell
          ? (readCell(cell, { kind: 'text' }, this.context) as string)
          : textOf(cell),
      ) ?? ''
    );
  }

  number(row: Row, reference: string | undefined, most?: number): number | undefined {
    return this.read(row, reference, (cell) => readCell(cell, { kind: 'number', most }, this.context) as number);
  }

  time(row: Row, reference: string | undefined): number | undefined {
    return this.read(row, reference, (cell) => Date.parse(readCell(cell, { kind: 'time' }, this.context) as string));
  }

  /** `where` wants one of its values in each column, and `unless` none of its phrases in any. */
  passes(row: Row, { where = {}, unless = {} }: Filter): boolean {
    const meets =
      (test: (text: string, value: string) => boolean) =>
      ([name, values]: [string, string | string[]]) =>
        [values].flat().some((value) => test(this.text(row, name), value));
    return (
      Object.entries(where).every(meets((text, value) => fold(text) === fold(value))) &&
      !Object.entries(unless).some(meets(mentions))
    );
  }

  /** Whether a filter looks at this column. */
  isTested(reference: string, filters: Filter[]): boolean {
    return filters.some(({ where, unless }) =>
      Object.keys({ ...where, ...unless }).some((name) => this.find(name) === this.find(reference)),
    );
  }

  place(row: Row): string {
    return placeOf(this.sheet, row.number);
  }

  private get context() {
    return { notation: this.notation, sheet: this.sheet };
  }

  private isConstant(field: string, given: string): boolean {
    return ['time', 'from', 'until', 'due', 'earliest', 'priority'].includes(field) && /^\d/.test(given);
  }

  private read<Value>(row: Row, reference: string | undefined, read: (cell: Cell) => Value): Value | undefined {
    if (reference === undefined) return undefined;
    const column = reference.includes('{') ? undefined : this.find(reference);
    const cell =
      column === undefined ? reference.replace(TEMPLATE, (_, name: string) => this.text(row, name)) : row.cells[column];
    try {
      return isBlank(cell) ? undefined : read(cell);
    } catch (error) {
      throw error instanceof InputError ? error.within(placeOf(this.sheet, row.number, column, reference)) : error;
    }
  }

  private find(name: string): number | undefined {
    if (!this.columns.has(name)) {
      const wanted = partsOf(name);
      const byTag = this.tags.flatMap((parts, index) =>
        parts[0] === wanted[0] && wanted.every((part) => parts.includes(part)) ? [index] : [],
      );
      const byHeader = this.headers.flatMap((header, index) => (header && fold(header) === fold(name) ? [index] : []));
      this.columns.set(
        name,
        name.startsWith('#') && this.tags.length
          ? byTag.sort((a, b) => this.tags[a].length - this.tags[b].length)[0]
          : byHeader[0],
      );
    }
    return this.columns.get(name);
  }
}

/** A column that someone has added may have a word where its tag should be. */
function isTagRow({ cells }: Row): boolean {
  const texts = cells.map(textOf).filter(Boolean);
  return texts.filter(isHashtag).length * 2 > texts.length;
}

function byTags({ rows }: Sheet): Headed | undefined {
  const index = rows.slice(0, 25).findIndex(isTagRow);
  if (index < 0) return undefined;
  const header = rows[Math.max(0, index - 1)];
  const isRepeat = (row: Row) =>
    isHxlRow(row) || row.cells.every((cell, column) => textOf(cell) === textOf(header.cells[column]));
  return { header, tags: rows[index], body: rows.slice(index + 1).filter((row) => !isRepeat(row)) };
}

export interface BadRow {
  row: Row;
  reason: string;
}

/** Reads every row that it can. A table is refused if no row is good, or if most only lack a setting. */
export function readEachRow<Result>(
  table: ForeignTable,
  read: (row: Row) => Result,
): { results: Result[]; bad: BadRow[] } {
  const { results, failures } = table.notation.settled(() => {
    const failures: { row: Row; issues: InputError['issues'] }[] = [];
    const results = table.rows.flatMap((row) => {
      try {
        return [read(row)];
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        failures.push({ row, issues: error.issues });
        return [];
      }
    });
    return { results, failures };
  });
  const unsettled = failures.filter(({ issues }) => issues.some(({ message }) => ASKS_FOR_SETTING.test(message)));
  if ((failures.length && !results.length) || unsettled.length > results.length)
    throw new InputError(
      failures.flatMap(({ row, issues }) =>
        issues.map(({ field, message }) => ({ field: field || table.place(row), message })),
      ),
    );
  const reasonOf = ({ field, message }: InputError['issues'][number], row: Row) =>
    [field.replace(`${table.place(row)}, `, ''), message].filter(Boolean).join(': ');
  return { results, bad: failures.map(({ row, issues: [first] }) => ({ row, reason: reasonOf(first, row) })) };
}
