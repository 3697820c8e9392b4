import { byId } from '#collections';
import { Calendar } from '../calendar.js';
import { eventKey, type LifelineEvent } from '../events.js';
import { isStatedInFull } from '../recurring.js';
import { type Demand, MOST_PERIODS, type Scenario } from '../scenario.js';
import { type AnyRow, type FieldChanges, rowIn, type RowOf, TABLE_NAMES, type TableName } from '../table-events.js';
import { additionsIn } from '../tables.js';
import { laterDirectLinks } from './direct-links.js';
import { type KnownIds, knownIds } from './references.js';

const ID_KINDS = {
  items: 'item',
  loadUnits: 'unit',
  containers: 'container',
  vehicleTypes: 'vehicle type',
  modes: 'mode',
  nodes: 'node',
  links: 'link',
  fleets: 'fleet',
} as const;

/** What the events of an operation may name. It only ever grows, so the order of the events does not matter. */
export class KnownRows {
  readonly ids: { [Kind in keyof KnownIds | 'demand' | 'dispatch']: Set<string> };
  /** Each row as it was first stated, but for a fleet's further names. */
  readonly rows: { [Table in TableName]: Map<string, RowOf<Table>> };
  readonly recurring: Map<string, FieldChanges<Demand>>;
  /** The events that added or corrected a row. */
  readonly statements: LifelineEvent[] = [];
  /** The periods that have been stated, and whether the end can move beyond them. */
  periods: number;
  hasMovingEnd: boolean;
  /** The key of the event that added each row. */
  private readonly origins = new Map<string, string>();
  private areLinksJoined = true;

  constructor(readonly scenario: Scenario) {
    const stated = Object.entries(knownIds(scenario)).map(([kind, ids]) => [kind, new Set(ids)] as const);
    this.ids = {
      ...(Object.fromEntries(stated) as Record<keyof KnownIds, Set<string>>),
      demand: new Set(scenario.demands.map(({ id }) => id)),
      dispatch: new Set(),
    };
    const tables = TABLE_NAMES.map((table) => [table, byId<{ id: string }>(scenario[table])]);
    this.rows = Object.fromEntries(tables) as typeof this.rows;
    this.recurring = byId(scenario.demands.filter(({ everyDays }) => everyDays));
    this.periods = scenario.time.periods;
    this.hasMovingEnd = scenario.planAheadHours !== undefined;
  }

  admit(event: LifelineEvent): void {
    const { type, data } = event;
    const found = rowIn(event);
    if (found?.isNew && !this.add(found.table, found.row, eventKey(event))) return;
    if (found) this.statements.push(event);
    if (found && found.table !== 'links') this.areLinksJoined = false;
    if (type === 'lifeline.dispatch.added') this.ids.dispatch.add(data.dispatch);
    if (type === 'lifeline.demand.updated' && isStatedInFull(data)) this.ids.demand.add(data.id);
    if (type === 'lifeline.demand.updated' && data.everyDays)
      this.recurring.set(data.id, { ...this.recurring.get(data.id), ...data });
    if (type === 'lifeline.settings.changed' && data.planAheadHours) this.hasMovingEnd = true;
    if (type === 'lifeline.horizon.extended') {
      const periods = new Calendar(this.scenario.time).roundUp(data.until);
      if (periods <= MOST_PERIODS) this.periods = Math.max(this.periods, periods);
    }
  }

  /** Whether no other statement has the id of the row that an event adds. */
  isFirst(table: TableName, id: string, event: LifelineEvent): boolean {
    return !this.rows[table].has(id) || this.origins.get(`${table} ${id}`) === eventKey(event);
  }

  /** The lists of names that corrections have given a fleet. */
  namesGiven(fleet: string): string[][] {
    return this.statements.flatMap(({ type, data }) =>
      type === 'lifeline.fleet.corrected' && data.id === fleet && data.vehicles ? [data.vehicles] : [],
    );
  }

  /** Makes the links known that direct modes have to added or moved places. It is slow, so it is done when needed. */
  joinDirectLinks(): void {
    if (this.areLinksJoined) return;
    this.areLinksJoined = true;
    for (const link of laterDirectLinks(this.scenario, additionsIn(this.statements))) this.add('links', link);
  }

  private add(table: TableName, row: AnyRow, origin = ''): boolean {
    const rows = this.rows[table] as Map<string, object>;
    if (rows.has(row.id)) return false;
    rows.set(row.id, row);
    this.origins.set(`${table} ${row.id}`, origin);
    this.ids[ID_KINDS[table]].add(row.id);
    if (table === 'items' && row.loose !== false) this.ids.unit.add(row.id);
    return true;
  }
}
