import type { Node, Supply } from '../scenario.js';
import { type Audit, type Cargo, grouped, total } from './audit.js';
import type { Unit } from './rulebook.js';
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
  supplies: Supply[];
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
  const lines = (moves: { cargo: Cargo }[], read: (index: number) => Omit<Movement, 'unit' | 'count'>) =>
    moves.flatMap(({ cargo }, index) => cargo.map(([unit, count]) => ({ unit, count, ...read(index) })));
  const { arrivals, departures, openings } = traffic;
  const movements = [
    ...lines(arrivals, (index) => ({ period: arrivals[index].arrive, inbound: true, mode: arrivals[index].link.mode })),
    ...lines(departures, (index) => ({
      period: departures[index].depart,
      inbound: false,
      mode: departures[index].link.mode,
    })),
    ...lines(openings, (index) => ({ period: openings[index].period, inbound: false })),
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
}

function followUnit(audit: Audit, traffic: Traffic, unit: Unit, movements: Movement[], record: StockRecord): void {
  const { rules } = audit;
  const node = traffic.node.id;
  const supplies = traffic.supplies.filter((supply) => supply.unit === unit.id);
  const byPeriod = grouped(movements, (movement) => movement.period);
  const shelf: Movement[] = [];
  let drawn = 0;
  for (let period = 0; period < rules.periods; period++) {
    const before = drawn;
    for (const movement of byPeriod.get(period) ?? []) {
      if (movement.inbound) shelf.push(movement);
      else drawn += takeOldest(shelf, movement, record);
    }
    if (drawn > before) {
      const supplied = total(supplies, ({ at, quantity = Infinity }) => (rules.notBefore(at) <= period ? quantity : 0));
      if (drawn > supplied)
        audit.fault(`node ${node}`, `${drawn - supplied} of ${unit.id} are missing at ${rules.timeOf(period)}`);
      drawn = Math.min(drawn, supplied);
    }
    record.held[period] += total(shelf, (lot) => lot.count);
  }
  const left = total(shelf, (lot) => lot.count);
  if (left) {
    const message = `${left} of ${unit.id} stay at ${node}: this plan has no use for them`;
    audit.flags.push({ kind: 'no-need', node, at: rules.timeOf(shelf[0].period), message });
  }
}

/** Returns how many units the shelf could not give. */
function takeOldest(shelf: Movement[], { count, mode }: Movement, record: StockRecord): number {
  let wanted = count;
  while (wanted > 0 && shelf.length) {
    const taken = Math.min(wanted, shelf[0].count);
    if (mode !== undefined) record.transfers += taken;
    if (mode !== undefined && mode !== shelf[0].mode) record.modeChanges += taken;
    wanted -= taken;
    shelf[0].count -= taken;
    if (!shelf[0].count) shelf.shift();
  }
  return wanted;
}
