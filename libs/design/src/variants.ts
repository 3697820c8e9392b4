import { ownEntry } from '#collections';
import { InputError, readStudy, type Study, type StudyLink, unknownName } from '#domain';
import { quoted } from './requirements.js';

type Row = Record<string, unknown>;

/** A figure of a study, in the rows of a table if there is one: `links`, where `mode` is `rail`, `costPerVehicle`. */
export interface Figure {
  table?: string;
  where?: { field: string; value: string };
  path: string[];
}

export type Change =
  { figure: Figure; to: number } | { figure: Figure; times: number } | { onlyModes: string[] | 'all' };

const TABLES = ['items', 'modes', 'nodes', 'links', 'supplies', 'demands', 'limits', 'goals'];

export const isTable = (name: string) => TABLES.includes(name);

/** A copy of the study with the changes made, which has been read again like any other. */
export function changed(study: Study, changes: Change[]): Study {
  let copy = structuredClone(study);
  for (const change of changes) if ('figure' in change) changeFigure(copy, change);
  for (const change of changes) if ('onlyModes' in change) copy = withOnlyModes(copy, change.onlyModes);
  return readStudy(copy);
}

function withOnlyModes(study: Study, modes: string[] | 'all'): Study {
  if (modes === 'all') return study;
  const known = new Set(study.links.map((link) => link.mode));
  for (const mode of modes) if (!known.has(mode)) throw InputError.at('', unknownName('mode', mode, known));
  return withLinksClosed(study, (link) => !modes.includes(link.mode));
}

/** The links stay, so that detours are measured as before, but carry nothing and are free of their contracts. */
export function withLinksClosed(study: Study, isClosed: (link: StudyLink) => boolean): Study {
  const closed = new Set<string | undefined>(study.links.filter(isClosed).map((link) => link.id));
  const links = study.links.map((given) => {
    const link = { ...given };
    if (closed.has(link.id) || closed.has(link.balancedWith)) delete link.balancedWith;
    if (!closed.has(link.id)) return link;
    delete link.minFlow;
    delete link.minVehicles;
    return { ...link, maxFlow: 0 };
  });
  return { ...study, links };
}

/** Changes the chosen rows that have the figure. Where none has it, all of them get it. */
function changeFigure(study: Study, change: Extract<Change, { figure: Figure }>): void {
  const { path } = change.figure;
  if (path.includes('__proto__')) throw InputError.at('', '"__proto__" is a reserved word');
  const valueIn = (row: unknown) =>
    path.reduce((part, field) => (typeof part === 'object' ? ownEntry(part as Row, field) : undefined), row);
  const rows = chosenRows(study, change.figure);
  const having = rows.filter((row) => valueIn(row) !== undefined);
  if ('times' in change && !having.length) throw InputError.at('', `there is no ${path.join('.')} to multiply`);
  for (const row of having.length ? having : rows) {
    const value = 'to' in change ? change.to : multiplied(valueIn(row), change.times);
    const holder = path.slice(0, -1).reduce((part, field) => {
      if (typeof ownEntry(part, field) !== 'object') part[field] = {};
      return part[field] as Row;
    }, row);
    holder[path[path.length - 1]] = value;
  }
}

function multiplied(value: unknown, times: number): unknown {
  if (typeof value === 'number') return Number((value * times).toPrecision(15));
  if (typeof value !== 'object' || !value || Array.isArray(value))
    throw InputError.at('', 'only figures can be multiplied');
  return Object.fromEntries(Object.entries(value).map(([key, part]) => [key, multiplied(part, times)]));
}

function chosenRows(study: Study, { table, where }: Figure): Row[] {
  if (table === undefined) return [study];
  if (!isTable(table)) throw InputError.at('', unknownName('table', table, TABLES));
  const all = (ownEntry((table === 'goals' ? study.objective : study) as Row | undefined, table) ?? []) as Row[];
  const rows = all.filter((row) => !where || ownEntry(row, where.field) === where.value);
  if (rows.length) return rows;
  throw InputError.at('', `the study has no ${table}${where ? ` whose ${where.field} is ${quoted(where.value)}` : ''}`);
}
