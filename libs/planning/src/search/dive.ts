import type { Budget } from '#optimize';
import { MotorPool } from '../board/motor-pool.js';
import { groupBy } from '../collections.js';
import { K, LOG } from '../knobs.js';
import type { Arc } from '../network/types.js';
import type { Relaxation } from './relaxation/relaxation.js';

/** Turns the relaxation's fractions into whole vehicles, period by period and the largest vehicles first. */
export function bookVehicles(relaxation: Relaxation, budget: Budget): void {
  const { network, rows } = relaxation;
  const pool = new MotorPool(network);
  const gateRoom = network.gateRoom.slice();
  const isLarge = ({ rig }: Arc) => rig.usualVehicleShare * rows.unitsPerLoad < 1 / K('large', 5);
  const steps = [true, false].flatMap((large) => [
    ...groupBy(
      network.arcs.filter((arc) => isLarge(arc) === large),
      (arc) => arc.depart,
    ).values(),
  ]);

  steps.forEach((arcs, step) => {
    const flows = relaxation.vehicleFlows();
    const wanted = arcs.filter(({ index }) => flows[index] > 0.01);
    const vehicles = new Map<Arc, number>();
    const add = (arc: Arc, count: number) => {
      const onePerVehicle = arc.rig.boxed && arc.rig.stowage.holdsPerVehicle === 1;
      const granted = Math.min(count, pool.spare(arc), onePerVehicle ? gateRoom[arc.head] : Infinity);
      pool.send(arc, granted);
      if (onePerVehicle) gateRoom[arc.head] -= granted;
      vehicles.set(arc, (vehicles.get(arc) ?? 0) + granted);
    };
    const fraction = ({ index }: Arc) => flows[index] % 1;
    for (const arc of wanted) add(arc, Math.floor(flows[arc.index]));
    for (const arc of wanted.sort((a, b) => fraction(b) - fraction(a)))
      if (fraction(arc) >= (isLarge(arc) ? K('upL', 0.3) : K('up', 0.3))) add(arc, 1);
    relaxation.book(arcs.map((arc) => [arc, vehicles.get(arc) ?? 0]));
    if (wanted.length) converge(relaxation, budget.share(1 / (steps.length - step)));
    if (step % 10 === 9) LOG('step', step, relaxation.pool.columns.length);
  });
}

const MOST_ROUNDS_PER_STEP = 60;

function converge(relaxation: Relaxation, budget: Budget): void {
  for (let round = 0; round < MOST_ROUNDS_PER_STEP && !budget.exhausted; round++) relaxation.round();
}

/** Ships the flows as whole units on the booked vehicles: first the whole parts, then ever smaller fractions. */
export function shipFlows(relaxation: Relaxation, budget: Budget): void {
  const { board, pool, fares } = relaxation;
  const thresholds = [1, 0.9, 0.8, 0.7, 0.6, 0.5, 0.5, 0.4, 0.3, 0.2, 0.1];
  thresholds.forEach((threshold, step) => {
    const blocked = new Set();
    for (const column of pool.columns.filter(({ flow }) => flow >= threshold).sort((a, b) => b.flow - a.flow)) {
      const { route } = column;
      let units = Math.floor(column.flow + 1 - threshold);
      for (const arc of route.arcs) {
        const limit = { holds: Infinity, vehicles: fares.booked[arc.index] };
        units = arc.rig.room(board.loads[arc.index], board.units[arc.index], route.lot.unit, limit, units);
      }
      units = board.shipWhatFits(route, units);
      if (units) pool.settle(column, units);
      else blocked.add(column);
    }
    pool.keep((column) => !blocked.has(column));
    converge(relaxation, budget.share(1 / (thresholds.length - step)));
  });
}
