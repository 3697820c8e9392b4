import type { StockChange } from '../conditions.js';
import type { Node, Supply } from '../scenario.js';
import type { StockBalance } from '../settled.js';
import { type Audit, type Cargo, grouped, total } from './audit.js';
import type { Unit } from './rulebook.js';
import { Shelf } from './shelf.js';
import { countTransfers } from './transfers.js';
import type { Trip } from './trips.js';

export interface Opening {
  node: string;
  period: number;
  cargo: Cargo;
}

/** All that happens at one node. */
export interface Traffic {
  node: Node;
  arrivals: Trip[];
  departures: Trip[];
  openings: Opening[];
  supplies: (Supply & { row: number })[];
  changes: StockChange[];
  carried: StockBalance[];
}

/** So many units are held into the next period, from one period up to another. */
export interface Holding {
  from: number;
  until: number;
  units: number;
}

export interface StockRecord {
  /** By period: the change in the units that are held. */
  heldChanges: Map<number, number>;
  /** In order of time, and only where there are any. */
  held: Holding[];
  /** Units that came by one trip and left by another, and those of them that changed mode. */
  transfers: number;
  modeChanges: number;
  /** By how many units each loss exceeded the unopened stock. */
  excessLosses: [loss: StockChange, units: number][];
  /** Only where they were asked for. Undefined for a unit whose books cannot be closed at that time. */
  balances: (StockBalance | undefined)[];
}

/** Something that happens to the units of one kind, at a time in epoch milliseconds. */
interface Step {
  kind: 'supplied' | 'lost' | 'counted' | 'arrives' | 'reported' | 'leaves';
  unit: Unit;
  count: number;
  time: number;
  /** The order of the steps of one moment. */
  turn: number;
  trip?: Trip;
  /** When cargo that arrives is on the ground, where counts and losses meet it. */
  reached?: number;
  change?: StockChange;
  /** For cargo of the opening balance. */
  lot?: StockBalance['lots'][number];
}

/** Rule 5: nothing leaves or is opened before it is there. Supply is drawn only when arrived stock has run out. */
export function checkStock(audit: Audit, traffic: Traffic, balanceAt?: number): StockRecord {
  const record: StockRecord = {
    heldChanges: new Map(),
    held: [],
    transfers: 0,
    modeChanges: 0,
    excessLosses: [],
    balances: [],
  };
  for (const [unit, own] of grouped(stepsOf(audit, traffic), (step) => step.unit))
    followUnit(audit, traffic, unit, own, record, balanceAt);
  const changes = [...record.heldChanges].filter(([, change]) => change).sort(([a], [b]) => a - b);
  let units = 0;
  changes.forEach(([from, change], turn) => {
    if ((units += change)) record.held.push({ from, until: changes.at(turn + 1)?.[0] ?? audit.rules.periods, units });
  });
  return record;
}

function stepsOf(audit: Audit, { arrivals, departures, openings, supplies, changes, carried }: Traffic): Step[] {
  const { rules, history } = audit;
  const [start, afterNews] = [rules.ms(0), rules.scenario.supplies.length];
  const steps: Step[] = [];
  const add = (
    cargo: Cargo,
    kind: Step['kind'],
    time: number,
    turn: number,
    { trip, reached, change, lot }: Partial<Step> = {},
  ) => {
    if (kind !== 'supplied' && !lot && audit.isSettled(time)) return;
    for (const [unit, count] of cargo) steps.push({ kind, unit, count, time, turn, trip, reached, change, lot });
  };
  const stated = (id: string, count: number): Cargo => {
    const unit = rules.units.get(id);
    return unit ? [[unit, count]] : [];
  };
  for (const { unit, quantity = Infinity, at, row } of supplies)
    add(stated(unit, quantity), 'supplied', Math.max(start, at ? Date.parse(at) : start), row);
  for (const { unit, lots } of carried)
    for (const lot of lots) add(stated(unit, lot.count), 'arrives', audit.opening?.until ?? start, afterNews, { lot });
  for (const change of changes) {
    const time = Math.max(start, Math.min(change.time, rules.ms(history.nextPeriod)));
    add(stated(change.unit, change.quantity), change.kind, time, change.suppliesKnown - 0.5, { change });
  }
  for (const trip of arrivals) {
    const reached = aheadOfLaterNews(changes, trip, trip.exact.reaches);
    add(trip.unloaded, 'arrives', rules.ms(trip.arrive), afterNews, { trip, reached });
    for (const { period, cargo } of trip.unloadedLater)
      add(cargo, 'arrives', rules.ms(period), afterNews + 2, { trip });
  }
  for (const trip of departures) {
    if (!trip.reported) add(trip.loaded, 'leaves', rules.ms(trip.depart), afterNews + 3, { trip });
    else
      add(
        trip.loaded,
        'reported',
        inThePast(audit, aheadOfLaterNews(changes, trip, trip.exact.leaves)),
        afterNews + 1,
        { trip },
      );
  }
  for (const { cargo, period } of openings) add(cargo, 'leaves', rules.ms(period), afterNews + 3);
  return steps.sort((a, b) => a.time - b.time || a.turn - b.turn);
}

/** A count or a loss comes first in its moment, except after a report that was made before it. */
function aheadOfLaterNews(changes: StockChange[], { dispatch }: Trip, time: number): number {
  const isFirst = changes.some((change) => change.time === time && change.reportedBefore?.includes(dispatch.id));
  return isFirst ? time - 0.5 : time;
}

function inThePast({ rules, history }: Audit, time: number): number {
  return Math.max(rules.ms(0), Math.min(time, rules.ms(Math.min(history.nextPeriod, rules.periods - 1))));
}

function followUnit(
  audit: Audit,
  traffic: Traffic,
  unit: Unit,
  steps: Step[],
  record: StockRecord,
  balanceAt?: number,
): void {
  const { rules } = audit;
  const node = traffic.node.id;
  const shelf = new Shelf(
    steps
      .filter(({ kind }) => kind === 'arrives')
      .map(({ count, time, reached = time, trip, lot }) => ({
        count,
        period: rules.inPeriods(time),
        reached,
        mode: trip?.link.mode,
        ...lot,
      })),
  );
  const movements: Parameters<typeof countTransfers>[0] = [];
  const atHand = new Map<number, number>();
  const missing = new Map<number, number>();
  // A reported departure may have waited for its cargo, so what comes before it must have left makes up for a lack.
  const lacks: { count: number; period: number; until: number }[] = [];
  let unsettled: typeof lacks = [];
  let overdrawn = traffic.carried.some((own) => own.unit === unit.id && own.overdrawn);
  let [isSource, closes] = [false, balanceAt];
  const closeBooks = (time: number) => {
    const isInDoubt = shelf.awaitsUse(time) || unsettled.some(({ count, until }) => count && until > time);
    const supply = isSource && { supply: shelf.supply < Infinity ? shelf.supply : null };
    const balance = { node, unit: unit.id, ...supply, lots: shelf.lots, ...(overdrawn && { overdrawn }) };
    if (isInDoubt || isSource || overdrawn || balance.lots.length)
      record.balances.push(isInDoubt ? undefined : balance);
    closes = undefined;
  };
  for (const { kind, count, time, trip, change, reached, lot } of steps) {
    if (closes !== undefined && time > closes) closeBooks(closes);
    isSource ||= kind === 'supplied' || !!change;
    if (change) overdrawn = false;
    const [period, before] = [Math.ceil(rules.inPeriods(time)), shelf.shelved];
    if (period >= rules.periods) break;
    if (kind === 'arrives' || kind === 'leaves' || kind === 'reported') {
      if (!atHand.has(period)) atHand.set(period, shelf.supply + shelf.shelved);
      movements.push({ count, period, inbound: kind === 'arrives', mode: (lot ?? trip?.link)?.mode });
    }
    if (kind === 'leaves') missing.set(period, (missing.get(period) ?? 0) + shelf.take(count));
    else if (kind === 'reported' && trip) {
      const until = inThePast(audit, rules.ms(Math.ceil(rules.inPeriods(trip.exact.leftBy))));
      const lack = { count: shelf.take(count, time), period, until };
      overdrawn ||= lack.count > 0;
      lacks.push(lack);
      unsettled.push(lack);
    } else {
      if (kind === 'supplied') shelf.supply += count;
      if (kind === 'arrives') shelf.admit();
      // Nothing can have waited for what a re-plan had unloaded from a standing vehicle.
      const isReplanned = kind === 'arrives' && reached === undefined;
      unsettled = unsettled.filter((lack) => lack.count && time <= lack.until && !isReplanned);
      for (const lack of unsettled) lack.count = shelf.take(lack.count, time);
      if (kind === 'lost' && change) record.excessLosses.push([change, shelf.take(count, time)]);
      if (kind === 'counted') {
        shelf.recount(count, time);
        unsettled = [];
      }
    }
    record.heldChanges.set(period, (record.heldChanges.get(period) ?? 0) + shelf.shelved - before);
  }
  if (closes !== undefined) closeBooks(closes);

  for (const [period, count] of missing)
    if (count) audit.fault(`node ${node}`, `${count} of ${unit.id} are missing at ${rules.timeOf(period)}`);
  for (const [period, own] of grouped(lacks, (lack) => lack.period)) {
    const [at, count] = [rules.timeOf(period), total(own, (lack) => lack.count)];
    const message = `${count} more of ${unit.id} left ${rules.names.place(node)} on ${rules.names.time(at)} than it was known to have`;
    if (count) audit.flags.push({ kind: 'stock-mismatch', node, at, message });
  }
  const { transfers, modeChanges } = countTransfers(movements, atHand);
  record.transfers += transfers;
  record.modeChanges += modeChanges;
  if (shelf.oldest) {
    const message = `${shelf.shelved} of ${unit.id} stay at ${rules.names.place(node)}: this plan has no use for them`;
    audit.flags.push({ kind: 'no-need', node, at: rules.timeOf(shelf.oldest.period), message });
  }
}
