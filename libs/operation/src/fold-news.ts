import { append } from '#collections';
import {
  Calendar,
  type Conditions,
  DemandTable,
  type EventOf,
  foldEnd,
  initialConditions,
  inTimeOrder,
  type LifelineEvent,
  linkTermsSchema,
  periodsAfter,
  type Scenario,
  tablesAfter,
  unitsOf,
} from '#domain';
import { linkClosures, type RouteChange, spanOf, traceClosures } from './closures.js';
import { altersPastFigures, applyWithdrawals, correctFleet, correctLink, correctSupply } from './corrections.js';
import { roadNewsOf, withDetours } from './detours.js';
import { foldOrders, foldReports, type Meanings, reportedDispatches } from './fold-dispatches.js';
import { linkSelector, type Selection } from './selected-links.js';
import { foldThreats } from './threats/fold-threats.js';

/**
 * The conditions that the news adds up to. Statements count in order of their `time`, not of their arrival.
 * The horizon has at least `periods`.
 */
export function foldNews(
  stated: Scenario,
  news: readonly LifelineEvent[],
  meanings: Meanings = {},
  periods = 0,
  settled?: ConstructorParameters<typeof DemandTable>[1],
): Conditions {
  const all = inTimeOrder(news);
  const tables = tablesAfter(stated, all);
  const time = lasting(stated.time, Math.max(periods, periodsAfter(stated, all)));
  const conditions = initialConditions({ ...tables.scenario, time, supplies: [...stated.supplies], demands: [] });
  const { scenario } = conditions;
  const select = linkSelector(stated, scenario);
  const isReady = readinessIn(scenario);
  const events = all.filter(({ type, data }) => !/^lifeline\.(supply|stock|dispatch)\./.test(type) || isReady(data));
  const demands = new DemandTable(stated, settled);
  const reported = new Map<number, string[]>();
  const dispatchesIn = reportedDispatches(events, meanings);
  for (const event of events) {
    const { type, data } = event;
    if (type === 'lifeline.demand.updated') demands.update(data, Date.parse(event.time));
    if (type === 'lifeline.supply.added') addSupply(event, conditions);
    if (type === 'lifeline.supply.corrected') correctSupply(event, conditions);
    if (type === 'lifeline.stock.lost' || type === 'lifeline.stock.counted')
      changeStock(event, conditions, reported.get(Date.parse(event.time)));
    if (type === 'lifeline.dispatch.departed' || type === 'lifeline.dispatch.arrived')
      for (const id of dispatchesIn(event)) append(reported, Date.parse(event.time), id);
    if (type === 'lifeline.route.changed') changeRoutes(select, event, conditions.linkChanges);
    if (type === 'lifeline.fleet.changed') changeFleet(event, conditions.fleetChanges);
    if (type === 'lifeline.node.changed') changeNode(event, conditions.nodeChanges);
    if (type === 'lifeline.link.corrected') correctLink(event, conditions.linkChanges);
    if (type === 'lifeline.fleet.corrected') correctFleet(event, conditions);
    if (type === 'lifeline.node.corrected') correctLimits(event, conditions.nodeChanges);
    if (altersPastFigures(event)) conditions.corrected = true;
    if (type === 'lifeline.approval.changed') conditions.approval = data.required;
    if (type === 'lifeline.fairness.changed') scenario.fairness = data.fairness;
  }
  scenario.demands = demands.dueBefore(new Calendar(time).startOf(time.periods)).filter(isReady);
  const trace = traceClosures(conditions.closures, select, events);
  const folded = {
    ...conditions,
    closures: linkClosures(trace),
    ...foldEnd(events),
    ...foldThreats(stated, events, trace, select),
    orders: foldOrders(events, meanings),
    reports: foldReports(events, meanings),
  };
  const detoured = withDetours(folded, roadNewsOf(stated, events, trace));
  applyWithdrawals(detoured, tables.withdrawn);
  return detoured;
}

/** The scenario as last stated, with the end that it has moved to by a time. */
export function scenarioAt(stated: Scenario, news: readonly LifelineEvent[], time: string): Scenario {
  return foldNews(stated, news, {}, periodsBy(stated, news, time)).scenario;
}

export function periodsBy(stated: Scenario, news: readonly LifelineEvent[], time: string): number {
  const tick = { id: '', source: '', subject: stated.id, type: 'lifeline.clock.advanced', time, data: {} } as const;
  return periodsAfter(stated, inTimeOrder([...news, tick]));
}

// Working hours and timetables are laid out once for each such object.
const extended = new WeakMap<Scenario['time'], Scenario['time']>();

function lasting(time: Scenario['time'], periods: number): Scenario['time'] {
  if (periods <= time.periods) return time;
  const known = extended.get(time);
  const longer = known?.periods === periods ? known : { ...time, periods };
  extended.set(time, longer);
  return longer;
}

/** What names a new place or unit can be older than the event that adds it, and then waits for that. */
function readinessIn(scenario: Scenario): (data: unknown) => boolean {
  const idsOf = (rows: { id: string }[] = []) => new Set(rows.map(({ id }) => id));
  const [nodes, items, containers] = [scenario.nodes, scenario.items, scenario.containers].map(idsOf);
  const units = idsOf(unitsOf(scenario));
  return (data) => {
    const { node, item, unit, container, load } = (data ?? {}) as Partial<Record<string, string>>;
    return (
      (node === undefined || nodes.has(node)) &&
      (item === undefined || items.has(item)) &&
      (unit === undefined || units.has(unit) || items.has(unit)) &&
      (container === undefined || containers.has(container)) &&
      Object.keys(load ?? {}).every((id) => units.has(id))
    );
  };
}

/** Supply that is stated after a loss or a count comes on top of it. */
function addSupply({ data }: EventOf<'lifeline.supply.added'>, { scenario, stockChanges }: Conditions): void {
  const last = stockChanges.findLast(({ node, unit }) => node === data.node && unit === data.unit);
  const isEarlier = last && (!data.at || Date.parse(data.at) < last.time);
  scenario.supplies.push(isEarlier ? { ...data, at: new Date(last.time).toISOString() } : data);
}

function changeStock(
  { type, time, data }: EventOf<'lifeline.stock.lost' | 'lifeline.stock.counted'>,
  { scenario, stockChanges }: Conditions,
  reportedBefore: string[] | undefined,
): void {
  const { node, unit, quantity = Infinity } = data;
  stockChanges.push({
    kind: type === 'lifeline.stock.lost' ? 'lost' : 'counted',
    time: Date.parse(time),
    node,
    unit,
    quantity,
    suppliesKnown: scenario.supplies.length,
    ...(reportedBefore && { reportedBefore: [...reportedBefore] }),
  });
}

const TERMS = new Set(Object.keys(linkTermsSchema.shape));

function changeRoutes(select: Selection, event: RouteChange, changes: Conditions['linkChanges']): void {
  const changeOf = (terms: [string, unknown][]) => ({ ...spanOf(event), terms: Object.fromEntries(terms) });
  const terms = Object.entries(event.data).filter(([field]) => TERMS.has(field));
  // A weight limit on a road diverts the links that follow the roads, and does not bar them.
  const besideWeight = terms.filter(([field]) => field !== 'maxGrossKg');
  const [all, some] = [changeOf(terms), changeOf(besideWeight)];
  if (terms.length) for (const link of select.whole(event.data)) append(changes, link, all);
  if (besideWeight.length) for (const link of select.routed(event.data)) append(changes, link, some);
}

function changeFleet(event: EventOf<'lifeline.fleet.changed'>, changes: Conditions['fleetChanges']): void {
  const { fleet, count = 0, vehicle, available = true } = event.data;
  const change = vehicle === undefined ? { count } : { vehicle, available };
  append(changes, fleet, { ...spanOf(event), ...change });
}

function changeNode(event: EventOf<'lifeline.node.changed'>, changes: Conditions['nodeChanges']): void {
  const { node, storage, containersPerPeriod } = event.data;
  const limits = {
    ...(storage !== undefined && { storage: storage ?? Infinity }),
    ...(containersPerPeriod !== undefined && { containersPerPeriod: containersPerPeriod ?? Infinity }),
  };
  append(changes, node, { ...spanOf(event), limits });
}

/** A corrected limit holds from the time of the correction. */
function correctLimits(event: EventOf<'lifeline.node.corrected'>, changes: Conditions['nodeChanges']): void {
  const { id, storage, containersPerPeriod } = event.data;
  if (storage === undefined && containersPerPeriod === undefined) return;
  changeNode({ ...event, type: 'lifeline.node.changed', data: { node: id, storage, containersPerPeriod } }, changes);
}
