import { InputError, type InputIssue } from '#domain';
import { Draft } from './draft.js';
import { type DocumentKind, fileSchemaOf, type Kind } from './kinds.js';
import { PLAN_EXTRAS } from './plan-views.js';
import { fold, isObject, type Reading, type SourceFile } from './reading.js';
import { fieldOf, mapParts, type Path, type RecordShape, type Shape, shapeOf } from './shape.js';
import { EVENT_SHAPES, readEventTable } from './tables/event-table.js';
import { readSheets } from './tables/read-sheets.js';
import { isSettings, readTables, settingIn } from './tables/read-tables.js';
import { isIsoTime, withOffset } from './times.js';

const shapes = new Map<DocumentKind, RecordShape>();

export function documentShape(kind: DocumentKind): RecordShape {
  const shape = shapes.get(kind) ?? (shapeOf(fileSchemaOf(kind)) as RecordShape);
  shapes.set(kind, shape);
  return shape;
}

export async function draftTables(kind: DocumentKind, files: SourceFile[], reading: Reading): Promise<Draft> {
  const sheets = await readSheets(files, reading);
  if (sheets.length === 1 && !sheets[0].label)
    throw InputError.at('', `is not JSON or a workbook. In CSV, a ${kind} is a folder with a file for each table`);
  const draft = readTables(sheets, documentShape(kind), reading, kind === 'plan' ? PLAN_EXTRAS : {});
  for (const note of draft.notes) reading.note(note);
  return draft;
}

export async function draftEventTable(files: SourceFile[], reading: Reading, subject?: string): Promise<Draft> {
  return readEventTable(await readSheets(files, reading), reading, subject);
}

export async function kindOfTables(files: SourceFile[], reading: Reading): Promise<Kind> {
  const sheets = await readSheets(files, reading);
  const has = (table: string) => sheets.some(({ name }) => fold(name) === table);
  if (has('dispatches')) return 'plan';
  if (!has('nodes') && !has('links') && (has('events') || sheets.length === 1)) return 'events';
  return settingIn(sheets.find(isSettings), 'kind') === undefined ? 'scenario' : 'study';
}

export function draftJson(kind: DocumentKind, value: unknown, { hints }: Reading): Draft {
  const draft = new Draft();
  const zone = isObject(value) && typeof value.timeZone === 'string' ? value.timeZone : hints.timeZone;
  draft.value = withOffsets(value, documentShape(kind), zone, draft, []);
  return draft;
}

export function withEventOffsets(draft: Draft, { hints }: Reading): Draft {
  draft.value = (draft.value as unknown[]).map((event, index) => {
    const shape = isObject(event) ? EVENT_SHAPES.get(String(event.type)) : undefined;
    return withOffsets(event, shape, hints.timeZone, draft, [index]);
  });
  return draft;
}

export function withOffsets(
  value: unknown,
  shape: Shape | undefined,
  zone: string | undefined,
  draft: Draft,
  at: Path,
): unknown {
  const complete = (part: unknown, inner: Shape | undefined, path: Path) =>
    inner?.kind === 'time' && typeof part === 'string' && isIsoTime(part)
      ? (draft.attempt(fieldOf(path), () => withOffset(part, zone)) ?? part)
      : part;
  return mapParts(value, shape, complete, at);
}

/** Reads a draft, or throws all of its mistakes at once. */
export function checkDocument<Read>(kind: DocumentKind, draft: Draft, read: (value: unknown) => Read): Read {
  const issues: InputIssue[] = [];
  const attempt = (value: unknown) => {
    try {
      return { content: read(value), issues: [] };
    } catch (error) {
      if (error instanceof InputError) return { issues: error.issues };
      throw error;
    }
  };
  const first = attempt(draft.value);
  issues.push(...first.issues);
  // Names are only looked up in a document whose form is sound, so a mended copy is read for the unknown ones.
  const faulty = new Set(first.issues.map(({ field }) => field));
  if (faulty.size) {
    const isAboutNames = ({ field, message }: InputIssue) =>
      !faulty.has(field) && /^unknown (?!field)|is used twice$/.test(message) && !message.includes(STAND_IN);
    const lacksNames = [...draft.excused].some((field) => !field.includes('[') || field.endsWith('.id'));
    if (!lacksNames)
      issues.push(...attempt(mended(draft.value, documentShape(kind), faulty)).issues.filter(isAboutNames));
  }
  draft.settle(issues);
  return first.content as Read;
}

const STAND_IN = '(none)';
const STAND_INS: Record<string, unknown> = {
  number: 1,
  text: STAND_IN,
  time: '2000-01-01T00:00:00Z',
  list: [],
  map: { [STAND_IN]: 1 },
};

/** A copy without its faulty and unknown fields, and with stand-ins for those that are required. */
function mended(value: unknown, shape: Shape, faulty: Set<string>): unknown {
  const filled = (part: Record<string, unknown>, { fields, required }: RecordShape): object => {
    const standIn = (field?: Shape) =>
      field?.kind === 'record'
        ? filled({}, field)
        : (field?.kind === 'text' && field.choices?.[0]) || STAND_INS[field?.kind ?? ''];
    return { ...Object.fromEntries(required.map((name) => [name, standIn(fields.get(name))])), ...part };
  };
  return mapParts(value, shape, (part, inner, path) => {
    if (!inner || (faulty.has(fieldOf(path)) && typeof path.at(-1) !== 'number')) return undefined;
    return inner.kind === 'record' && isObject(part) ? filled(part, inner) : part;
  });
}
