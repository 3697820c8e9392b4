import type { Node, Supply } from '../scenario.js';
import { type Audit, type Cargo, grouped, total } from './audit.js';
import type { Unit } from './rulebook.js';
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
}

export interface StockRecord {
  /** Units held from each period into the next. */
  held: number[];
  /** Units that came by one trip and left by another, and those of them that changed mode. */
  transfers: number;
  modeChanges: number;
}

/** Rule 5: nothing leaves or is opened before it is there. Supply is drawn only when arrived stock has run out. */
export function checkStock(audit: Audit, traffic: Traffic): StockRecord {
  const record = { held: new Array<number>(audit.rules.periods).fill(0), transfers: 0, modeChanges: 0 };
  const lines = (cargo: Cargo, movement: Omit<Movement, 'unit' | 'count'>) =>
    cargo.map(([unit, count]): Movement => ({ unit, count, ...movement }));
  const movements = [
    ...traffic.arrivals.flatMap(({ unloaded, arrive, link }) =>
      lines(unloaded, { period: arrive, inbound: true, mode: link.mode }),
    ),
    ...traffic.departures.flatMap(({ cargo, depart, link, reported }) =>
      lines(cargo, { period: depart, inbound: false, mode: link.mode, reported }),
    ),
    ...traffic.openings.flatMap(({ cargo, period }) => lines(cargo, { period, inbound: false })),
  ];
  for (const [unit, own] of grouped(movements, (movement) => movement.unit))
    followUnit(audit, traffic, unit, own, record);
  return record;
}

interface Movement {
  unit: Unit;
  count: number;
  period: number;
  inbound: boolean;
  mode?: string;
  reported?: boolean;
}

/** The supplies, losses and counts of a unit in order, by the period that they first bear on. */
function statementsOf({ rules, history }: Audit, { node, supplies }: Traffic, unit: Unit) {
  const supplied = supplies
    .filter((supply) => supply.unit === unit.id)
    .map(({ at, quantity = Infinity, row }) => ({
      kind: 'supplied',
      quantity,
      time: Math.max(0, at ? rules.at(at) : 0),
      turn: row,
    }));
  const changed = rules
    .stockChanges(node)
    .filter((change) => change.unit === unit.id)
    .map(({ kind, quantity, time, suppliesKnown }) => ({
      kind,
      quantity,
      time: Math.max(0, Math.min(time, history.nextPeriod)),
      turn: suppliesKnown - 0.5,
    }));
  const inOrder = [...supplied, ...changed].sort((a, b) => a.time - b.time || a.turn - b.turn);
  return grouped(inOrder, ({ time }) => Math.ceil(time));
}

function followUnit(audit: Audit, traffic: Traffic, unit: Unit, movements: Movement[], record: StockRecord): void {
  const { rules } = audit;
  const node = traffic.node.id;
  const statements = statementsOf(audit, traffic, unit);
  const byPeriod = grouped(movements, (movement) => movement.period);
  const shelf: Movement[] = [];
  const atHand: number[] = [];
  let supply = 0;
  for (let period = 0; period < rules.periods; period++) {
    for (const { kind, quantity } of statements.get(period) ?? []) {
      const shelved = total(shelf, (lot) => lot.count);
      if (kind === 'supplied') supply += quantity;
      else if (kind === 'lost') supply = Math.max(0, supply - takeOldest(shelf, quantity));
      else {
        takeOldest(shelf, shelved - quantity);
        supply = Math.max(0, quantity - shelved);
      }
    }
    atHand.push(supply + total(shelf, (lot) => lot.count));
    let vouchedFor = 0;
    for (const movement of byPeriod.get(period) ?? []) {
      if (movement.inbound) shelf.push({ ...movement });
      else supply -= takeOldest(shelf, movement.count);
      if (movement.reported) vouchedFor += movement.count;
    }
    if (supply < 0) {
      const at = rules.timeOf(period);
      const message = `${-supply} more of ${unit.id} left ${node} at ${at} than it was known to have`;
      if (-supply > vouchedFor) audit.fault(`node ${node}`, `${-supply} of ${unit.id} are missing at ${at}`);
      else audit.flags.push({ kind: 'stock-mismatch', node, at, message });
      supply = 0;
    }
    record.held[period] += total(shelf, (lot) => lot.count);
  }
  const { transfers, modeChanges } = countTransfers(movements, atHand);
  record.transfers += transfers;
  record.modeChanges += modeChanges;
  const left = total(shelf, (lot) => lot.count);
  if (left) {
    const message = `${left} of ${unit.id} stay at ${node}: this plan has no use for them`;
    audit.flags.push({ kind: 'no-need', node, at: rules.timeOf(shelf[0].period), message });
  }
}

/** Returns how many units the shelf could not give. */
function takeOldest(shelf: Movement[], count: number): number {
  let wanted = count;
  while (wanted > 0 && shelf.length) {
    const taken = Math.min(wanted, shelf[0].count);
    wanted -= taken;
    shelf[0].count -= taken;
    if (!shelf[0].count) shelf.shift();
  }
  return wanted;
}
