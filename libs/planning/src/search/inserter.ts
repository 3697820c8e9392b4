import type { Budget } from '#optimize';
import type { Board } from '../board/board.js';
import type { Route, Shipment } from '../network/types.js';
import { type Outlook, RouteFinder } from './route-finder.js';

/** A unit that a node has a use for. */
export interface Want {
  node: number;
  unit: number;
}

const STEPS_PER_TRIAL = 150;

/** Cheapest insertion: adds shipments to a board for as long as they pay, and never breaks a limit. */
export class Inserter {
  readonly wants: Want[];
  private readonly finder: RouteFinder;

  constructor(
    private readonly board: Board,
    private readonly budget: Budget,
  ) {
    this.finder = new RouteFinder(board, budget);
    this.wants = board.network.sites.flatMap(({ yields }, node) =>
      yields.flatMap((own, unit) => (own.length ? [{ node, unit }] : [])),
    );
  }

  /** Serves the wants in turns, so that the first does not take all there is. */
  fill(wants: readonly Want[], outlook: Outlook, budget: Budget): void {
    for (let open = wants; open.length;) open = open.filter((want) => !budget.exhausted && this.insert(want, outlook));
  }

  /** Adds one shipment of at most so many units; false if none pays. */
  insert({ node, unit }: Want, outlook: Outlook, most = Infinity): boolean {
    const batch = Math.min(most, this.nextBatch(node, unit));
    if (!batch) return false;
    const route = this.finder.find(node, unit, batch, outlook);
    if (route && this.shipBestQuantity(route, batch, outlook)) return true;
    if (batch === 1) return false;
    // The batch may not pay where a few units, in room that is spare anyway, do.
    const single = this.finder.find(node, unit, 1, { ...outlook, optimism: 0 });
    return single !== undefined && this.shipBestQuantity(single, batch, { ...outlook, optimism: 0 });
  }

  /** Takes back units that serve nobody or do not pay their way. Useless ones may overfill a store by so much. */
  trim(shipments: readonly Shipment[], overflow = 0): void {
    const { board } = this;
    for (const { route, quantity } of shipments.map((shipment) => ({ ...shipment }))) {
      for (let left = quantity, step = 1; left > 0;) {
        const [mark, price, excess, { unmet, lateness }] = [board.mark, board.price, board.excess, board.measures];
        const taken = Math.min(step, left);
        board.ship(route, -taken);
        this.budget.spend(STEPS_PER_TRIAL);
        // Opening a unit that nobody needs would save its holding cost, but would also throw it away.
        const useless = board.measures.unmet <= unmet + 1e-7 && board.measures.lateness <= lateness + 1e-7;
        if (useless ? board.excess <= excess + overflow : board.excess <= excess && board.price < price - 1e-7) {
          [left, step] = [left - taken, step * 2];
        } else {
          board.undo(mark);
          if (taken === 1) break;
          step = 1;
        }
      }
    }
  }

  /** The units that would finish the next open claim on one of the unit's items. */
  private nextBatch(node: number, unit: number): number {
    let batch = Infinity;
    for (const { need, items } of this.board.network.sites[node].yields[unit]) {
      const open = this.board.ledgers[need.index].nextOpen();
      if (open) batch = Math.min(batch, Math.ceil(open / items - 1e-9));
    }
    return batch < Infinity ? batch : 0;
  }

  private shipBestQuantity(route: Route, batch: number, outlook: Outlook): boolean {
    const { board } = this;
    let [bestQuantity, bestGain] = [0, 1e-7];
    for (const quantity of this.quantitiesToTry(route, board.room(route, batch))) {
      const [mark, excess, before] = [board.mark, board.excess, board.price + this.surcharge(route, outlook)];
      board.ship(route, quantity);
      const lotToll = outlook.tollShare * outlook.tolls.lot[route.lot.index] * quantity;
      const gain = before - board.price - this.surcharge(route, outlook) - lotToll;
      if (board.excess <= excess && gain > bestGain) [bestQuantity, bestGain] = [quantity, gain];
      board.undo(mark);
      this.budget.spend(2 * STEPS_PER_TRIAL);
    }
    board.ship(route, bestQuantity);
    return bestQuantity > 0;
  }

  /** All that fits, and for each leg the most that needs one hold or one vehicle fewer. */
  private quantitiesToTry({ arcs, lot }: Route, room: number): number[] {
    const { loads, units, upheaval } = this.board;
    const quantities = [
      room,
      ...arcs.map((arc) => Math.min(room, upheaval.lacking(arc, lot.unit, loads[arc.index][lot.unit]))),
    ];
    for (const { rig, index, fleet } of room > 1 ? arcs : []) {
      const { holds, vehicles } = rig.footprint(
        loads[index].with(lot.unit, loads[index][lot.unit] + room),
        units[index] + room,
      );
      quantities.push(rig.room(loads[index], units[index], lot.unit, { holds: holds - 1, vehicles }, room));
      if (holds > vehicles)
        quantities.push(rig.room(loads[index], units[index], lot.unit, { holds, vehicles: vehicles - 1 }, room));
      if (arcs.some((other) => other.fleet === fleet && other.index !== index)) quantities.push(1);
    }
    return quantities.filter((quantity, position) => quantity > 0 && quantities.indexOf(quantity) === position);
  }

  /** The tolls on a route's vehicles, less the part of their empty room that others are expected to pay for. */
  private surcharge({ arcs }: Route, { tolls, tollShare, optimism }: Outlook): number {
    const { vehicles, holds, loads, ranking } = this.board;
    let surcharge = 0;
    for (const { index, head, rig, tariff } of arcs) {
      const toll = tollShare * tolls.vehicle[index];
      surcharge += toll * vehicles[index] + (rig.boxed ? tollShare * tolls.gate[head] * holds[index] : 0);
      if (!optimism || !vehicles[index]) continue;
      let used = 0;
      for (let unit = 0; unit < loads[index].length; unit++) used += loads[index][unit] * rig.vehicleShare[unit];
      surcharge -= optimism * (vehicles[index] - used) * (toll + ranking.strict.cost * tariff.perVehicle);
    }
    return surcharge;
  }
}
