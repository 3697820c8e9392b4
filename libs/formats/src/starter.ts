import type { ScenarioFile } from '#domain';
import { writeWorkbook } from './tables/workbook.js';
import { sheetsOf } from './writing.js';

const ROAD = { mode: 'road', bothWays: true };

/** Invented figures on real places. */
const SCENARIO: ScenarioFile = {
  format: 1,
  id: 'my-operation',
  currency: 'EUR',
  time: { start: '2026-03-01 06:00', periodMinutes: 15, periods: 192 },
  timeZone: 'Europe/Istanbul',
  items: [
    { id: 'water', priority: 3 },
    { id: 'tent', priority: 1, weightKg: 55 },
  ],
  loadUnits: [{ id: 'water-pallet', contents: { water: 72 }, weightKg: 900 }],
  vehicleTypes: [
    { id: 'truck', mode: 'road', maxKg: 10_000, costPerKm: 1.2, stopMinutes: 30, operatingHours: ['06:00-20:00'] },
    {
      ...{ id: 'helicopter', mode: 'air', maxKg: 3000, costPerHour: 2500 },
      ...{ stopMinutes: 15, operatingHours: ['07:30-18:00'], halts: false },
    },
  ],
  modes: [
    { id: 'road', speedKmh: 45, detour: 1.3 },
    { id: 'air', speedKmh: 200, direct: true },
  ],
  nodes: [
    { id: 'adana', name: 'Adana warehouse', lat: 37, lon: 35.32, openHours: ['06:00-20:00'] },
    { id: 'kirikhan', name: 'Kırıkhan', lat: 36.5, lon: 36.36, storage: 0 },
    { id: 'antakya', name: 'Antakya', lat: 36.2, lon: 36.16, storage: 0 },
    { id: 'samandag', name: 'Samandağ', lat: 36.08, lon: 35.98, storage: 0 },
    { id: 'yayladagi', name: 'Yayladağı (no road)', lat: 35.9, lon: 36.06, storage: 0 },
  ],
  links: [
    { id: 'north-road', from: 'adana', to: 'kirikhan', ...ROAD, hours: 3, km: 175, via: ['O-52'] },
    { id: 'valley-road', from: 'kirikhan', to: 'antakya', ...ROAD },
    { id: 'coast-road', from: 'antakya', to: 'samandag', ...ROAD },
    {
      ...{ id: 'pass-road', from: 'adana', to: 'antakya', ...ROAD, hours: 3.25, km: 190, via: ['O-53', 'Belen Pass'] },
      closed: [{ from: '2026-03-01 06:00', until: '2026-03-01 12:00' }],
    },
  ],
  fleets: [
    { id: 'trucks', base: 'adana', vehicleType: 'truck', count: 2, movement: 'tour', maxTripHours: 14 },
    { id: 'helicopters', base: 'adana', vehicleType: 'helicopter', count: 1, movement: 'tour' },
  ],
  supplies: [
    { node: 'adana', unit: 'water-pallet', quantity: 30 },
    { node: 'adana', unit: 'tent' },
  ],
  demands: [
    { id: 'kirikhan-water', node: 'kirikhan', item: 'water', quantity: 216, due: '2026-03-01 14:00' },
    { id: 'antakya-water', node: 'antakya', item: 'water', quantity: 360, due: '2026-03-01 14:00' },
    { id: 'samandag-water', node: 'samandag', item: 'water', quantity: 144, due: '2026-03-01 14:00' },
    { id: 'yayladagi-water', node: 'yayladagi', item: 'water', quantity: 144, due: '2026-03-01 10:00' },
    { id: 'antakya-tents', node: 'antakya', item: 'tent', quantity: 150, due: '2026-03-02 16:00' },
  ],
};

/** What each sheet is for, and each of its columns. */
const GUIDE: Record<string, [string, Record<string, string>]> = {
  settings: [
    'When the plan starts and how long it runs.',
    {
      setting: 'time.periods steps of time.periodMinutes each; timeZone is the clock for all times',
      value: 'The value of the setting',
    },
  ],
  items: [
    'What people need.',
    {
      id: 'A name of your choice, which other sheets use',
      priority: 'How much an hour of delay counts; 1 if empty',
      weightKg: 'The weight of one piece, if it travels loose',
    },
  ],
  loadUnits: [
    'Pallets that stay closed on the way. An item that is on none travels loose.',
    {
      contents: 'Items and counts, as in "water: 72; soap: 10"',
      weightKg: 'The weight of the whole pallet',
    },
  ],
  vehicleTypes: [
    'The kinds of vehicle.',
    {
      mode: 'It uses only the links of this mode',
      maxKg: 'The most that one vehicle carries',
      costPerKm: 'The price of each km, loaded or empty',
      costPerHour: 'The price of each hour on the move',
      stopMinutes: 'How long it stands to load or unload',
      operatingHours: 'When it may move each day, like 06:00-20:00; always if empty',
      halts: 'Whether it can stop for the night in the middle of a link; yes if empty',
    },
  ],
  modes: [
    'Speeds, for direct travel and for links whose hours are left empty.',
    {
      speedKmh: 'The mean speed, stops included',
      detour: 'The real distance over the straight line; 1 if empty',
      direct: 'With yes, it goes straight from any place to any other, and needs no links',
    },
  ],
  nodes: [
    'Warehouses, hubs and towns.',
    {
      lat: 'Degrees north; with lon, for maps, feeds and estimates',
      storage: 'How many units can wait here; no limit if empty',
      openHours: 'When vehicles can load and unload, like 08:00-12:00; 13:00-17:00; always if empty',
    },
  ],
  links: [
    'Roads and other routes between two places.',
    {
      hours: 'The travel time; leave it empty to have it estimated',
      km: 'The distance; estimated with the hours if both are empty',
      bothWays: 'With yes, it can be driven back too. A tour needs a way home',
      closed: '"from TIME until TIME"; several with ; between',
      via: 'The roads and bridges that it uses, with ; between. Closures are matched to these',
    },
  ],
  fleets: [
    'The vehicles at hand.',
    {
      base: 'The node that they leave from and return to',
      count: 'How many there are',
      movement:
        'tour: several stops, then home. shuttle (if empty): one link and back. free: need not return. hired: one way',
      maxTripHours: 'The longest that a tour may be away from its base',
    },
  ],
  supplies: [
    'What is in stock.',
    { unit: 'A load unit, or an item that travels loose', quantity: 'How many; no limit if empty' },
  ],
  demands: [
    'Who needs what, by when.',
    {
      quantity: 'How many items, not pallets',
      due: 'A date and time, like 2026-03-01 14:00',
      everyDays: 'Makes the need recur: 7 for a weekly ration; once if empty',
    },
  ],
};

/** A small workbook that plans as it stands, explained on its first sheet and in comments on its headers. */
export function starterWorkbook(): Uint8Array {
  const guide = Object.entries(GUIDE);
  const rows = [
    [
      undefined,
      undefined,
      'Replace the example rows with your own, then run: lifeline plan FILE. The figures here are invented.',
    ],
    [
      undefined,
      undefined,
      'Columns can be in any order. A column named notes is yours. docs/scenarios.md lists the other fields.',
    ],
    ...guide.flatMap(([sheet, [purpose, columns]]) => [
      [],
      [sheet, undefined, purpose],
      ...Object.entries(columns).map(([column, meaning]) => [undefined, column, meaning]),
    ]),
  ];
  const comments = guide.flatMap(([sheet, [, columns]]) =>
    Object.entries(columns).map(([column, meaning]) => [`${sheet}.${column}`, meaning] as const),
  );
  const tables = sheetsOf({ kind: 'scenario', value: SCENARIO });
  return writeWorkbook(
    [{ name: 'README', header: ['sheet', 'column', 'meaning'], rows }, ...tables],
    Object.fromEntries(comments),
  );
}
