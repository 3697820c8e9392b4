import { byId } from '#collections';
import type { AnyRow, ScenarioFile, TableName } from '#domain';

const NOUNS: Record<TableName | 'demands', string> = {
  items: 'item',
  loadUnits: 'load unit',
  containers: 'container',
  vehicleTypes: 'vehicle type',
  modes: 'mode',
  nodes: 'place',
  links: 'link',
  fleets: 'fleet',
  demands: 'need',
};

const FIELDS: Partial<Record<string, string>> = {
  lat: 'latitude',
  lon: 'longitude',
  node: 'place',
  weightKg: 'weight in kg',
  volumeM3: 'volume in m³',
  maxKg: 'payload in kg',
  maxM3: 'room in m³',
  grossKg: 'gross weight in kg',
  maxGrossKg: 'weight limit in kg',
  co2KgPerKm: 'CO₂ in kg per km',
  speedKmh: 'speed in km/h',
  count: 'number of vehicles',
  vehicles: 'vehicle names',
  due: 'due time',
  earliest: 'earliest time',
  everyDays: 'days between needs',
  repeatUntil: 'last due time',
  marginHours: 'safety margin in hours',
  noticeHours: 'least notice in hours',
  planAheadHours: 'hours to plan ahead',
};

const TIME_FIELDS = new Set(['due', 'earliest', 'repeatUntil', 'at', 'from', 'until', 'start']);
const figures = new Intl.NumberFormat('en-GB', { maximumFractionDigits: 6 });

export type Wording = ReturnType<typeof wordingFor>;

/** Words for a preview, with the names of places and the operation's own time zone. */
export function wordingFor(now: ScenarioFile, revised: ScenarioFile) {
  const places = byId([...revised.nodes, ...now.nodes]);
  const times = new Intl.DateTimeFormat('en-GB', {
    timeZone: now.timeZone ?? 'UTC',
    dateStyle: 'medium',
    timeStyle: 'short',
  });
  const place = (id: unknown) => places.get(id as string)?.name || (id as string);
  const time = (moment: string | number) => times.format(new Date(moment));
  const field = (name: string) => FIELDS[name] ?? name.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);

  function value(name: string, given: unknown): string {
    if (given === undefined) return name === 'hours' ? 'an estimate' : 'none';
    if (typeof given === 'number') return figures.format(given);
    if (typeof given === 'boolean') return given ? 'yes' : 'no';
    if (typeof given === 'string') {
      if (name === 'node' || name === 'base' || name === 'nodes') return place(given);
      return TIME_FIELDS.has(name) && /^\d{4}-\d\d-\d\dT/.test(given) ? time(given) : given;
    }
    if (name === 'path') return `a line of ${(given as unknown[]).length} points`;
    if (Array.isArray(given)) return given.map((part) => value(name, part)).join(', ') || 'none';
    return Object.entries(given as object)
      .map(([part, own]) => `${part} ${value(part, own)}`)
      .join(', ');
  }

  /** Such as "place Hill camp". */
  function row(table: keyof typeof NOUNS, own: AnyRow): string {
    if (table === 'nodes') return `place ${place(own.id)}`;
    if (table === 'links') return `link ${place(own.from)} → ${place(own.to)} (${String(own.mode)})`;
    if (table === 'demands')
      return `${own.everyDays ? 'recurring need' : 'need'} for ${String(own.item)} at ${place(own.node)} (${own.id})`;
    return `${NOUNS[table]} ${own.id}`;
  }

  /** The fields of a new row, but for those in its name. */
  function details(table: keyof typeof NOUNS, own: AnyRow): string {
    const named = ['id', 'name', 'from', 'to', 'node', 'item', 'loose', 'hoursEstimated', table === 'links' && 'mode'];
    const rest = Object.entries(own).filter(([name]) => !named.includes(name));
    return rest
      .map(([name, given]) => `; ${field(name)} ${value(name, given)}`)
      .join('')
      .replace(';', ':');
  }

  return { place, time, field, value, row, details };
}
