import { sumOf } from '#collections';
import { VehiclePool } from './vehicle-pool.js';
import type { Arc, ArcFlows, TimeSpaceNetwork } from '../time-space.js';
import { UNDECIDED } from '../relaxation/arc-costs.js';
import type { Allowance, Relaxation } from '../relaxation/relaxation.js';
import { rebook } from './rebook.js';

const LOADS_IN_A_LARGE_VEHICLE = 5;
const ROUND_UP_FROM = 0.25;
const AFRESH = { scalingSteps: 30, settlingRounds: 50 };
const LEAST = { scalingSteps: 8, settlingRounds: 24 };
const REVISING = { scalingSteps: 8, settlingRounds: 30 };

// Keeps the price of an unused arc finite.
const LEAST_FLOW = 0.1;

/** The arcs of trains, ships and the like. One of them carries too much for the annealing to move it. */
export function largeArcs({ arcs }: TimeSpaceNetwork): Arc[] {
  const limited = arcs.filter(({ rig }) => rig.usualVehicleShare > 0);
  const usual = Float64Array.from(limited, ({ rig }) => rig.usualVehicleShare).sort()[Math.floor(limited.length * 0.7)];
  return limited.filter(({ rig }) => rig.usualVehicleShare * LOADS_IN_A_LARGE_VEHICLE < usual);
}

/** Decides the large vehicles in the relaxation. Those of the previous plan stay. */
export function bookLargeVehicles(
  relaxation: Relaxation,
  large: Arc[],
  previous: ArcFlows,
  force: number,
  { budget, grace }: Allowance,
): void {
  const pool = new VehiclePool(relaxation.network);
  const send = (arc: Arc, wanted: number): [Arc, number] => {
    const vehicles = Math.min(pool.spare(arc), wanted);
    pool.send(arc, vehicles);
    return [arc, vehicles];
  };
  const kept = large.flatMap((arc) => {
    const load = previous.loads.get(arc);
    return load ? [send(arc, arc.rig.footprint(load, sumOf(load, Number)).vehicles)] : [];
  });
  const blocked = large.filter((arc) => !previous.loads.has(arc) && !pool.spare(arc));
  relaxation.book([...kept, ...blocked.map((arc) => send(arc, 0))]);

  const open = large.filter(({ index }) => relaxation.costs.booked[index] === UNDECIDED);
  const { scalingSteps, settlingRounds } = kept.length ? REVISING : AFRESH;
  scaleSlopes(relaxation, open, scalingSteps, force, { budget: budget.share(0.5), grace });
  const flows = relaxation.vehicleFlows();
  const fullestFirst = open.sort((a, b) => flows[b.index] - flows[a.index]);
  relaxation.book(fullestFirst.map((arc) => send(arc, Math.floor(flows[arc.index] + 1 - ROUND_UP_FROM))));
  relaxation.run(LEAST.settlingRounds, grace);
  relaxation.run(settlingRounds - LEAST.settlingRounds, budget);
  if (!kept.length && !budget.exhausted) rebook(relaxation, large, pool, budget);
}

/**
 * Slope scaling: charges a fraction of a vehicle more and more of a whole one's price, so that thin flows merge or
 * vanish. At a force of 1 it pays about as much as a whole vehicle.
 */
function scaleSlopes(
  relaxation: Relaxation,
  arcs: Arc[],
  steps: number,
  force: number,
  { budget, grace }: Allowance,
): void {
  const { vehicleCost, duals } = relaxation.costs;
  for (let step = 1, progress = 0; progress < 1; step++) {
    progress = Math.max(step / steps, Math.min(budget.progress, step / LEAST.scalingSteps), Number(grace.exhausted));
    const flows = relaxation.vehicleFlows();
    relaxation.charge(arcs, ({ index }) => {
      const fill = (Math.min(1, flows[index]) + LEAST_FLOW) / (1 + LEAST_FLOW);
      const factor = Math.exp(-force * progress * Math.log(fill));
      return (factor - 1) * (vehicleCost[index] + duals.vehicle[index]);
    });
    relaxation.run(4, grace);
  }
}
