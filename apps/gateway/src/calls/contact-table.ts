import { groupBy } from '#collections';
import {
  type Contact,
  contactSchema,
  type DirectoryEntry,
  InputError,
  LANGUAGES,
  languageName,
  parse,
  partyKey,
  readAll,
  someOf,
  unknownName,
} from '#domain';
import { type Cell, fold, plainTables, quoted, type Reading, type Row, type Sheet, type SourceFile } from '#formats';

const HEADINGS = {
  place: ['place', 'node', 'placename', 'location', 'village', 'town', 'site'],
  fleet: ['fleet'],
  vehicle: ['vehicle', 'vehiclename', 'truck', 'plate'],
  name: ['name', 'contact', 'contactname', 'contactperson', 'driver', 'drivername', 'focalpoint'],
  phone: ['phone', 'phonenumber', 'phoneno', 'telephone', 'telephonenumber', 'tel', 'mobile', 'mobilenumber', 'number'],
  language: ['language', 'lang'],
};
type Column = keyof typeof HEADINGS;
const COLUMNS = Object.keys(HEADINGS) as Column[];
const columnOf = (heading: string) => COLUMNS.find((column) => HEADINGS[column].includes(fold(heading)));

const LANGUAGE_NAMES = new Map(
  LANGUAGES.flatMap((language) =>
    [language, ...LANGUAGES.map((within) => languageName(language, within))].map((name) => [fold(name), language]),
  ),
);

/** A row for every fleet, vehicle and place, to be filled in and uploaded again. */
export function contactTable(directory: DirectoryEntry[], contacts: Contact[]) {
  const stored = new Map(contacts.map((contact) => [partyKey(contact), contact]));
  const find = entryFinder(directory);
  const rows = directory.map((entry) => {
    const { name, phone, language } = stored.get(partyKey(entry)) ?? {};
    const isClear = entry.node && find('place', entry.label).every((found) => found === entry);
    return [isClear ? entry.label : entry.node, entry.fleet, entry.vehicle, name, phone, language];
  });
  return {
    name: 'contacts',
    header: COLUMNS,
    rows,
    textColumns: ['phone'],
    dropDowns: { language: { choices: [...LANGUAGES] } },
  };
}

/**
 * The contacts in a workbook or in CSV files. A row with nothing but its place or vehicle is passed over, and a
 * column that the table lacks keeps what is stored, so that a part of the list can be uploaded.
 */
export async function readContacts(
  files: SourceFile[],
  reading: Reading,
  directory: DirectoryEntry[],
  stored: Contact[],
): Promise<Contact[]> {
  const { readSheets, splitAtHeader, textOf, placeOf } = await plainTables();
  const [find, earlier] = [entryFinder(directory), new Map(stored.map((contact) => [partyKey(contact), contact]))];
  const rowsByParty = new Map<string, { contact: Contact; place: string }>();
  const numeric: string[] = [];

  function readSheet(sheet: Sheet): boolean {
    const { header, body = [] } = splitAtHeader(sheet, (heading) => Boolean(columnOf(heading))) ?? {};
    const headings = header?.cells.map(textOf) ?? [];
    const columns = headings.map(columnOf);
    const has = (...wanted: Column[]) => wanted.some((column) => columns.includes(column));
    if (!header || !has('place', 'fleet', 'vehicle') || !has('name', 'phone', 'language')) return false;
    const twice = columns.findIndex((column, index) => column && columns.indexOf(column) < index);
    if (twice >= 0)
      throw InputError.at(
        placeOf(sheet, header.number, twice),
        `is a second column for the ${columns[twice]}; keep one`,
      );
    const unread = headings.filter((heading, index) => heading && !columns[index]);
    if (unread.length) reading.note(`These columns were not read: ${someOf(unread.map(quoted))}.`);

    const readRow = ({ number, cells }: Row) => {
      const stray = cells.findIndex((cell, index) => index >= headings.length && textOf(cell));
      if (stray >= 0)
        throw InputError.at('', 'has more cells than the header; put quotes around a cell that holds the delimiter');
      const text = (column: Column) => cellText(cells[columns.indexOf(column)], column, textOf);
      const details = { name: text('name'), phone: text('phone'), language: languageOf(text('language')) };
      if (!Object.values(details).some(Boolean)) return;
      const { node, fleet, vehicle } = entryOf(find, text('place'), text('fleet'), text('vehicle'));
      const key = partyKey({ node, fleet, vehicle });
      const stated = Object.entries(details).filter(([column]) => has(column as Column));
      const contact = parse(contactSchema, {
        ...earlier.get(key),
        node,
        fleet,
        vehicle,
        ...Object.fromEntries(stated),
      });
      const other = rowsByParty.get(key);
      if (other && JSON.stringify(other.contact) !== JSON.stringify(contact))
        throw InputError.at('', `gives another contact than ${other.place}; two numbers can share one cell`);
      rowsByParty.set(key, { contact, place: placeOf(sheet, number) });
      if (typeof cells[columns.indexOf('phone')] === 'number') numeric.push(placeOf(sheet, number));
    };
    readAll(body, readRow, (error, { number }) => {
      const located = error.issues.map(({ field, message }) => {
        const index = columns.indexOf(field as Column);
        return { field: index < 0 ? placeOf(sheet, number) : placeOf(sheet, number, index, headings[index]), message };
      });
      return new InputError(located);
    });
    return true;
  }

  const sheets = await readSheets(files, reading);
  const skipped = sheets.filter((sheet) => !readSheet(sheet));
  if (skipped.length === sheets.length)
    throw InputError.at(
      '',
      'has no table of contacts: it needs a column named place, fleet or vehicle, and one named name, phone or language',
    );
  for (const { label, rows } of skipped) if (rows.length) reading.note(`There is no table of contacts in ${label}.`);
  if (numeric.length)
    reading.note(
      `These phones were saved as numbers, which drops a leading 0 or +. Check them: ${someOf(numeric.map((place) => `(${place})`))}.`,
    );
  return [...rowsByParty.values()].map(({ contact }) => contact);
}

function cellText(cell: Cell | undefined, column: Column, textOf: (cell?: Cell) => string): string | undefined {
  if (typeof cell === 'object')
    throw InputError.at(column, 'fault' in cell ? cell.fault : 'was turned into a date; type it again as text');
  const text = textOf(cell);
  if (column !== 'name' && column !== 'phone') return text || undefined;
  // A line break in a cell parts two names or numbers. `="…"` and an apostrophe are how people keep a leading zero.
  const oneLine = text.replace(/\s*[\r\n]\s*/g, ' / ').replace(/\s/g, ' ');
  return (column === 'phone' ? oneLine.replace(/^="(.*)"$|^'/, '$1') : oneLine) || undefined;
}

function languageOf(text?: string): string | undefined {
  const language =
    text && (LANGUAGE_NAMES.get(fold(text)) ?? LANGUAGE_NAMES.get(fold(text.replace(/^(..)[-_]..$/, '$1'))));
  if (text && !language)
    throw InputError.at('language', `must be one of ${LANGUAGES.join(', ')}, or its name, not ${quoted(text)}`);
  return language;
}

type Kind = 'place' | 'fleet' | 'vehicle';
type Finder = ReturnType<typeof entryFinder>;

/** Finds by id, else by name, else by either in any case, accents and spacing. */
function entryFinder(directory: DirectoryEntry[]) {
  const kindOf = ({ node, vehicle }: DirectoryEntry): Kind => (node ? 'place' : vehicle ? 'vehicle' : 'fleet');
  const idOf = ({ node, label }: DirectoryEntry) => node ?? label;
  const exact = (text: string) => text.normalize('NFC');
  const indexes = (
    [
      [idOf, exact],
      [({ label }) => label, exact],
      [({ label }) => label, fold],
      [idOf, fold],
    ] satisfies [typeof idOf, typeof fold][]
  ).map(([nameOf, form]) => ({
    form,
    entries: groupBy(directory, (entry) => `${kindOf(entry)} ${form(nameOf(entry))}`),
  }));
  const find = (kind: Kind, name: string) =>
    indexes.map(({ form, entries }) => entries.get(`${kind} ${form(name)}`)).find(Boolean) ?? [];
  return Object.assign(find, {
    names: (kind: Kind) => directory.flatMap((entry) => (kindOf(entry) === kind ? entry.label : [])),
  });
}

function entryOf(find: Finder, place?: string, fleet?: string, vehicle?: string): DirectoryEntry {
  const only = (kind: Kind, name: string, within?: string) => {
    const all = find(kind, name);
    const found = all.filter((entry) => within === undefined || entry.fleet === within);
    if (found.length === 1) return found[0];
    if (!all.length) throw InputError.at(kind, unknownName(kind, name, find.names(kind)));
    if (!found.length) throw InputError.at(kind, `${quoted(name)} belongs to the fleet ${quoted(all[0].fleet ?? '')}`);
    const choices = someOf(found.map((entry) => entry.node ?? entry.fleet ?? ''));
    throw InputError.at(
      kind,
      `${quoted(name)} could be several; give its ${kind === 'vehicle' ? 'fleet' : 'id'}: ${choices}`,
    );
  };
  if (place && (fleet ?? vehicle))
    throw InputError.at('', 'names both a place and a vehicle or fleet; give each its own row');
  if (place) return only('place', place);
  if (vehicle) return only('vehicle', vehicle, fleet && only('fleet', fleet).fleet);
  if (fleet) return only('fleet', fleet);
  throw InputError.at('', 'names no place, fleet or vehicle');
}
