import { byId } from '#collections';
import {
  type AnyRow,
  DemandTable,
  formatTime,
  inTimeOrder,
  type LifelineEvent,
  linkTermsSchema,
  periodsAfter,
  type Scenario,
  type ScenarioFile,
  type Supply,
  TABLE_NAMES,
  type TableName,
  tablesAfter,
  type TablesView,
  withChanges,
  type WrittenLink,
} from '#domain';

/** An operation's tables as a user would write them. Closures, losses and what holds only for a while are not in them. */
export interface StatedTables {
  /** With the rows that are out of use. A supply is what was received, and not what is left of it. */
  file: ScenarioFile;
  isWithdrawn(table: TableName | 'supplies' | 'demands', row: object): boolean;
  /** Whether a link is only what its direct mode makes by itself. */
  isImplied(link: WrittenLink): boolean;
}

const PLACE_FIELDS = ['node', 'base', 'from', 'to'];

export function statedTables(stated: Scenario, news: readonly LifelineEvent[], periods = 0): StatedTables {
  const events = inTimeOrder(news).flatMap(asCorrections);
  const tables = tablesAfter(stated, events);
  const { scenario, withdrawn } = tables;
  const [nodes, fleets, demands] = [byId(scenario.nodes), byId(scenario.fleets), new DemandTable(stated)];
  const restate = <Row extends object>(rows: Map<string, Row>, changes: AnyRow, fields: string[]) => {
    const [row, given] = [rows.get(changes.id), Object.entries(changes).filter(([field]) => fields.includes(field))];
    if (row) rows.set(changes.id, withChanges(row, Object.fromEntries(given)));
  };
  let { fairness } = stated;
  for (const { type, data, time } of events) {
    if (type === 'lifeline.node.corrected') restate(nodes, data, ['storage', 'containersPerPeriod']);
    if (type === 'lifeline.fleet.corrected') restate(fleets, data, ['count']);
    if (type === 'lifeline.demand.updated') demands.update(data, Date.parse(time));
    if (type === 'lifeline.fairness.changed') fairness = data.fairness;
  }
  const direct = new Set(scenario.modes?.flatMap(({ id, direct }) => (direct ? [id] : [])));
  return {
    file: withChanges(scenario as ScenarioFile, {
      fairness,
      time: { ...stated.time, periods: Math.max(periods, periodsAfter(stated, events)) },
      nodes: [...nodes.values()],
      links: tables.writtenLinks(),
      fleets: [...fleets.values()].map((fleet) =>
        withChanges(fleet, { vehicles: fleet.vehicles?.slice(0, fleet.count) }),
      ),
      supplies: receiptsAfter(stated, events),
      demands: demands.rows(),
    }),
    isWithdrawn(table, given) {
      const row = given as Record<string, string>;
      if ((table === 'nodes' || table === 'links' || table === 'fleets') && withdrawn[table].has(row.id)) return true;
      if (table === 'demands' && Date.parse(row.repeatUntil) < Date.parse(row.due)) return true;
      return PLACE_FIELDS.some((field) => withdrawn.nodes.has(row[field]));
    },
    isImplied: ({ id, from, to, mode, ...rest }) =>
      direct.has(mode) && !Object.keys(rest).length && id.startsWith([from, to, mode].join('.')),
  };
}

const TERMS = Object.keys(linkTermsSchema.shape);

/** A change of named rows that has no end is, to a user, a change of the table. */
function asCorrections(event: LifelineEvent): LifelineEvent[] {
  const { type, data } = event;
  if (type === 'lifeline.node.changed' && !data.until) {
    const { node, ...limits } = data;
    return [{ ...event, type: 'lifeline.node.corrected', data: { id: node, ...limits } }];
  }
  if (type === 'lifeline.fleet.changed' && !data.until && data.count !== undefined)
    return [{ ...event, type: 'lifeline.fleet.corrected', data: { id: data.fleet, count: data.count } }];
  if (type !== 'lifeline.route.changed' || data.until || data.mode || !data.links) return [event];
  const terms = Object.fromEntries(Object.entries(data).filter(([field]) => TERMS.includes(field)));
  return data.links.map((id) => ({ ...event, type: 'lifeline.link.corrected', data: { id, ...terms } }));
}

export const receiptKey = ({ node, unit, at }: Supply) => JSON.stringify([node, unit, at && Date.parse(at)]);

/** One row for each place, unit and time. */
function receiptsAfter({ supplies, time }: Scenario, events: readonly LifelineEvent[]): Supply[] {
  const rows = new Map<string, Supply>();
  const enter = ({ node, unit, at, quantity = Infinity }: Supply, was = 0) => {
    const isLater = at !== undefined && Date.parse(at) > Date.parse(time.start);
    const row = { node, unit, ...(isLater && { at: formatTime(Date.parse(at)) }) };
    const { quantity: before = Infinity } = rows.get(receiptKey(row)) ?? { quantity: 0 };
    const total = was === Infinity ? quantity : Math.max(0, before - was + quantity);
    rows.set(receiptKey(row), { ...row, ...(total < Infinity && { quantity: total }) });
  };
  for (const supply of supplies) enter(supply);
  for (const { type, data } of events) {
    if (type === 'lifeline.supply.added') enter(data);
    if (type === 'lifeline.supply.corrected') enter(data, data.was ?? Infinity);
  }
  return [...rows.values()];
}

/** The tables as a scenario to revise. It says how much of the log it allows for, so that later news can be told from edits. */
export function tablesFileOf(stated: Scenario, log: readonly LifelineEvent[], periods?: number): ScenarioFile {
  const tables = statedTables(stated, log, periods);
  const { file } = tables;
  const inUse = <Table extends 'nodes' | 'links' | 'fleets' | 'supplies' | 'demands'>(table: Table) =>
    (file[table] as object[]).filter((row) => !tables.isWithdrawn(table, row)) as ScenarioFile[Table];
  const places = byId(inUse('nodes'));
  return withChanges(file, {
    asOfEvent: log.length,
    threats: null,
    modes: file.modes?.map((mode) => withChanges(mode, { nodes: mode.nodes?.filter((node) => places.has(node)) })),
    nodes: [...places.values()],
    links: inUse('links').filter((link) => !tables.isImplied(link)),
    fleets: inUse('fleets'),
    supplies: inUse('supplies'),
    demands: inUse('demands'),
  });
}

export function tablesViewOf(stated: Scenario, news: readonly LifelineEvent[], periods?: number): TablesView {
  const tables = statedTables(stated, news, periods);
  const { file } = tables;
  const withdrawnIn = (table: TableName) =>
    ((file[table] ?? []) as { id: string }[]).flatMap((row) =>
      tables.isWithdrawn(table, { id: row.id }) ? [row.id] : [],
    );
  return {
    tables: withChanges(file, {
      supplies: null,
      roads: null,
      links: file.links.map((link) => withChanges(link, { path: null })),
      demands: file.demands.filter(({ everyDays }) => everyDays),
    }),
    withdrawn: Object.fromEntries(TABLE_NAMES.map((table) => [table, withdrawnIn(table)])),
  };
}
