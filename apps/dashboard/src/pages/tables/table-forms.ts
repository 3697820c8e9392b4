import type { AnyRow, ROW_KINDS, TableName } from '#domain';
import type { Snapshot } from '../../model/snapshot.js';
import { repeatUntilField } from '../../orders/cargo-orders.js';
import { addFleet, addLink, addPlace } from '../../orders/network-orders.js';
import type { Field, OrderSpec } from '../../orders/order.js';

/** A field of a row. A `list` is typed with semicolons between, and `counts` have one input for each of some ids. */
export type RowField = Omit<Field, 'kind'> & {
  kind: Field['kind'] | 'list' | 'counts' | 'flag';
  of?: (snapshot: Snapshot) => string[];
  /** Whether the table shows it, and whether it is set only when the row is added. */
  shown?: boolean;
  fixed?: boolean;
  appliesTo?: (row: AnyRow) => boolean;
};

export interface TableForm {
  title: string;
  noun: string;
  /** Its name in the types of events. */
  kind: (typeof ROW_KINDS)[TableName] | 'demand';
  fields: RowField[];
  note?: string;
  /** What withdrawing a row does, if it can be withdrawn. */
  withdrawal?: string;
  add?: (snapshot: Snapshot) => OrderSpec;
}

const field =
  (kind: RowField['kind']) =>
  (name: string, label: string, more: Partial<RowField> = {}): RowField => ({
    name,
    label,
    kind,
    optional: true,
    ...more,
  });
export const number = field('number');
const [count, text, spans, list, counts] = (['count', 'text', 'spans', 'list', 'counts'] as const).map(field);
const [shown, needed] = [{ shown: true }, { shown: true, optional: false }];
const noLimit = 'Leave empty for no limit.';
const allDay = 'Such as 08:00-12:00, 14:00-18:00. Leave empty for day and night.';
const isTour = ({ movement }: AnyRow) => movement === 'tour';
const PAST = 'What has left keeps its load and its price.';

export const TABLE_FORMS: Record<TableName | 'demands', TableForm> = {
  items: {
    title: 'Items',
    noun: 'item',
    kind: 'item',
    note: PAST,
    fields: [
      number('weightKg', 'Weight in kg', { ...shown, hint: 'Of one piece.' }),
      number('volumeM3', 'Volume in m³', shown),
      number('priority', 'Priority', { ...shown, hint: 'How much an hour of delay of one piece counts; 1 if empty.' }),
    ],
  },
  loadUnits: {
    title: 'Load units',
    noun: 'load unit',
    kind: 'load-unit',
    note: 'Corrected contents hold for what was delivered too. For a new way of packing, add a load unit.',
    fields: [
      counts('contents', 'Holds', { ...shown, of: ({ scenario }) => scenario.items.map(({ id }) => id) }),
      number('weightKg', 'Weight in kg', needed),
      number('volumeM3', 'Volume in m³', shown),
      number('slots', 'Slots', { hint: 'The room that it takes in a container; 1 if empty.' }),
    ],
  },
  containers: {
    title: 'Containers',
    noun: 'container',
    kind: 'container',
    note: PAST,
    fields: [
      number('slots', 'Slots', needed),
      number('maxKg', 'Payload in kg', { ...shown, hint: noLimit }),
      number('maxM3', 'Room in m³', { ...shown, hint: noLimit }),
      list('accepts', 'Accepts', { ...shown, hint: 'Load units, with ; between. Leave empty for all.' }),
    ],
  },
  vehicleTypes: {
    title: 'Vehicle types',
    noun: 'vehicle type',
    kind: 'vehicle-type',
    note: PAST,
    fields: [
      text('mode', 'Mode', { ...needed, fixed: true, hint: 'It uses only the links of this mode, such as road.' }),
      number('maxKg', 'Payload in kg', { ...shown, hint: noLimit }),
      number('maxM3', 'Room in m³', { ...shown, hint: noLimit }),
      counts('carries', 'Carries', { of: ({ scenario }) => scenario.containers?.map(({ id }) => id) ?? [] }),
      number('grossKg', 'Gross weight in kg'),
      number('costPerKm', 'Cost per km', shown),
      number('costPerHour', 'Cost per hour'),
      number('co2KgPerKm', 'CO₂ in kg per km'),
      number('stopMinutes', 'Minutes to load or unload'),
      spans('operatingHours', 'Moves', { ...shown, hint: allDay }),
    ],
  },
  modes: {
    title: 'Modes',
    noun: 'mode',
    kind: 'mode',
    note: 'The links whose hours are estimated follow.',
    fields: [
      number('speedKmh', 'Speed in km/h', needed),
      number('detour', 'Detour', { ...shown, hint: 'The real distance over the straight line; 1 if empty.' }),
      field('flag')('direct', 'Goes straight between places', { ...needed, fixed: true }),
      list('nodes', 'Serves', { appliesTo: ({ nodes }) => nodes !== undefined, hint: 'Add places, with ; between.' }),
    ],
  },
  nodes: {
    title: 'Places',
    noun: 'place',
    kind: 'node',
    note: 'If it moves, its estimated links follow.',
    withdrawal: 'Nothing more is sent there, its fleets stop, and the needs that are not yet due are dropped.',
    add: addPlace,
    fields: [
      text('name', 'Name'),
      number('lat', 'Latitude', { ...shown, hint: 'In degrees; south is negative.' }),
      number('lon', 'Longitude', { ...shown, hint: 'In degrees; west is negative.' }),
      spans('openHours', 'Open', { ...shown, hint: allDay }),
      count('storage', 'Load units it can store', { ...shown, hint: noLimit }),
      count('containersPerPeriod', 'Containers it can take a period', { hint: noLimit }),
      number('holdingCostPerDay', 'Cost of holding a unit for a day'),
      number('activeCost', 'Cost of each period in use'),
    ],
  },
  links: {
    title: 'Links',
    noun: 'link',
    kind: 'link',
    note: 'What has left keeps its hours and its price. For other ends, add a link and withdraw this one.',
    withdrawal: 'Nothing more leaves on it. Vehicles that are on it go on.',
    add: addLink,
    fields: [
      number('hours', 'Hours', { ...shown, hint: 'Leave empty to estimate them from the speed of its mode.' }),
      number('km', 'Length in km', shown),
      list('via', 'By way of', { ...shown, hint: 'Roads and bridges, with ; between.' }),
      list('departures', 'Leaves at', { hint: 'Such as 08:00; 14:00. Leave empty for any time.' }),
      count('maxVehicles', 'Vehicles that can leave in a period', { hint: noLimit }),
      number('maxGrossKg', 'Weight limit in kg', { hint: noLimit }),
      ...['Dispatch', 'Vehicle', 'Container', 'Unit', 'Kg'].map((per) =>
        number(`costPer${per}`, `Cost per ${per.toLowerCase()}`),
      ),
    ],
  },
  fleets: {
    title: 'Fleets',
    noun: 'fleet',
    kind: 'fleet',
    note: 'For another base, type or way of moving, add a fleet and withdraw this one.',
    withdrawal: 'It starts no more trips. Vehicles under way finish theirs.',
    add: addFleet,
    fields: [
      text('vehicleType', 'Vehicle type', { ...shown, fixed: true }),
      count('count', 'Vehicles', needed),
      list('vehicles', 'Their names', {
        ...shown,
        hint: 'With ; between. A vehicle keeps its name; add further ones at the end.',
      }),
      number('maxHoursPerDay', 'Most hours a day', { ...shown, hint: noLimit }),
      number('maxTripHours', 'Longest trip in hours', { appliesTo: isTour, hint: noLimit }),
      count('maxStops', 'Most stops on a trip', { appliesTo: isTour, hint: noLimit }),
    ],
  },
  demands: {
    title: 'Recurring needs',
    noun: 'recurring need',
    kind: 'demand',
    note: 'What was due before now stays as it was. To end it, give a last due time.',
    fields: [
      number('quantity', 'Quantity', needed),
      number('everyDays', 'Days between', needed),
      field('time')('due', 'Counted from', needed),
      { ...repeatUntilField, shown: true },
    ],
  },
};
