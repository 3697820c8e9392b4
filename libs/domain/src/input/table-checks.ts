import type { LifelineEvent } from '../events.js';
import { rosterOf } from '../roster.js';
import { type Fleet, type Link, unitsOf } from '../scenario.js';
import { type AnyRow, FIXED_FIELDS, ROW_KINDS, type RowOf, type TableName, withChanges } from '../table-events.js';
import { directModesOf, MOST_ADDED_PLACES } from './direct-links.js';
import type { KnownRows } from './known-rows.js';
import { unknownName } from './nearest-name.js';
import type { References } from './references.js';
import { inFigures, MOST_ROWS } from './size-limits.js';
import { checkTimetables } from './timetables.js';
import { spanFindings, tourLimitFindings } from './unworkable/index.js';

interface Check {
  known: KnownRows;
  references: References;
  /** What the event itself states. A correction is not refused for the fields that it leaves alone. */
  given: AnyRow;
  isNew: boolean;
}

const nounOf = (table: TableName) => ROW_KINDS[table].replace('-', ' ');

/** Refuses a row that cannot be added, or a correction that cannot be made. */
export function checkRow(
  event: LifelineEvent,
  { table, isNew, row: given }: { table: TableName; isNew: boolean; row: AnyRow },
  known: KnownRows,
  references: References,
): void {
  const [rows, noun] = [known.rows[table] as Map<string, AnyRow>, nounOf(table)];
  const first = rows.get(given.id);
  if (isNew && !known.isFirst(table, given.id, event))
    references.refuse(
      'data.id',
      `there is already ${noun === 'item' ? 'an' : 'a'} ${noun} ${JSON.stringify(given.id)}`,
    );
  else if (isNew && rows.size + Number(!first) > MOST_ROWS)
    references.refuse('data', `an operation has room for no ${noun} beyond ${inFigures(MOST_ROWS)}`);
  if (!isNew && !first) return references.refuse('data.id', unknownName(noun, given.id, new Set(rows.keys())));
  if (!isNew && Object.keys(given).length < 2) references.refuse('data', 'needs a field to correct');
  const row = isNew || !first ? given : withChanges(first, given);
  for (const field of isNew ? [] : FIXED_FIELDS[table]) {
    const usual =
      field === 'loose'
        ? isLoose(known, given.id)
        : field === 'movement'
          ? 'shuttle'
          : field === 'direct'
            ? false
            : undefined;
    if (field in given && (given[field] ?? usual) !== (first?.[field] ?? usual))
      references.refuse(`data.${field}`, fixedFieldAdvice(table));
  }
  (ROW_CHECKS[table] as (row: object, check: Check) => void)(row, { known, references, given, isNew });
}

export function fixedFieldAdvice(table: TableName): string {
  const old = table === 'links' || table === 'fleets' ? ', and withdraw this one' : '';
  return `cannot be changed in a running operation, as past trips depend on it; add the ${nounOf(table)} under a new id${old}`;
}

const isLoose = ({ ids, rows }: KnownRows, item: string) => ids.unit.has(item) && !rows.loadUnits.has(item);

const ROW_CHECKS: { [Table in TableName]: (row: RowOf<Table>, check: Check) => void } = {
  items({ id, loose = true }, { known, references, isNew }) {
    if (isNew && loose && known.rows.loadUnits.has(id))
      references.refuse('data.id', 'is also the id of a load unit; choose another, or set loose to false');
  },
  loadUnits({ id, contents }, { known, references, isNew }) {
    for (const item of Object.keys(contents)) references.expect('data.contents', 'item', item);
    if (!isNew || !known.rows.items.has(id)) return;
    const { items, loadUnits = [] } = known.scenario;
    const isStated = items.some((item) => item.id === id);
    const loose = isStated
      ? unitsOf({ items, loadUnits })
          .slice(loadUnits.length)
          .some((unit) => unit.id === id)
      : known.rows.items.get(id)?.loose !== false;
    if (loose) references.refuse('data.id', 'is also the id of an item that travels loose');
  },
  containers({ accepts = [] }, { references }) {
    for (const unit of accepts) references.expect('data.accepts', 'unit', unit);
  },
  vehicleTypes({ carries = {}, operatingHours }, { known, references }) {
    for (const container of Object.keys(carries)) references.expect('data.carries', 'container', container);
    references.refuseFatal(spanFindings(known.scenario, operatingHours, 'data.operatingHours'));
  },
  modes({ id, nodes, direct }, { known, references, given, isNew }) {
    nodes?.forEach((node, index) => references.expect(`data.nodes[${index}]`, 'node', node));
    if (nodes && !direct) references.refuse('data.nodes', 'has a meaning only where direct is true');
    else if (!isNew && 'nodes' in given && !nodes !== !known.rows.modes.get(id)?.nodes)
      references.refuse('data.nodes', 'can only add to a list of nodes that the mode has');
  },
  nodes({ id, openHours }, { known, references, given, isNew }) {
    if ((given.lat === undefined) !== (given.lon === undefined))
      references.refuse('data', 'needs both lat and lon, or neither');
    else if (given.lat === null || given.lon === null)
      references.refuse('data', 'lat and lon can be corrected, but not emptied');
    references.refuseFatal(spanFindings(known.scenario, openHours, 'data.openHours'));
    if (isNew) checkRoomToJoin(id, known, references);
  },
  links(link, { known, references, given }) {
    checkLink(link, references);
    checkTimetables(known.scenario, 'departures' in given ? [link] : [], () => 'data', references);
    if (given.hours === null && !known.rows.modes.has(link.mode))
      references.refuse(
        'data.hours',
        `cannot be estimated, as the mode ${JSON.stringify(link.mode)} has no speedKmh in modes`,
      );
  },
  fleets(fleet, { known, references, given, isNew }) {
    const { base, vehicleType, count, vehicles = [] } = fleet;
    references.expect('data.base', 'node', base);
    references.expect('data.vehicleType', 'vehicle type', vehicleType);
    references.expectDistinct(vehicles, (index) => `data.vehicles[${index}]`);
    references.refuseFatal(tourLimitFindings(fleet, 'data'));
    if ('count' in given && 'vehicles' in given && vehicles.length > count)
      references.refuse('data.vehicles', `has ${vehicles.length} names, but count is ${count}`);
    if (!isNew) checkNamesKept(fleet, known, references);
  },
};

function checkLink({ from, to, closed = [] }: Link, references: References): void {
  references.expect('data.from', 'node', from);
  references.expect('data.to', 'node', to);
  if (from === to) references.refuse('data.to', 'is the node that the link starts from');
  closed.forEach((span, index) => references.expectOrder(`data.closed[${index}].until`, span.from, span.until));
}

/** A vehicle is known by its name to its trips, so under another name it would be in two places. */
function checkNamesKept({ id, vehicles = [] }: Fleet, known: KnownRows, references: References): void {
  const first = known.rows.fleets.get(id);
  const rosters = first ? [rosterOf(first, Math.min(first.count, vehicles.length)), ...known.namesGiven(id)] : [];
  for (const names of rosters) {
    const turn = vehicles.findIndex((name, index) => name !== (names[index] ?? name));
    if (turn < 0) continue;
    const advice =
      'a vehicle keeps its name; list further ones after it, or add the fleet under a new id and withdraw this one';
    return references.refuse(`data.vehicles[${turn}]`, `must stay ${JSON.stringify(names[turn])}: ${advice}`);
  }
}

function checkRoomToJoin(node: string, known: KnownRows, references: References): void {
  const mode = directModesOf({ modes: [...known.rows.modes.values()] }).find(({ nodes }) => !nodes);
  if (!mode) return;
  const added = [...known.rows.nodes.keys()].slice(known.scenario.nodes.length);
  if ((added.includes(node) ? added.indexOf(node) : added.length) >= MOST_ADDED_PLACES)
    references.refuse(
      'data',
      `the direct mode ${JSON.stringify(mode.id)} has room for ${MOST_ADDED_PLACES} added nodes`,
    );
}
