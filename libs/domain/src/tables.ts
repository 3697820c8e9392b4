import { byId } from '#collections';
import type { LifelineEvent } from './events.js';
import { type Additions, laterDirectLinks } from './input/direct-links.js';
import { asWritten, estimated, type Geography, type WrittenLink } from './link-estimates.js';
import { type Item, type Link, type Scenario, unitsOf } from './scenario.js';
import { type AnyRow, FIXED_FIELDS, rowIn, type RowOf, type TableName, withChanges } from './table-events.js';

/** An operation's tables but for its stock and needs, with all that events have added and corrected. */
export interface Tables {
  /** A withdrawn row stays, since the past names it. Stated rows keep their positions, and their identity if unchanged. */
  scenario: Scenario;
  /** By id: when each row was withdrawn. */
  withdrawn: Record<'nodes' | 'links' | 'fleets', Map<string, number>>;
  /** The links as a user would write them, without the figures that are estimated. */
  writtenLinks(): WrittenLink[];
}

/** These vary in time, so the conditions hold them, and the row keeps what was first stated. */
const TIMED_FIELDS: Partial<Record<TableName, string[]>> = {
  nodes: ['storage', 'containersPerPeriod'],
  fleets: ['count'],
};

export function additionsIn(events: readonly LifelineEvent[]): Additions {
  const added: Additions = { nodes: [], links: [], fleets: [], vehicleTypes: [], modes: [], moved: [], listed: [] };
  for (const { type, data } of events) {
    if (type === 'lifeline.node.added') added.nodes.push(data);
    if (type === 'lifeline.link.added') added.links.push(data);
    if (type === 'lifeline.fleet.added') added.fleets.push(data);
    if (type === 'lifeline.vehicle-type.added') added.vehicleTypes.push(data);
    if (type === 'lifeline.mode.added') added.modes.push(data);
    if (type === 'lifeline.mode.corrected' && data.nodes) added.listed.push({ id: data.id, nodes: data.nodes });
    if (type === 'lifeline.node.corrected' && typeof data.lat === 'number' && typeof data.lon === 'number')
      added.moved.push({ id: data.id, lat: data.lat, lon: data.lon });
  }
  return added;
}

/** `events` are in order of time. One that names a new row can be older than the event that adds it, and waits for that. */
export function tablesAfter(stated: Scenario, events: readonly LifelineEvent[]): Tables {
  const statements = events.flatMap((event) => {
    const found = rowIn(event);
    return found ? [{ ...found, time: Date.parse(event.time) }] : [];
  });
  const withdrawn: Tables['withdrawn'] = { nodes: new Map(), links: new Map(), fleets: new Map() };
  for (const { table, row, time } of statements) {
    if (table !== 'nodes' && table !== 'links' && table !== 'fleets') continue;
    if (row.withdrawn === false) withdrawn[table].delete(row.id);
    else if (row.withdrawn && !withdrawn[table].has(row.id)) withdrawn[table].set(row.id, time);
  }
  const rowsOf = <Table extends TableName>(
    table: Table,
    isReady: (row: Partial<RowOf<Table>>) => boolean = () => true,
  ) => {
    const own = statements.filter((one) => one.table === table && isReady(one.row));
    const first = (stated[table] ?? []) as RowOf<Table>[];
    if (!own.length) return first;
    const rows = byId([...first, ...own.flatMap(({ isNew, row }) => (isNew ? [row as RowOf<Table>] : []))]);
    for (const { isNew, row: changes } of own) {
      const row = rows.get(changes.id);
      if (row && !isNew) rows.set(row.id, corrected(table, row, changes));
    }
    return [...rows.values()];
  };
  const areIn = (rows: { id: string }[]) => {
    const ids = new Set(rows.map(({ id }) => id));
    return (...names: (string | undefined)[]) => names.every((name) => name === undefined || ids.has(name));
  };

  const [items, containers, modes, nodes] = [rowsOf('items'), rowsOf('containers'), rowsOf('modes'), rowsOf('nodes')];
  const [areItems, areContainers, areNodes] = [items, containers, nodes].map(areIn);
  const loadUnits = rowsOf('loadUnits', ({ contents }) => areItems(...Object.keys(contents ?? {})));
  const vehicleTypes = rowsOf('vehicleTypes', ({ carries }) => areContainers(...Object.keys(carries ?? {})));
  const areTypes = areIn(vehicleTypes);
  const fleets = rowsOf('fleets', ({ base, vehicleType }) => areNodes(base) && areTypes(vehicleType));
  const links = linksAfter(stated, events, { nodes: byId(nodes), modes: byId(modes) });
  const scenario: Scenario = {
    ...events.reduce(
      (own, { type, data }) => (type === 'lifeline.settings.changed' ? withChanges(own, data) : own),
      stated,
    ),
    ...{
      items:
        loadUnits === stated.loadUnits && items === stated.items ? items : asLooseAsBefore(stated, items, loadUnits),
    },
    ...{ vehicleTypes, nodes, fleets, links: links.current },
    ...(loadUnits.length && { loadUnits }),
    ...(containers.length && { containers }),
    ...(modes.length && { modes }),
  };
  return { scenario, withdrawn, writtenLinks: links.written };
}

function corrected<Row extends { id: string }>(table: TableName, row: Row, changes: AnyRow): Row {
  const kept = new Set(['withdrawn', ...FIXED_FIELDS[table], ...(TIMED_FIELDS[table] ?? [])]);
  const given = Object.fromEntries(Object.entries(changes).filter(([field]) => !kept.has(field)));
  // Names and listed nodes are only ever added to, since trips may have used them.
  const list = table === 'fleets' ? 'vehicles' : table === 'modes' ? 'nodes' : undefined;
  if (list && list in given) {
    const [before, after] = [row as AnyRow, given].map((own) => own[list] as string[] | null | undefined);
    given[list] = before || table === 'fleets' ? [...new Set([...(before ?? []), ...(after ?? [])])] : undefined;
  }
  return withChanges(row, given);
}

/** An item that has travelled loose may still do so when a load unit holds it too, and a packed one stays packed. */
function asLooseAsBefore(stated: Scenario, items: Item[], loadUnits: NonNullable<Scenario['loadUnits']>): Item[] {
  const looseIn = (tables: Pick<Scenario, 'items' | 'loadUnits'>) =>
    new Set(unitsOf(tables).flatMap(({ id }, turn) => (turn < (tables.loadUnits?.length ?? 0) ? [] : [id])));
  const [before, after] = [looseIn(stated), looseIn({ items, loadUnits })];
  return items.map((item, row) => {
    const loose = row < stated.items.length ? before.has(item.id) : (item.loose ?? true);
    return loose === after.has(item.id) ? item : { ...item, loose };
  });
}

function linksAfter(stated: Scenario, events: readonly LifelineEvent[], now: Geography) {
  const added = additionsIn(events);
  const first: Geography = {
    nodes: byId([...stated.nodes, ...added.nodes]),
    modes: byId([...(stated.modes ?? []), ...added.modes]),
  };
  // An added link was estimated from the places as they had been corrected by then.
  const geographies = new Map<Link, Geography>();
  const corrections = new Map<string, object>();
  let then = first;
  for (const { type, data } of events) {
    if (type === 'lifeline.link.added') geographies.set(data, then);
    if (type === 'lifeline.link.corrected')
      corrections.set(data.id, { ...corrections.get(data.id), ...linkChangesIn(data) });
    if (type !== 'lifeline.node.corrected' && type !== 'lifeline.mode.corrected') continue;
    if (!added.links.length) continue;
    const table = type === 'lifeline.node.corrected' ? 'nodes' : 'modes';
    const row = then[table].get(data.id);
    if (row) then = { ...then, [table]: new Map<string, object>(then[table]).set(row.id, withChanges(row, data)) };
  }
  const direct = new Set(laterDirectLinks(stated, added));
  const links = [
    ...stated.links,
    ...[...added.links, ...direct].filter(({ from, to }) => now.nodes.has(from) && now.nodes.has(to)),
  ];
  const written = (link: Link): WrittenLink => {
    const { id, from, to, mode } = link;
    const own = direct.has(link) ? { id, from, to, mode } : asWritten(link, geographies.get(link) ?? first);
    return withChanges(own, corrections.get(id) ?? {});
  };
  const hasMoved = (node: string) => {
    const [before, after] = [first.nodes.get(node), now.nodes.get(node)];
    return before?.lat !== after?.lat || before?.lon !== after?.lon;
  };
  const moved = new Set(added.moved.map(({ id }) => id));
  const isTouched = (link: Link) =>
    corrections.has(link.id) ||
    first.modes.get(link.mode) !== now.modes.get(link.mode) ||
    [link.from, link.to].some((end) => moved.has(end) && (direct.has(link) || geographies.has(link) || hasMoved(end)));
  const renewed = (link: Link) => {
    // Hours that a user has corrected are no longer those of the first position.
    const isOwn = 'hours' in (corrections.get(link.id) ?? {});
    return estimated(written(link), link, isOwn ? now : (geographies.get(link) ?? first), now);
  };
  return { current: links.map((link) => (isTouched(link) ? renewed(link) : link)), written: () => links.map(written) };
}

function linkChangesIn(changes: AnyRow): object {
  const given = Object.entries(changes).filter(
    ([field]) => field !== 'withdrawn' && !FIXED_FIELDS.links.includes(field),
  );
  return { ...('hours' in changes && { hoursEstimated: null }), ...Object.fromEntries(given) };
}
