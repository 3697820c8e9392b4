import { z } from 'zod';
import { count, id, instant, record } from './input/fields.js';
import { type Scenario, scenarioSchema, supplySchema } from './scenario.js';

/** The tables whose rows have ids and can be added and corrected, each with its name in the types of events. */
export const ROW_KINDS = {
  items: 'item',
  loadUnits: 'load-unit',
  containers: 'container',
  vehicleTypes: 'vehicle-type',
  modes: 'mode',
  nodes: 'node',
  links: 'link',
  fleets: 'fleet',
} as const;
export type TableName = keyof typeof ROW_KINDS;
export type RowOf<Table extends TableName> = NonNullable<Scenario[Table]>[number];
export const TABLE_NAMES = Object.keys(ROW_KINDS) as TableName[];

/** What makes a row the thing that it is. Past dispatches and counts would mean something else if it changed. */
export const FIXED_FIELDS: Record<TableName, readonly string[]> = {
  items: ['loose'],
  loadUnits: [],
  containers: [],
  vehicleTypes: ['mode'],
  modes: ['direct'],
  nodes: [],
  links: ['from', 'to', 'mode', 'routedForKg'],
  fleets: ['base', 'vehicleType', 'movement'],
};

export const SETTINGS = ['marginHours', 'noticeHours', 'budget', 'planAheadHours', 'stability', 'crossDock'] as const;

/** New values for some fields. `null` empties an optional one. */
export type FieldChanges<Row> = {
  [Field in keyof Row]?: undefined extends Row[Field] ? Row[Field] | null : Row[Field];
};

function changesTo<Shape extends Record<string, z.ZodType>>(shape: Shape) {
  const fields = Object.entries(shape).map(([name, field]) => [
    name,
    field instanceof z.ZodOptional ? field.nullable().optional() : field.optional(),
  ]);
  return Object.fromEntries(fields) as {
    [Field in keyof Shape]: z.ZodOptional<
      Shape[Field] extends z.ZodOptional ? z.ZodNullable<Shape[Field]> : Shape[Field]
    >;
  };
}

const { shape } = scenarioSchema;
const [item, vehicleType, node] = [shape.items.element, shape.vehicleTypes.element, shape.nodes.element];
const [loadUnit, container] = [shape.loadUnits.unwrap().element, shape.containers.unwrap().element];
const [mode, link, fleet] = [shape.modes.unwrap().element, shape.links.element, shape.fleets.element];
const withdrawn = z.boolean().optional().describe('Takes the row out of use, or with false puts it back');
const settings = Object.fromEntries(SETTINGS.map((name) => [name, shape[name]])) as Pick<
  typeof shape,
  (typeof SETTINGS)[number]
>;

/** The `data` of the events that add to the tables or correct them. */
export const TABLE_EVENT_DATA = {
  'lifeline.item.added': item,
  'lifeline.load-unit.added': loadUnit,
  'lifeline.container.added': container,
  'lifeline.vehicle-type.added': vehicleType,
  'lifeline.mode.added': mode,
  'lifeline.node.added': node,
  'lifeline.link.added': link,
  'lifeline.fleet.added': fleet,
  'lifeline.item.corrected': record({ ...changesTo(item.shape), id }),
  'lifeline.load-unit.corrected': record({ ...changesTo(loadUnit.shape), id }),
  'lifeline.container.corrected': record({ ...changesTo(container.shape), id }),
  'lifeline.vehicle-type.corrected': record({ ...changesTo(vehicleType.shape), id }),
  'lifeline.mode.corrected': record({ ...changesTo(mode.shape), id }),
  'lifeline.node.corrected': record({ ...changesTo(node.shape), id, withdrawn }),
  'lifeline.link.corrected': record({
    ...changesTo(link.shape),
    id,
    hours: link.shape.hours.nullish().describe('With null, they are estimated from the speed of its mode'),
    withdrawn,
  }),
  'lifeline.fleet.corrected': record({ ...changesTo(fleet.shape), id, withdrawn }),
  'lifeline.supply.corrected': record({
    ...supplySchema.shape,
    was: count.optional().describe('The quantity that was stated; left out if it had no limit'),
  }),
  'lifeline.settings.changed': record(changesTo(settings)),
  'lifeline.horizon.extended': record({ until: instant }),
};

const ROW_EVENTS = new Map<string, { table: TableName; isNew: boolean }>(
  TABLE_NAMES.flatMap((table) => [
    [`lifeline.${ROW_KINDS[table]}.added`, { table, isNew: true }],
    [`lifeline.${ROW_KINDS[table]}.corrected`, { table, isNew: false }],
  ]),
);

export type AnyRow = { id: string } & Record<string, unknown>;

/** The row that an event adds or corrects, if it does. */
export function rowIn(event: {
  type: string;
  data: unknown;
}): { table: TableName; isNew: boolean; row: AnyRow } | undefined {
  const kind = ROW_EVENTS.get(event.type);
  return kind && { ...kind, row: event.data as AnyRow };
}

export function withChanges<Row extends object>(row: Row, changes: object): Row {
  return Object.fromEntries(
    Object.entries({ ...row, ...changes }).filter(([, value]) => value !== null && value !== undefined),
  ) as Row;
}
