import { z } from 'zod';
import { envelopeSchema, InputError } from '#domain';
import { Draft } from '../draft.js';
import { eventSchemas } from '../kinds.js';
import { fold, isObject, type Reading } from '../reading.js';
import { ANYTHING, merged, type RecordShape, type Shape, shapeAt, shapeOf } from '../shape.js';
import { isRemark } from './header.js';
import { type Column, columnsOf } from './layout.js';
import { Notation } from './notation.js';
import { linesOf, readLine } from './read-rows.js';
import { hintsIn, isSettings } from './read-tables.js';
import { type Sheet, type Table, textOf } from './sheet.js';
import { writeRows } from './write-tables.js';

const ATTRIBUTES = Object.keys(envelopeSchema.shape);
const LEADING = ['id', 'time', 'type'];
const TEXT: Shape = { kind: 'text' };
const EXTENSIONS: Column = {
  name: 'extensions',
  path: ['extensions'],
  shape: { kind: 'map', of: ANYTHING },
  required: false,
};

export const EVENT_SHAPES = new Map(
  eventSchemas().map((schema) => [schema.shape.type.value, shapeOf(z.object(schema.shape))]),
);

/** A field of `data` goes by its own name, unless the envelope has that name too. */
const COLUMNS = [
  ...columnsOf(merged([...EVENT_SHAPES.values()]) as RecordShape)
    .map((column) => {
      const short = column.name.replace(/^data\./, '');
      return {
        ...column,
        name: ATTRIBUTES.includes(short) ? column.name : short,
        required: LEADING.includes(column.name),
      };
    })
    .sort((a, b) => rank(a) - rank(b)),
  EXTENSIONS,
];

function rank({ name, path }: Column): number {
  if (LEADING.includes(name)) return LEADING.indexOf(name);
  return LEADING.length + (path[0] === 'data' ? 0 : 1);
}

/** `from` is a time in one type of event and a node in another. */
function shapeIn(type: string, column: Column): Shape {
  if (column === EXTENSIONS) return column.shape;
  if (column.name === 'type') return TEXT;
  return shapeAt(EVENT_SHAPES.get(type), column.path) ?? (column.path.length > 1 ? TEXT : column.shape);
}

const TYPES = new Map(
  [...EVENT_SHAPES.keys()].flatMap((type) => [type, type.replace('lifeline.', '')].map((name) => [fold(name), type])),
);

const isEvents = ({ name }: Sheet) => fold(name) === 'events';

export function readEventTable(sheets: Sheet[], reading: Reading, subject?: string): Draft {
  const filled = sheets.filter((each) => each.rows.length && !isRemark(each.name) && !isSettings(each));
  const sheet =
    sheets.find(isEvents) ?? (sheets.length === 1 ? sheets[0] : filled.length === 1 ? filled[0] : undefined);
  if (!sheet) throw InputError.at('', 'needs a sheet or CSV file named "events"');
  const notation = new Notation({ ...reading.hints, ...hintsIn(sheets.find(isSettings)) });
  return notation.settled(() => {
    const draft = new Draft();
    draft.value = linesOf(sheet, COLUMNS, '', draft).map((line, index) => {
      const written = textOf(line.entries.find(({ column }) => column.name === 'type')?.cell);
      const type = TYPES.get(fold(written)) ?? written;
      const { extensions, ...event } = readLine(line, [index], { sheet, notation, draft }, (column) =>
        shapeIn(type, column),
      );
      return {
        specversion: '1.0',
        source: 'table',
        subject,
        ...(extensions as object),
        ...event,
        type: type || undefined,
      };
    });
    return draft;
  });
}

export function writeEventTable(events: unknown[]): Table {
  const rows = events.filter(isObject).map((event) => {
    const extensions = Object.entries(event).filter(([name]) => !ATTRIBUTES.includes(name));
    return { ...event, extensions: extensions.length ? Object.fromEntries(extensions) : undefined };
  });
  return writeRows('events', rows, COLUMNS, (column, row) => shapeIn((row as { type: string }).type, column));
}
